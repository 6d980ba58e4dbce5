/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A process that calls drivers for the runner's main process, which never does so itself. It is
 * forked and keeps the runner's name, by which the fault module knows whom to spare.
 */
#ifndef HARNESS_RUNNER_HELPER_H
#define HARNESS_RUNNER_HELPER_H

#include <poll.h>
#include <sys/types.h>

#include "harness/base/text.h"

/* How often the main process looks whether its helpers get on. */
#define LOOK_MS 250
/* For a killed process to leave the kernel. Closing a node may have a stream to stop. */
#define KILL_GRACE_MS 5000

/* In memory that both share. */
struct vitals {
	/* The process that does the work, which may be a child of the one that was started. */
	volatile pid_t pid;
	volatile unsigned int pulse;
	/* It waits for a test, and keeps that time itself. */
	volatile bool waiting;
};

struct helper {
	/* 0 if there is no process. */
	pid_t pid;
	/* Carries packets. */
	int socket;
	struct vitals *vitals;
	/* The pulse at the last look, and for how many looks it has stood there. */
	unsigned int pulse;
	unsigned int looks;
	uint64_t next_look_ns;
};

/*
 * Like fork(), it returns twice: the helper finds @helper->pid to be 0. That keeps no descriptor
 * but its socket, so that it cannot hold an output pipe open if it gets stuck for good.
 */
bool helper_fork(struct helper *helper, struct text *problem);

/* Starts the time for helper_is_stuck() afresh. */
void helper_watch(struct helper *helper);
/* Call it every LOOK_MS, or more often. True once one call has taken @timeout_ms. */
bool helper_is_stuck(struct helper *helper, unsigned int timeout_ms);

/*
 * Waits for up to LOOK_MS on @fds, of which the first HELPERS_OWN_FDS are its own to fill in.
 * Meanwhile it passes on what helpers and tests print.
 */
#define HELPERS_OWN_FDS 2
void helpers_wait(struct pollfd *fds, size_t count);

/* Tells it to go by closing the socket or, with @by_force, kills it. The wait is bounded. */
void helper_end(struct helper *helper, bool by_force);

#endif
