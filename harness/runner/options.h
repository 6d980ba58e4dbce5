/* SPDX-License-Identifier: GPL-2.0-only */
/* The command line of "run" and "certify". */
#ifndef HARNESS_RUNNER_OPTIONS_H
#define HARNESS_RUNNER_OPTIONS_H

#include <getopt.h>

#include "harness/runner/shard.h"

#define DEFAULT_TIMEOUT_MS 30000

struct certification;
struct format;

struct options {
	struct selection selection;
	struct shard shard;
	char **paths;
	size_t path_count;
	bool all;
	bool strict;
	bool verbose;
	bool resume;
	/* Of standard output. */
	const struct format *format;
	/* Each is NULL if it was not given. */
	const char *junit;
	const char *results;
	const char *expect;
	const char *setup;
	const char *when_lost;
	const char *peer;
	const char *log_since;
	unsigned int timeout_ms;
	/* How many cards are tested at once. */
	unsigned int jobs;
	uint32_t seed;
	const char **bitstreams;
	size_t bitstream_count;
	const char **remarks;
	size_t remark_count;
	/* enum allow bits */
	unsigned int allowed;
	/* NULL for "run", which has none of the rest. */
	struct certification *certification;
	const char *profile;
	const char *soak;
	bool save_frames;
};

/* @argv starts with the name of the command. @options starts with only its certification set. */
bool options_parse(struct options *options, int argc, char **argv, struct text *problem);

/* Explains why getopt_long() returned @code, which is ':' or '?'. Always false. */
bool refuse_option(int code, char **argv, struct text *problem);

#endif
