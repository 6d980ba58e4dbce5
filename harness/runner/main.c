// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/allow.h"
#include "harness/runner/commands.h"

static const char usage[] =
	"Usage: v4l2-conform run [OPTIONS] DEVICE... | --all\n"
	"  or:  v4l2-conform certify [OPTIONS] DEVICE\n"
	"  or:  v4l2-conform reproduce [OPTIONS] TEST DEVICE\n"
	"  or:  v4l2-conform devices\n"
	"  or:  v4l2-conform list [GLOB] [--format json]\n"
	"  or:  v4l2-conform explain TEST\n"
	"  or:  v4l2-conform --help | --version\n"
	"\n"
	"Checks a V4L2 driver against the kernel's documentation of the API.\n"
	"\n"
	"Commands:\n"
	"  run                  test nodes; a media node means its whole graph\n"
	"  certify              test a camera, then measure its modes against a profile\n"
	"  reproduce            write a C program that shows one failure\n"
	"  devices              show the nodes and their names\n"
	"  list                 show the contracts\n"
	"  explain              show what one test asks of a driver\n"
	"\n"
	"Options of run:\n"
	"      --all            test every node of this system\n"
	"  -t, --test GLOB      only these: SUITE, SUITE.TEST[.VARIANT] or a result's name\n"
	"  -x, --exclude GLOB   not these; both options can be repeated\n"
	"  -v, --verbose        show passes and skips too\n"
	"  -j, --jobs N         independent cards to test at once (CPUs + 2, at most 8)\n"
	"      --strict         fail on what is only recommended\n"
	"      --format FORMAT  human (the default), tap or lava\n"
	"      --junit FILE     also write JUnit XML\n"
	"      --results DIR    also write DIR/results.jsonl\n"
	"      --remark TEXT    say this at the head of the results; can be repeated\n"
	"      --resume         go on with the run in that DIR, after a crash or a signal\n"
	"      --expect FILE    known defects, which do not fail the run\n"
	"      --log-since TEXT also fail on each kernel report since the log line with TEXT\n"
	"      --shard I/N      only the I-th of N shares of the tests, from 1\n"
	"      --timeout S      seconds for each test (30)\n"
	"      --bitstream FILE  a coded stream for decoders; can be repeated\n"
	"      --seed N         for the tests that make random choices (1)\n"
	"      --setup SCRIPT   run these commands first, such as media-ctl\n"
	"      --when-lost CMD  reboot with this if a card is lost, to go on with --resume\n"
	"      --with-v4l2-compliance[=PROGRAM]\n"
	"                       also run that tool, and report its tests\n"
	"      --allow WHAT     'all', or a list with commas of what tests may also do:\n";

static const char statuses[] =
	"\nExit status: 0 nothing unexpected, 1 the driver failed, 2 usage or set-up error,\n"
	"4 nothing was judged.\n";

static enum status command_help(int argc UNUSED, char **argv UNUSED)
{
	fputs(usage, stdout);
	for (const struct allowance *each = allowances; each->bit; each++)
		printf("%25s%-10s %s\n", "", each->name, each->action);
	printf("\n%s\n%s", certify_help, reproduce_help);
	fputs(statuses, stdout);
	return STATUS_OK;
}

static enum status command_version(int argc UNUSED, char **argv UNUSED)
{
	puts("v4l2-conform " CONFORM_VERSION);
	return STATUS_OK;
}

static const struct {
	const char *name;
	enum status (*run)(int argc, char **argv);
} commands[] = {
	{ "run", command_run },
	{ "certify", command_certify },
	{ "reproduce", command_reproduce },
	{ "devices", command_devices },
	{ "list", command_list },
	{ "explain", command_explain },
	{ "help", command_help },
	{ "--version", command_version },
};

static enum status dispatch(int argc, char **argv)
{
	struct text problem = { 0 };

	for (int i = 1; i < argc; i++)
		if (!strcmp(argv[i], "--help") || !strcmp(argv[i], "-h"))
			return command_help(argc, argv);
	FOR_EACH(command, commands)
		if (argc > 1 && !strcmp(argv[1], command->name))
			return command->run(argc - 1, argv + 1);

	refuse(&problem,
	       "%s. Use run, certify, reproduce, devices, list or explain, or see 'v4l2-conform --help'.",
	       argc > 1 ? tmpf("there is no command '%s'", printable(argv[1])) :
			  "no command is given");
	return complain(&problem);
}

/* With standard output closed, a device would get its number, and the results with it. */
static void reserve_standard_files(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0)
			open("/dev/null", O_RDWR);
}

int main(int argc, char **argv)
{
	struct text problem = { 0 };
	enum status status;

	reserve_standard_files();
	status = dispatch(argc, argv);
	if (!fflush(stdout) && !ferror(stdout))
		return status;
	refuse(&problem, "cannot write the output: %s.", strerror(errno));
	return complain(&problem);
}
