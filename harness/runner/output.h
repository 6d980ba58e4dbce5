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
	/* As JSON. */
	const char *graphs;
	/* Up to date at each call. */
	const struct summary *summary;
	/* The results that it has been given, with the one that is being written. */
	size_t written;
	/* Of results.jsonl: whether it takes a sync to be safe, and how much of it is. */
	bool needs_sync;
	off_t safe_size;
	/* The errno of a write that failed. It gets no more results after that. */
	int err;
	/* The format's own. */
	void *state;
};

/* When a format gets a result. */
enum pace {
	/* As it happens. A resumed run gives it the earlier ones first. */
	PACE_LIVE,
	/* The same, but in the order of the plan, however the lanes ran. */
	PACE_ORDERED,
	/* As it happens, and safe from a crash. A resumed run adds to the file. */
	PACE_RECORD,
};

struct format {
	enum pace pace;
	void (*begin)(struct output *output);
	/* A test is about to run. May be NULL. */
	void (*starting)(struct output *output, const struct test *test);
	/* The run is resumed. @in_flight has a name a line. Only for PACE_RECORD. */
	void (*resumed)(struct output *output, const char *in_flight, bool went_down);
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
	struct text graphs;
	bool begun;
};

/* Shows that the files can be written, but leaves what they hold until outputs_begin(). */
bool outputs_open(struct outputs *outputs, const struct options *options, struct text *problem);

bool outputs_have(const struct outputs *outputs, enum pace pace);

/* Those of these that return a bool are false if something could not be written. */

/* If @kept is not 0, results.jsonl goes on after that many bytes. */
bool outputs_begin(struct outputs *outputs, const struct device_list *devices,
		   const struct summary *summary, off_t kept, struct text *problem);
void outputs_resumed(struct outputs *outputs, const char *in_flight, bool went_down);
void outputs_starting(struct outputs *outputs, const struct test *test);
void outputs_result(struct outputs *outputs, const struct result *result, enum pace pace);
/* The size that results.jsonl has once it is saved. */
uint64_t outputs_record_size(const struct outputs *outputs);
/* Makes results.jsonl safe from a crash. */
bool outputs_save(struct outputs *outputs, struct text *problem);
/* Flushes the others. A reader of standard output may keep it waiting. */
bool outputs_show(struct outputs *outputs, struct text *problem);
/* Finishes the files or, if the run never began, removes what outputs_open() made. */
bool outputs_close(struct outputs *outputs, struct text *problem);

/* Writes the indented lines that explain @result, each through @put_line. */
void result_explain(const struct result *result, FILE *file,
		    void (*put_line)(FILE *file, const char *line));

#endif
