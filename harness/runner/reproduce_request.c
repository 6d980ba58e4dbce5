// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/reproduce_request.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/sysfs.h"
#include "harness/runner/commands.h"
#include "harness/runner/files.h"
#include "harness/runner/result.h"

#define MAX_TAP_SIZE (64 << 20)

enum {
	OPT_PASSED_ON = 256,
	OPT_PROFILE,
	OPT_RESULTS,
	OPT_STRICT,
};

static const struct option long_options[] = {
	{ "allow", required_argument, NULL, OPT_PASSED_ON },
	{ "bitstream", required_argument, NULL, OPT_PASSED_ON },
	{ "output", required_argument, NULL, 'o' },
	{ "profile", required_argument, NULL, OPT_PROFILE },
	{ "remark", required_argument, NULL, OPT_PASSED_ON },
	{ "results", required_argument, NULL, OPT_RESULTS },
	{ "seed", required_argument, NULL, OPT_PASSED_ON },
	{ "setup", required_argument, NULL, OPT_PASSED_ON },
	{ "strict", no_argument, NULL, OPT_STRICT },
	{ "test", required_argument, NULL, 't' },
	{ "timeout", required_argument, NULL, OPT_PASSED_ON },
	{ 0 },
};

static void add_word(struct reproduce_request *request, const char *word)
{
	*APPEND(request->words, request->word_count) = copy_string(word);
}

static bool set_once(const char **setting, const char *value, const char *what,
		     struct text *problem)
{
	if (*setting)
		return refuse(problem, "%s is given twice: '%s' and '%s'. Give one.", what,
			      printable(*setting), printable(value));
	if (!*value)
		return refuse(problem, "%s is empty. See 'v4l2-conform --help'.", what);
	*setting = value;
	return true;
}

/* A warning is reproduced like a failure, and -t is taken so that a "rerun" line can be reused. */
static bool take_option(struct reproduce_request *request, int code, int index, char **argv,
			struct text *problem)
{
	switch (code) {
	case 'o':
		return set_once(&request->output, optarg, "--output", problem);
	case 't':
		return set_once(&request->test, optarg, "the test", problem);
	case OPT_PROFILE:
		return set_once(&request->profile, optarg, "--profile", problem);
	case OPT_RESULTS:
		return set_once(&request->results, optarg, "--results", problem);
	case OPT_PASSED_ON:
		add_word(request, tmpf("--%s=%s", long_options[index].name, optarg));
		return true;
	case OPT_STRICT:
		return true;
	default:
		return refuse_option(code, argv, problem);
	}
}

static bool check_test(const struct reproduce_request *request, struct text *problem)
{
	const char *test = request->test;

	if (!test || test[0] == '/')
		return refuse(
			problem,
			"no test is named. Give the name of a failed result, as in 'v4l2-conform reproduce parm.zero_readbuffers_keeps_current /dev/video0'.");
	if (!strncmp(test, INCIDENT_DEVICE ".", strlen(INCIDENT_DEVICE ".")))
		return refuse(
			problem,
			"'%s' is a report of the kernel's, and no test. Name the test that it came in, or send the report itself.",
			printable(test));
	if (request->certifies && !request->device)
		return refuse(problem,
			      "'%s' is a test of certify, which needs the camera's node. Add it.",
			      printable(test));
	if (request->profile && !request->certifies)
		return refuse(problem, "--profile is only for a test of certify. Leave it out.");
	if (!glob_could_match(test, &request->suites) || !strchr(test, '.')) {
		refuse(problem,
		       "'%s' is not the name of a test. Give SUITE.TEST[.VARIANT] or a result's name; see 'v4l2-conform list'.",
		       printable(test));
		suggest_names(problem, test, &request->suites);
		return false;
	}
	for (size_t i = 0; i < request->suites.count; i++) {
		const char *suite = request->suites.items[i].info.name;

		if (!request->device && !strncmp(test, tmpf("%s.", suite), strlen(suite) + 1))
			return refuse(
				problem,
				"'%s' does not say which device. Add the node, or give the result's whole name.",
				printable(test));
	}
	if (strstr(test, "v4l2_compliance."))
		return refuse(
			problem,
			"'%s' is a test of v4l2-compliance, whose calls cannot be recorded. Send that tool's output with the report.",
			printable(test));
	return true;
}

/* Before the test runs, and without making the file. */
static bool check_output(const char *path, struct text *problem)
{
	char *copy = copy_string(path);
	struct stat status;
	bool exists = !stat(path, &status);
	int err = access(exists ? path : dirname(copy), W_OK) ? errno : 0;

	free(copy);
	if (exists && S_ISCHR(status.st_mode) && sysfs_node_kind(status.st_rdev))
		return refuse(problem, "--output %s names a device. Give it a file name.",
			      printable(path));
	if (exists && S_ISDIR(status.st_mode))
		err = EISDIR;
	return !err || refuse(problem, "cannot write %s: %s. Name a place that you can write to.",
			      printable(path), strerror(err));
}

