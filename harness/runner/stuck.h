/* SPDX-License-Identifier: GPL-2.0-only */
/* Where in the kernel a process is, as far as /proc lets us see. */
#ifndef HARNESS_RUNNER_STUCK_H
#define HARNESS_RUNNER_STUCK_H

#include <sys/types.h>

#include "harness/base/text.h"

/* Holds no pointers. Its strings are clean text. */
struct stuck {
	/* "VIDIOC_DQBUF on /dev/video0", or "" if it is in no call on a node. */
	char call[256];
	/* A line for each frame of its kernel stack. Without root, only where it sleeps. */
	char stack[1536];
};

void stuck_describe(struct stuck *stuck, pid_t pid);

/* ", in VIDIOC_DQBUF on /dev/video0" or "", as a tmpf() string. */
const char *stuck_place(const struct stuck *stuck);

/* Adds the stack to a message for standard error. */
void stuck_add_stack(const struct stuck *stuck, struct text *message);

/* Whether it is running or waits for a CPU. */
bool process_is_runnable(pid_t pid);
/* 0 if that cannot be told. */
pid_t process_parent(pid_t pid);
/* The start of /proc/PID/@name as a tmpf() string, with a space for each NUL. "" if unreadable. */
const char *process_file(pid_t pid, const char *name);

#endif
