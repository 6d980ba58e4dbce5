// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/server.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/runner/helper.h"
#include "harness/runner/interrupt.h"
#include "harness/runner/peer.h"
#include "harness/runner/spawn.h"

/* Moves @fd clear of the numbers that the suite expects, so that no dup2() overwrites another. */
static int move_up(int fd)
{
	int moved;

	if (fd < 0)
		return fd;
	moved = fcntl(fd, F_DUPFD_CLOEXEC, MAX(SERVE_SOCKET_FD, SERVE_MEMORY_FD) + 1);
	close(fd);
	return moved;
}

static int spawn_suite(struct server *server, const struct suite *suite, int memory)
{
	char *argv[] = { suite->path, "--serve", NULL };
	posix_spawn_file_actions_t actions;
	int sockets[2], theirs, err;

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets))
		return errno;
	theirs = move_up(sockets[1]);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, theirs, SERVE_SOCKET_FD);
	posix_spawn_file_actions_adddup2(&actions, memory, SERVE_MEMORY_FD);
	posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
	err = spawn_apart(&server->pid, argv, &actions);
	close(theirs);
	if (err) {
		close(sockets[0]);
		return err;
	}
	server->socket = sockets[0];
	server->suite = suite;
	return 0;
}

/* Each process gets new memory, since a test that could not be killed may yet write to the old. */
static int start(struct server *server, const struct suite *suite)
{
	int memory = move_up(memfd_create("exchange", MFD_CLOEXEC));
	void *shared = MAP_FAILED;
	int err;

	if (memory < 0)
		return errno;
	if (!ftruncate(memory, sizeof(struct exchange)))
		shared = mmap(NULL, sizeof(struct exchange), PROT_READ | PROT_WRITE, MAP_SHARED,
			      memory, 0);
	if (shared == MAP_FAILED) {
		err = errno;
	} else {
		server->exchange = shared;
		err = spawn_suite(server, suite, memory);
	}
	close(memory);
	return err;
}

/* Leaves the outcome readable. The suite never touches a device itself, so it does die. */
static void end_process(struct server *server)
{
	if (!server->suite)
		return;
	close(server->socket);
	kill(server->pid, SIGKILL);
	waitpid(server->pid, NULL, 0);
	server->suite = NULL;
}

void server_stop(struct server *server)
{
	end_process(server);
	if (server->exchange)
		munmap(server->exchange, sizeof(*server->exchange));
	server->exchange = NULL;
}

static bool take_answer(struct server *server)
{
	char byte;

	if (recv(server->socket, &byte, 1, MSG_DONTWAIT) == 1)
		return true;
	end_process(server);
	return false;
}

/* False if the test is still there afterwards. */
static bool kill_test(struct server *server)
{
	pid_t pid = server->exchange->outcome.pid;
	bool gone;

	if (pid <= 1) {
		end_process(server);
		return true;
	}
	kill(-pid, SIGKILL);
	gone = wait_readable(server->socket, KILL_GRACE_MS, false) == WAITED_READY;
	take_answer(server);
	return gone;
}

/* Whether the test still makes calls in the last quarter of its time tells slow from stuck. */
static enum waited await_test(struct server *server, unsigned int timeout_ms,
			      struct attempt *attempt)
{
	const volatile struct outcome *outcome = attempt->outcome;
	enum waited waited = wait_readable(server->socket, timeout_ms - timeout_ms / 4, true);
	unsigned int calls = outcome->trace.count;

	if (waited == WAITED_TOO_LONG)
		waited = wait_readable(server->socket, timeout_ms / 4, true);
	if (waited == WAITED_TOO_LONG && outcome->pid > 1) {
		attempt->only_slow =
			outcome->trace.count != calls || process_is_runnable(outcome->pid);
		stuck_describe(&attempt->stuck, outcome->pid);
	}
	return waited;
}

static void supervise(struct server *server, unsigned int timeout_ms, struct attempt *attempt)
{
	enum waited waited;

	/* If the suite is gone, the wait finds that out. */
	send(server->socket, "", 1, MSG_NOSIGNAL);
	waited = await_test(server, timeout_ms, attempt);
	if (waited != WAITED_READY) {
		attempt->end = waited == WAITED_TOO_LONG ? ATTEMPT_TIMED_OUT : ATTEMPT_INTERRUPTED;
		attempt->unkillable = !kill_test(server);
		return;
	}
	take_answer(server);
	attempt->end = attempt->outcome->pid || attempt->outcome->ending ? ATTEMPT_ENDED :
									   ATTEMPT_NOT_STARTED;
}

struct attempt server_run(struct server *server, const struct test *test,
			  const struct options *options)
{
	static struct outcome nothing;
	struct attempt attempt = { .end = ATTEMPT_NOT_STARTED, .outcome = &nothing };
	struct request *request;
	uint64_t started;

	if (server->suite != test->suite) {
		server_stop(server);
		attempt.err = start(server, test->suite);
	}
	if (!server->suite)
		return attempt;

	request = &server->exchange->request;
	request->device = *test->device;
	request->variant = test->variant;
	request->allowed = options->allowed;
	if (test->errand)
		request->trial = test->errand->trial;
	memcpy(request->contract, test->contract->name, sizeof(request->contract));
	outcome_reset(&server->exchange->outcome);
	attempt.outcome = &server->exchange->outcome;

	started = now_ns();
	supervise(server, test_timeout_ms(test, options), &attempt);
	attempt.duration_ns = now_ns() - started;
	return attempt;
}
