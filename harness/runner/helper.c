// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/helper.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/base/pulse.h"
#include "harness/runner/interrupt.h"
#include "harness/runner/status.h"
#include "harness/runner/stuck.h"

#define HELPER_SOCKET_FD 3
/* --timeout may be far shorter than a healthy call on a slow bus. */
#define MIN_PATIENCE_MS 2000
/* One that wants a CPU may only be short of it, or it may spin in the driver. */
#define MIN_RUNNABLE_PATIENCE_MS 30000
#define END_WAIT_S 1

/* The standard output and error of every helper. */
static int chatter[2] = { -1, -1 };

static void close_from(int first)
{
#ifdef SYS_close_range
	if (!syscall(SYS_close_range, first, ~0U, 0))
		return;
#endif
	for (int fd = first; fd < 1024; fd++)
		close(fd);
}

static void become_helper(struct helper *helper, int socket)
{
	/* A key at the terminal is for the main process. */
	setpgid(0, 0);
	dup2(chatter[1], STDOUT_FILENO);
	dup2(chatter[1], STDERR_FILENO);
	dup2(socket, HELPER_SOCKET_FD);
	fcntl(HELPER_SOCKET_FD, F_SETFD, FD_CLOEXEC);
	close_from(HELPER_SOCKET_FD + 1);
	helper->socket = HELPER_SOCKET_FD;
	pulse = &helper->vitals->pulse;
}

static bool cannot_fork(int err, struct text *problem)
{
	return refuse(problem, "cannot start a process: %s. Raise the limit, or lower --jobs.",
		      strerror(err));
}

bool helper_fork(struct helper *helper, struct text *problem)
{
	int sockets[2], err;
	pid_t pid;

	if ((chatter[0] < 0 && pipe2(chatter, O_CLOEXEC)) ||
	    socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, sockets))
		return cannot_fork(errno, problem);
	*helper = (struct helper){ .socket = sockets[0],
				   .vitals = shared_zalloc(sizeof(struct vitals)) };
	pid = fork();
	err = errno;
	if (!pid) {
		become_helper(helper, sockets[1]);
		return true;
	}
	close(sockets[1]);
	if (pid < 0) {
		close(sockets[0]);
		munmap(helper->vitals, sizeof(struct vitals));
		return cannot_fork(err, problem);
	}
	setpgid(pid, pid);
	helper->pid = helper->vitals->pid = pid;
	helper_watch(helper);
	return true;
}

void helper_watch(struct helper *helper)
{
	helper->looks = 0;
	helper->next_look_ns = now_ns() + LOOK_MS * 1000000ULL;
}

/* Looks are counted, not time, so that a machine that stood still makes nobody seem stuck. */
bool helper_is_stuck(struct helper *helper, unsigned int timeout_ms)
{
	unsigned int looks = helper->looks + 1, still_ms = looks * LOOK_MS;

	if (now_ns() < helper->next_look_ns)
		return false;
	helper_watch(helper);
	if (helper->vitals->waiting || helper->pulse != helper->vitals->pulse) {
		helper->pulse = helper->vitals->pulse;
		return false;
	}
	helper->looks = looks;
	return still_ms >= MAX(timeout_ms, MIN_PATIENCE_MS) &&
	       (still_ms >= MIN_RUNNABLE_PATIENCE_MS || !process_is_runnable(helper->vitals->pid));
}

static void pass_on_chatter(void)
{
	char bytes[4096];
	ssize_t size = read(chatter[0], bytes, sizeof(bytes));

	if (size > 0)
		fwrite(bytes, 1, size, stderr);
}

void helpers_wait(struct pollfd *fds, size_t count)
{
	fds[1] = (struct pollfd){ .fd = chatter[0], .events = POLLIN };
	wait_any(fds, count, LOOK_MS * 1000000ULL);
	if (fds[1].revents)
		pass_on_chatter();
}

static bool reap(pid_t pid)
{
	const struct timespec patience = { .tv_sec = END_WAIT_S };
	sigset_t child, old;
	bool reaped;

	sigemptyset(&child);
	sigaddset(&child, SIGCHLD);
	sigprocmask(SIG_BLOCK, &child, &old);
	do
		reaped = waitpid(pid, NULL, WNOHANG);
	while (!reaped && sigtimedwait(&child, NULL, &patience) > 0);
	sigprocmask(SIG_SETMASK, &old, NULL);
	return reaped;
}

void helper_end(struct helper *helper, bool by_force)
{
	if (!helper->pid)
		return;
	close(helper->socket);
	if (by_force || !reap(helper->pid)) {
		kill(-helper->pid, SIGKILL);
		reap(helper->pid);
	}
	munmap(helper->vitals, sizeof(struct vitals));
	*helper = (struct helper){ 0 };
}
