// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/peer.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/runner/status.h"

bool is_peer(const struct suite *suite)
{
	return !strcmp(suite->info.name, PEER_SUITE);
}

static bool is_program(const char *path)
{
	struct stat status;

	return !stat(path, &status) && S_ISREG(status.st_mode) && !access(path, X_OK);
}

static bool can_start(const char *program)
{
	const char *folders = getenv("PATH") ?: "/bin:/usr/bin";

	if (strchr(program, '/'))
		return is_program(program);
	for (size_t length; *folders; folders += length + (folders[length] == ':')) {
		length = strcspn(folders, ":");
		if (is_program(tmpf("%.*s/%s", (int)length, folders, program)))
			return true;
	}
	return false;
}

bool peer_prepare(const struct options *options, struct text *problem)
{
	if (!options->peer)
		return true;
	if (!can_start(options->peer))
		return refuse(
			problem,
			"there is no program '%s'. Install v4l-utils, or write --with-v4l2-compliance=PROGRAM.",
			printable(options->peer));
	setenv(PEER_VARIABLE, options->peer, 1);
	if (options->results)
		setenv(PEER_LOGS_VARIABLE, options->results, 1);
	return true;
}

bool peer_narrow(const struct options *options, struct plan *plan, struct text *problem)
{
	size_t kept = 0;

	if (options->peer || !plan->count)
		return true;
	for (size_t i = 0; i < plan->count; i++)
		if (!is_peer(plan->tests[i].suite))
			plan->tests[kept++] = plan->tests[i];
	plan->count = kept;
	/* -x may leave nothing at all, which is a run that judges nothing. */
	return kept || !options->selection.tests.count ||
	       refuse(problem, "only " PEER_SUITE " is selected. Add --with-v4l2-compliance.");
}

unsigned int test_timeout_ms(const struct test *test, const struct options *options)
{
	if (test->errand)
		return options->timeout_ms + test->errand->extra_ms;
	return options->timeout_ms * (is_peer(test->suite) ? PEER_TIMEOUT_FACTOR : 1);
}
