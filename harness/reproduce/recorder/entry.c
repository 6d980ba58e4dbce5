// SPDX-License-Identifier: GPL-2.0-only
/* Where a suite's process turns to the recorder, if "reproduce" started it. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "harness/reproduce/recorder/recorder.h"

static const char *tape_path;

static int open_tape(void)
{
	int fd = tape_open(tape_path), high = fd < 0 ? -1 : fcntl(fd, F_DUPFD_CLOEXEC, HIGH_FD);

	if (high < 0)
		return fd;
	close(fd);
	return high;
}

static bool is_on_tape(const struct contract *contract)
{
	const struct request *request = &current_test.exchange->request;

	return request->device.number == tape->request.device.number &&
	       !strcmp(request->variant.name, tape->request.variant.name) &&
	       !strcmp(contract->suite->name, tape->suite.name) &&
	       !strcmp(contract->info->name, tape->contract.name);
}

NORETURN void wrap_test_run(const struct contract *contract) __asm__("__wrap_" SYMBOL_test_run);

void wrap_test_run(const struct contract *contract)
{
	int fd;

	if (!tape_path)
		real_test_run(contract);
	current_test.exchange->outcome.pid = getpid();
	fd = open_tape();
	if (fd < 0)
		BROKEN("the recording %s could not be opened: %s", tape_path, errno_name(errno));
	if (tape->mode == TAPE_REHEARSE)
		rehearse();
	/* The runner may want to see the same test again, before it blames it. */
	if (tape->taken && is_on_tape(contract))
		real_test_run(contract);
	NEEDS(!tape->taken, "an earlier result is the one to reproduce");
	record(contract, fd);
}

WRAPPED(int, main, int argc, char **argv)
{
	tape_path = getenv(TAPE_VARIABLE);
	if (!tape_path || argc != 2 || strcmp(argv[1], STUDY_OPTION) != 0)
		return real_main(argc, argv);
	if (open_tape() >= 0)
		return study();
	perror(tape_path);
	return 2;
}
