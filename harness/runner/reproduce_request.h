/* SPDX-License-Identifier: GPL-2.0-only */
/* The command line of "reproduce", and the runs that it makes. */
#ifndef HARNESS_RUNNER_REPRODUCE_REQUEST_H
#define HARNESS_RUNNER_REPRODUCE_REQUEST_H

#include "harness/runner/options.h"
#include "harness/runner/status.h"

struct reproduce_request {
	const char *test;
	/* NULL if the test's name says which. */
	const char *device;
	const char *output;
	const char *results;
	const char *profile;
	/* The test is one that only "certify" runs. */
	bool certifies;
	/* The options that every run gets, as words and as "run" understands them. */
	char **words;
	size_t word_count;
	struct options options;
	struct suite_list suites;
};

bool reproduce_parse(struct reproduce_request *request, int argc, char **argv,
		     struct text *problem);
void reproduce_request_free(struct reproduce_request *request);

/* What a run said of its first result that blames the driver, or else of its last. */
struct reproduce_result {
	char name[NAME_SIZE];
	/* As verdict_name() has it. */
	char verdict[16];
	char reason[512];
	bool kernel_reported;
	bool blames_driver;
	unsigned int count;
};

/*
 * Runs @test under the runner's supervision and restore, on @device or else on all. False if the
 * run was refused, which it has explained.
 */
bool reproduce_run(const struct reproduce_request *request, const char *test, const char *device,
		   const char *results, struct reproduce_result *result);

/* Takes in the TAP of such a run. */
void reproduce_read_tap(const char *tap, struct reproduce_result *result);

#endif
