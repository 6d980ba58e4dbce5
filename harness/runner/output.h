/* SPDX-License-Identifier: GPL-2.0-only */
/* Where results go: standard output, and the files of --junit and --results. */
#ifndef HARNESS_RUNNER_OUTPUT_H
#define HARNESS_RUNNER_OUTPUT_H

#include <stdio.h>

#include "harness/runner/result.h"

struct output {
	const struct format *format;
	FILE *file;
	/* NULL for standard output. */
	char *path;
	/* The file did not exist before. */
	bool created;
	const struct options *options;
	const struct device_list *devices;
	/* Up to date at each call, and counts the result that is being written. */
	const struct summary *summary;
	/* The format's own. */
	void *state;
};

struct format {
	void (*begin)(struct output *output);
	/* A test is about to run. May be NULL. */
	void (*starting)(struct output *output, const struct test *test);
	void (*result)(struct output *output, const struct result *result);
	void (*end)(struct output *output);
};

extern const struct format human_format, tap_format, lava_format, junit_format, jsonl_format;

struct outputs {
	struct output items[3];
	size_t count;
	/* The folders that were made, outermost first. */
	char **folders;
	size_t folder_count;
	bool begun;
};

/* Shows that the files can be written, but leaves what they hold until outputs_begin(). */
bool outputs_open(struct outputs *outputs, const struct options *options, struct text *problem);

/* These are false if something could not be written. */
bool outputs_begin(struct outputs *outputs, const struct device_list *devices,
		   const struct summary *summary, struct text *problem);
void outputs_starting(struct outputs *outputs, const struct test *test);
bool outputs_result(struct outputs *outputs, const struct result *result, struct text *problem);
/* Finishes the files or, if the run never began, removes what outputs_open() made. */
bool outputs_close(struct outputs *outputs, struct text *problem);

/* Writes the indented lines that explain @result, each through @put_line. */
void result_explain(const struct result *result, FILE *file,
		    void (*put_line)(FILE *file, const char *line));

#endif