/* "reproduce", the options, @more and a NULL, for options_parse() to rearrange. */
static char **arguments(const struct reproduce_request *request, const char *const *more, int *argc)
{
	char **argv = NULL;
	size_t count = 0;

	*APPEND(argv, count) = "reproduce";
	for (size_t i = 0; i < request->word_count; i++)
		*APPEND(argv, count) = request->words[i];
	for (; *more; more++)
		*APPEND(argv, count) = (char *)*more;
	*argc = (int)count;
	*APPEND(argv, count) = NULL;
	return argv;
}

bool reproduce_parse(struct reproduce_request *request, int argc, char **argv, struct text *problem)
{
	int code, index = 0;
	bool ok;

	optind = 0;
	while ((code = getopt_long(argc, argv, ":o:t:", long_options, &index)) != -1)
		if (!take_option(request, code, index, argv, problem))
			return false;
	for (; optind < argc; optind++)
		if (!set_once(request->test ? &request->device : &request->test, argv[optind],
			      request->test ? "the device" : "the test", problem))
			return false;
	request->certifies = request->test && strstr(tmpf(".%s", request->test), ".certify.");

	argv = arguments(request, (const char *[]){ "--all", NULL }, &argc);
	ok = options_parse(&request->options, argc, argv, problem);
	free(argv);
	if (request->profile)
		add_word(request, tmpf("--profile=%s", request->profile));
	return ok && suites_load(&request->suites, problem) && check_test(request, problem) &&
	       (!request->output || check_output(request->output, problem));
}

void reproduce_request_free(struct reproduce_request *request)
{
	for (size_t i = 0; i < request->word_count; i++)
		free(request->words[i]);
	free(request->words);
	free(request->options.remarks);
	free(request->options.bitstreams);
	suites_free(&request->suites);
}

static bool is_blame(const char *verdict)
{
	return !strcmp(verdict, "fail") || !strcmp(verdict, "warn") ||
	       !strcmp(verdict, "timeout") || !strcmp(verdict, "crash");
}

/* A bad result is explained before its line: its name and verdict, the contract, then the reason. */
void reproduce_read_tap(const char *tap, struct reproduce_result *result)
{
	struct reproduce_result now = { .verdict = "pass" };
	unsigned int explained = 0, count = 0;

	*result = (struct reproduce_result){ .count = 0 };
	FOR_EACH_TEXT_LINE(line, tap) {
		const char *skip = strstr(line, " # SKIP ");

		if (!strncmp(line, "#   ", 4) && ++explained == 2)
			snprintf(now.reason, sizeof(now.reason), "%s", line + 4);
		now.kernel_reported |= explained > 1 && !strncmp(line, "#   kernel ", 11);
		if (line[0] == '#' && !explained)
			sscanf(line, "# %*[^: ]: %15s", now.verdict);
		if (sscanf(line + (strncmp(line, "not ", 4) ? 0 : 4), "ok %*s %271s", now.name) !=
		    1)
			continue;
		if (skip) {
			strcpy(now.verdict, "skip");
			snprintf(now.reason, sizeof(now.reason), "%s", skip + strlen(" # SKIP "));
		}
		now.blames_driver = is_blame(now.verdict);
		if (!result->blames_driver)
			*result = now;
		result->count = ++count;
		now = (struct reproduce_result){ .verdict = "pass" };
		explained = 0;
	}
}

static void run_into(int file, bool certifies, int argc, char **argv)
{
	int saved = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);

	fflush(stdout);
	dup2(file, STDOUT_FILENO);
	(certifies ? command_certify : command_run)(argc, argv);
	fflush(stdout);
	dup2(saved, STDOUT_FILENO);
	close(saved);
}

bool reproduce_run(const struct reproduce_request *request, const char *test, const char *device,
		   const char *results, struct reproduce_result *result)
{
	/* One card at a time, since all tests share the tape. */
	const char *more[] = { "--format=tap",
			       "--jobs=1",
			       "-t",
			       test,
			       device ?: "--all",
			       results ? "--results" : NULL,
			       results,
			       NULL };
	int argc, file = memfd_create("tap", MFD_CLOEXEC);
	char **argv = arguments(request, more, &argc), *tap = NULL;
	size_t size;

	if (file >= 0) {
		run_into(file, request->certifies, argc, argv);
		tap = read_whole(tmpf("/proc/self/fd/%d", file), MAX_TAP_SIZE, &size);
	}
	if (!tap)
		perror("v4l2-conform: the results of the run cannot be read");
	reproduce_read_tap(tap ?: "", result);
	close(file);
	free(tap);
	free(argv);
	return result->count;
}
