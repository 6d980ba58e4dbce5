/* SPDX-License-Identifier: GPL-2.0-only */
/* Being told to stop, and waits that notice it. */
#ifndef HARNESS_RUNNER_INTERRUPT_H
#define HARNESS_RUNNER_INTERRUPT_H

#include <poll.h>
#include <sys/types.h>

#include "harness/base/text.h"

/*
 * From here on SIGINT, SIGTERM, SIGHUP and SIGPIPE are only noted, so that none of them can cut
 * a restore short.
 */
void interrupt_defer(void);
/* The first of them that came, or 0. A closed standard output counts as SIGPIPE. */
int interrupt_signal(void);
/* Dies of that signal, if one came, so that the caller's shell sees it. */
void interrupt_deliver(void);

enum waited {
	WAITED_READY,
	WAITED_TOO_LONG,
	WAITED_INTERRUPTED,
};

/* Like poll(), but a signal that is noted ends it. It fills in @fds[0] for itself. */
void wait_any(struct pollfd *fds, size_t count, uint64_t timeout_ns);
/* Waits until @fd can be read. */
enum waited wait_readable(int fd, unsigned int timeout_ms, bool interruptible);
/* Waits until @pid has ended, and gives its wait status. False if interrupted. */
bool wait_child(pid_t pid, int *status);

/* "SIGSEGV" */
const char *signal_label(int number);

#endif
