// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/options.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/allow.h"
#include "harness/base/bitstream.h"
#include "harness/base/peer.h"
#include "harness/base/seed.h"
#include "harness/runner/output.h"
#include "harness/runner/status.h"

#define MAX_TIMEOUT_S 86400
#define MAX_JOBS 64
#define MAX_DEFAULT_JOBS 8

enum {
	OPT_ALL = 256,
	OPT_ALLOW,
	OPT_BITSTREAM,
	OPT_EXPECT,
	OPT_FORMAT,
	OPT_JUNIT,
	OPT_LOG_SINCE,
	OPT_PEER,
	OPT_PROFILE,
	OPT_REMARK,
	OPT_RESULTS,
	OPT_RESUME,
	OPT_SAVE_FRAMES,
	OPT_SEED,
	OPT_SETUP,
	OPT_SHARD,
	OPT_SOAK,
	OPT_STRICT,
	OPT_TIMEOUT,
	OPT_WHEN_LOST,
};

/* These come first, and "run" does without them. */
#define CERTIFY_OPTIONS 3

static const struct option long_options[] = {
	{ "profile", required_argument, NULL, OPT_PROFILE },
	{ "save-frames", no_argument, NULL, OPT_SAVE_FRAMES },
	{ "soak", required_argument, NULL, OPT_SOAK },
	{ "all", no_argument, NULL, OPT_ALL },
	{ "allow", required_argument, NULL, OPT_ALLOW },
	{ "bitstream", required_argument, NULL, OPT_BITSTREAM },
	{ "exclude", required_argument, NULL, 'x' },
	{ "expect", required_argument, NULL, OPT_EXPECT },
	{ "format", required_argument, NULL, OPT_FORMAT },
	{ "jobs", required_argument, NULL, 'j' },
	{ "junit", required_argument, NULL, OPT_JUNIT },
	{ "log-since", required_argument, NULL, OPT_LOG_SINCE },
	{ "remark", required_argument, NULL, OPT_REMARK },
	{ "results", required_argument, NULL, OPT_RESULTS },
	{ "resume", no_argument, NULL, OPT_RESUME },
	{ "seed", required_argument, NULL, OPT_SEED },
	{ "setup", required_argument, NULL, OPT_SETUP },
	{ "shard", required_argument, NULL, OPT_SHARD },
	{ "strict", no_argument, NULL, OPT_STRICT },
	{ "test", required_argument, NULL, 't' },
	{ "timeout", required_argument, NULL, OPT_TIMEOUT },
	{ "verbose", no_argument, NULL, 'v' },
	{ "when-lost", required_argument, NULL, OPT_WHEN_LOST },
	{ "with-v4l2-compliance", optional_argument, NULL, OPT_PEER },
	{ 0 },
};

bool refuse_option(int code, char **argv, struct text *problem)
{
	const char *option = printable(argv[optind - 1]);

	if (code == ':')
		return refuse(problem, "%s needs a value. See 'v4l2-conform --help'.", option);
	/* Within a group such as -qv, optind has not moved on yet. */
	if (optopt > 0 && optopt < OPT_ALL && strncmp(option, "--", 2) != 0)
		option = printable(tmpf("-%c", optopt));
	return refuse(problem, "'%s' has no option %s. See 'v4l2-conform --help'.", argv[0],
		      option);
}

static bool set_timeout(struct options *options, const char *value, struct text *problem)
{
	char *end;
	double seconds = strtod(value, &end);

	if (*end || !(seconds >= 0.001 && seconds <= MAX_TIMEOUT_S))
		return refuse(problem,
			      "--timeout '%s' is not a time. Give seconds, from 0.001 to %d.",
			      printable(value), MAX_TIMEOUT_S);
	options->timeout_ms = (unsigned int)(seconds * 1000 + 0.5);
	return true;
}

static bool set_jobs(struct options *options, const char *value, struct text *problem)
{
	char *end;
	long jobs = strtol(value, &end, 10);

	if (*end || jobs < 1 || jobs > MAX_JOBS)
		return refuse(problem, "--jobs '%s' is not a number of cards. Give 1 to %d.",
			      printable(value), MAX_JOBS);
	options->jobs = (unsigned int)jobs;
	return true;
}

/* More than there are CPUs, since a test that streams mostly waits. */
static unsigned int default_jobs(void)
{
	long cpus = sysconf(_SC_NPROCESSORS_ONLN);

	return (unsigned int)MIN(MAX(cpus, 1) + 2, MAX_DEFAULT_JOBS);
}

static bool set_format(struct options *options, const char *value, struct text *problem)
{
	if (!strcmp(value, "human"))
		options->format = &human_format;
	else if (!strcmp(value, "tap"))
		options->format = &tap_format;
	else if (!strcmp(value, "lava"))
		options->format = &lava_format;
	else
		return refuse(problem, "there is no format '%s'. Use human, tap or lava.",
			      printable(value));
	return true;
}

static bool set_path(const char **path, const char *option, struct text *problem)
{
	if (*path)
		return refuse(problem, "%s is given twice. Give it once.", option);
	if (!*optarg)
		return refuse(problem, "%s has an empty value. Give it a path.", option);
	*path = optarg;
	return true;
}

