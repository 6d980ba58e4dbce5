// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/setup.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/runner/interrupt.h"
#include "harness/runner/spawn.h"
#include "harness/runner/status.h"

bool setup_check(const char *path, struct text *problem)
{
	struct stat status;

	if (stat(path, &status) || access(path, R_OK))
		return refuse(problem, "cannot read the --setup script %s: %s. Check the path.",
			      printable(path), strerror(errno));
	if (S_ISDIR(status.st_mode))
		return refuse(problem, "--setup %s is a folder. Name a script.", printable(path));
	return true;
}

static int start(pid_t *pid, char *const argv[])
{
	posix_spawn_file_actions_t actions;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
	return spawn_apart(pid, argv, &actions);
}

/* False if the run was interrupted first. */
static bool await(pid_t pid, int *status)
{
	if (wait_child(pid, status))
		return true;
	kill(-pid, SIGKILL);
	waitpid(pid, NULL, 0);
	return false;
}

bool setup_run_line(const char *line)
{
	char *argv[] = { "/bin/sh", "-c", (char *)line, NULL };
	int status = 0;
	pid_t pid;

	return !start(&pid, argv) && await(pid, &status) && !status;
}

bool setup_run(const char *path, struct text *problem)
{
	/* With -e, a list of commands fails when any of them does, not only the last. */
	char *argv[] = { "/bin/sh", "-e", "--", (char *)path, NULL };
	int status = 0, err;
	pid_t pid;

	err = start(&pid, &argv[3]);
	if (err == EACCES || err == ENOEXEC)
		err = start(&pid, argv);
	if (err)
		return refuse(problem, "cannot run the --setup script %s: %s. Check its #! line.",
			      printable(path), strerror(err));
	if (!await(pid, &status))
		return refuse(problem, "the --setup script was interrupted.");
	if (status)
		return refuse(
			problem,
			"the --setup script %s ended with %s, so no test was run. Run it by hand, and correct it.",
			printable(path),
			WIFEXITED(status) ? tmpf("status %d", WEXITSTATUS(status)) :
					    signal_label(WTERMSIG(status)));
	return true;
}
