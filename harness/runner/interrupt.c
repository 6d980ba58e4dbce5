// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/interrupt.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static volatile sig_atomic_t caught;
/* The deferred signals are blocked, except in ppoll() with this mask. */
static sigset_t open_mask;

static void note_signal(int number)
{
	if (!caught)
		caught = number;
}

static void wake_up(int number UNUSED)
{
}

static void handle(int number, void (*handler)(int))
{
	struct sigaction action = { .sa_handler = handler };

	sigaction(number, &action, NULL);
}

void interrupt_defer(void)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGCHLD };
	struct sigaction old;
	sigset_t blocked;

	sigemptyset(&open_mask);
	sigemptyset(&blocked);
	FOR_EACH(number, signals) {
		sigaction(*number, NULL, &old);
		/* Under nohup. */
		if (*number == SIGHUP && old.sa_handler == SIG_IGN)
			continue;
		handle(*number, *number == SIGCHLD ? wake_up : note_signal);
		sigaddset(&blocked, *number);
	}
	sigprocmask(SIG_SETMASK, &blocked, NULL);
}

void wait_any(struct pollfd *fds, size_t count, uint64_t timeout_ns)
{
	const struct timespec timeout = { .tv_sec = (time_t)(timeout_ns / 1000000000),
					  .tv_nsec = (long)(timeout_ns % 1000000000) };

	/* A pipe that has lost its reader says so without being written to. */
	fds[0] = (struct pollfd){ .fd = caught ? -1 : STDOUT_FILENO };
	for (size_t i = 1; i < count; i++)
		fds[i].revents = 0;
	if (ppoll(fds, count, &timeout, &open_mask) > 0 && fds[0].revents)
		note_signal(SIGPIPE);
}

/* Returns when @fd can be read (true), a signal comes, or the time is over. */
static bool wait_once(int fd, uint64_t timeout_ns)
{
	struct pollfd fds[] = { [1] = { .fd = fd, .events = POLLIN } };

	wait_any(fds, ARRAY_SIZE(fds), timeout_ns);
	return fds[1].revents;
}

int interrupt_signal(void)
{
	wait_once(-1, 0);
	return caught;
}

void interrupt_deliver(void)
{
	if (!caught)
		return;
	handle(caught, SIG_DFL);
	raise(caught);
	sigprocmask(SIG_SETMASK, &open_mask, NULL);
	/* The first process of a container cannot die of its own signals. */
	exit(128 + caught);
}

enum waited wait_readable(int fd, unsigned int timeout_ms, bool interruptible)
{
	uint64_t deadline = now_ns() + timeout_ms * 1000000ULL;

	for (;;) {
		uint64_t now = now_ns(), left = deadline > now ? deadline - now : 0;

		if (interruptible && caught)
			return WAITED_INTERRUPTED;
		if (wait_once(fd, left))
			return WAITED_READY;
		if (!left)
			return WAITED_TOO_LONG;
	}
}

bool wait_child(pid_t pid, int *status)
{
	while (!waitpid(pid, status, WNOHANG)) {
		if (caught)
			return false;
		wait_once(-1, INT32_MAX);
	}
	return true;
}

const char *signal_label(int number)
{
#define NAME(code) [code] = #code
	static const char *const names[] = {
		NAME(SIGABRT), NAME(SIGALRM), NAME(SIGBUS),  NAME(SIGFPE),  NAME(SIGHUP),
		NAME(SIGILL),  NAME(SIGINT),  NAME(SIGKILL), NAME(SIGPIPE), NAME(SIGSEGV),
		NAME(SIGSYS),  NAME(SIGTERM), NAME(SIGTRAP),
	};
#undef NAME

	if ((size_t)number < ARRAY_SIZE(names) && names[number])
		return names[number];
	return tmpf("signal %d", number);
}