static bool add_bitstream(struct options *options, const char *path, struct text *problem)
{
	struct text cause = { 0 };
	struct bitstream stream;

	if (strchr(path, ':'))
		return refuse(problem,
			      "--bitstream '%s' has a colon in its path. Link to the file.",
			      printable(path));
	if (!bitstream_load(&stream, path, &cause))
		return refuse(problem, "--bitstream '%s' cannot be used: %s", printable(path),
			      tmp_take(&cause));
	*APPEND(options->bitstreams, options->bitstream_count) = path;
	return true;
}

static void export_bitstreams(const struct options *options)
{
	struct text paths = { 0 };

	for (size_t i = 0; i < options->bitstream_count; i++)
		text_add(&paths, "%s%s", i ? ":" : "", options->bitstreams[i]);
	setenv(BITSTREAM_VARIABLE, tmp_take(&paths), 1);
}

static bool take_option(struct options *options, int code, char **argv, struct text *problem)
{
	switch (code) {
	case 't':
		pattern_list_add(&options->selection.tests, optarg);
		return true;
	case 'x':
		pattern_list_add(&options->selection.excludes, optarg);
		return true;
	case 'v':
		options->verbose = true;
		return true;
	case 'j':
		return set_jobs(options, optarg, problem);
	case OPT_REMARK:
		*APPEND(options->remarks, options->remark_count) = optarg;
		return true;
	case OPT_LOG_SINCE:
		options->log_since = optarg;
		return *optarg ||
		       refuse(problem,
			      "--log-since has an empty value. Give it words from a line of the kernel's log.");
	case OPT_RESUME:
		options->resume = true;
		return true;
	case OPT_ALL:
		options->all = true;
		return true;
	case OPT_STRICT:
		options->strict = true;
		return true;
	case OPT_ALLOW:
		return allow_parse(optarg, &options->allowed, problem);
	case OPT_BITSTREAM:
		return add_bitstream(options, optarg, problem);
	case OPT_FORMAT:
		return set_format(options, optarg, problem);
	case OPT_SEED:
		return seed_parse(optarg, &options->seed) ||
		       refuse(problem, "--seed '%s' is no seed. " SEED_ADVICE, printable(optarg));
	case OPT_PEER:
		options->peer = optarg ?: PEER_PROGRAM;
		return true;
	case OPT_SHARD:
		return shard_parse(&options->shard, optarg, problem);
	case OPT_TIMEOUT:
		return set_timeout(options, optarg, problem);
	case OPT_EXPECT:
		return set_path(&options->expect, "--expect", problem);
	case OPT_JUNIT:
		return set_path(&options->junit, "--junit", problem);
	case OPT_RESULTS:
		return set_path(&options->results, "--results", problem);
	case OPT_SETUP:
		return set_path(&options->setup, "--setup", problem);
	case OPT_WHEN_LOST:
		options->when_lost = *optarg ? optarg : NULL;
		return true;
	case OPT_PROFILE:
		return set_path(&options->profile, "--profile", problem);
	case OPT_SOAK:
		options->soak = optarg;
		return true;
	case OPT_SAVE_FRAMES:
		options->save_frames = true;
		return true;
	default:
		return refuse_option(code, argv, problem);
	}
}

static bool suit_certify(const struct options *options, struct text *problem)
{
	if (options->all || options->path_count != 1)
		return refuse(
			problem,
			"'certify' takes one camera. Name its video or media node, as 'v4l2-conform devices' lists it.");
	return !options->save_frames || options->results ||
	       refuse(problem, "--save-frames needs a folder to keep them in. Add --results DIR.");
}

bool options_parse(struct options *options, int argc, char **argv, struct text *problem)
{
	const struct option *known = long_options + (options->certification ? 0 : CERTIFY_OPTIONS);
	int code;

	options->format = &human_format;
	options->timeout_ms = DEFAULT_TIMEOUT_MS;
	options->seed = DEFAULT_SEED;
	optind = 0;
	while ((code = getopt_long(argc, argv, ":j:t:x:v", known, NULL)) != -1)
		if (!take_option(options, code, argv, problem))
			return false;

	/* The suites inherit these. */
	setenv(SEED_VARIABLE, tmpf("%u", options->seed), 1);
	export_bitstreams(options);
	if (!options->jobs)
		options->jobs = default_jobs();
	if (options->resume && !options->results)
		return refuse(problem, "--resume needs the folder of the run. Add --results DIR.");
	if (options->when_lost && !options->results)
		return refuse(problem,
			      "--when-lost needs a folder to resume from. Add --results DIR.");
	options->paths = argv + optind;
	options->path_count = argc - optind;
	if (options->certification)
		return suit_certify(options, problem);
	if (!options->all && !options->path_count)
		return refuse(
			problem,
			"no device is named. Name one that 'v4l2-conform devices' lists, or use --all.");
	if (options->all && options->path_count)
		return refuse(problem, "both --all and %s are given. Give one or the other.",
			      printable(options->paths[0]));
	return true;
}
