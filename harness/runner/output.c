// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/sysfs.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declarators */
#define FOR_EACH_OUTPUT(output, outputs)               \
	for (struct output *output = (outputs)->items; \
	     output < (outputs)->items + (outputs)->count; output++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Makes the folders that lead to @path. If one cannot be made, opening the file says why. */
static void make_folders(struct outputs *outputs, char *path)
{
	for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		if (!mkdir(path, 0777))
			*APPEND(outputs->folders, outputs->folder_count) = copy_string(path);
		*slash = '/';
	}
}

static bool same_regular_file(FILE *a, FILE *b)
{
	struct stat left, right;

	return !fstat(fileno(a), &left) && !fstat(fileno(b), &right) && S_ISREG(left.st_mode) &&
	       left.st_dev == right.st_dev && left.st_ino == right.st_ino;
}

static bool open_file(struct outputs *outputs, const struct format *format, const char *path,
		      struct text *problem)
{
	struct output *output = &outputs->items[outputs->count++];
	int fd;

	*output = (struct output){ .format = format, .path = copy_string(path) };
	make_folders(outputs, output->path);
	fd = open(path, O_WRONLY | O_CLOEXEC | O_CREAT | O_EXCL, 0666);
	output->created = fd >= 0;
	if (fd < 0 && errno == EEXIST)
		fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
	output->file = fd < 0 ? NULL : fdopen(fd, "w");
	if (!output->file)
		return refuse(problem, "cannot write %s: %s. Name a place that you can write to.",
			      printable(path), strerror(errno));
	for (const struct output *other = outputs->items; other < output; other++)
		if (same_regular_file(other->file, output->file))
			return refuse(problem, "two outputs go to %s. Give each its own file.",
				      printable(path));
	return true;
}

/* "--junit /dev/video0 /dev/video1" has lost its file name, and must not write to a device. */
static bool is_not_a_node(const char *path, struct text *problem)
{
	struct stat status;

	if (!stat(path, &status) && S_ISCHR(status.st_mode) && sysfs_node_kind(status.st_rdev))
		return refuse(problem, "--junit %s names a device. Give it a file name.",
			      printable(path));
	return true;
}

bool outputs_open(struct outputs *outputs, const struct options *options, struct text *problem)
{
	bool ok = true;

	*outputs = (struct outputs){ .items = { { .format = options->format, .file = stdout } },
				     .count = 1 };
	if (options->results)
		ok = open_file(outputs, &jsonl_format, tmpf("%s/results.jsonl", options->results),
			       problem);
	if (ok && options->junit)
		ok = is_not_a_node(options->junit, problem) &&
		     open_file(outputs, &junit_format, options->junit, problem);
	FOR_EACH_OUTPUT(output, outputs)
		output->options = options;
	return ok;
}

static bool write_failed(const struct output *output, struct text *problem)
{
	if (!problem->length)
		refuse(problem, "cannot write %s: %s. Make room, or write somewhere else.",
		       output->path ? printable(output->path) : "the output", strerror(errno));
	return false;
}

static bool flush(const struct output *output, struct text *problem)
{
	/* A closed pipe is not an error but a request to stop, and comes as SIGPIPE too. */
	if (!fflush(output->file) && !ferror(output->file))
		return true;
	clearerr(output->file);
	return errno == EPIPE || write_failed(output, problem);
}

bool outputs_begin(struct outputs *outputs, const struct device_list *devices,
		   const struct summary *summary, struct text *problem)
{
	bool ok = true;

	outputs->begun = true;
	FOR_EACH_OUTPUT(output, outputs) {
		/* EINVAL: a pipe or a terminal, which has nothing to cut. */
		if (output->path && ftruncate(fileno(output->file), 0) && errno != EINVAL)
			ok = write_failed(output, problem);
		output->devices = devices;
		output->summary = summary;
		output->format->begin(output);
		ok &= flush(output, problem);
	}
	return ok;
}

void outputs_starting(struct outputs *outputs, const struct test *test)
{
	FOR_EACH_OUTPUT(output, outputs)
		if (output->format->starting)
			output->format->starting(output, test);
}

bool outputs_result(struct outputs *outputs, const struct result *result, struct text *problem)
{
	bool ok = true;

	/* The files first: a reader of standard output may keep the runner waiting. */
	for (size_t i = outputs->count; i--;) {
		outputs->items[i].format->result(&outputs->items[i], result);
		ok &= flush(&outputs->items[i], problem);
	}
	return ok;
}

static bool close_output(struct output *output, bool begun, struct text *problem)
{
	bool ok = true;

	if (begun) {
		output->format->end(output);
		ok = flush(output, problem);
	} else if (output->created) {
		unlink(output->path);
	}
	if (output->path && output->file && fclose(output->file))
		ok = write_failed(output, problem);
	free(output->path);
	return ok;
}

bool outputs_close(struct outputs *outputs, struct text *problem)
{
	bool ok = true;

	while (outputs->count)
		ok &= close_output(&outputs->items[--outputs->count], outputs->begun, problem);
	while (outputs->folder_count) {
		char *folder = outputs->folders[--outputs->folder_count];

		if (!outputs->begun)
			rmdir(folder);
		free(folder);
	}
	free(outputs->folders);
	*outputs = (struct outputs){ 0 };
	return ok;
}

void result_explain(const struct result *result, FILE *file,
		    void (*put_line)(FILE *file, const char *line))
{
	const struct contract_info *contract = result->test->contract;
	const struct outcome *outcome = result->outcome;

	put_line(file, tmpf("  %s", contract->sentence));
	if (result->expected)
		put_line(file, tmpf("  %s", result_headline(result)));
	if (result->reason.length)
		put_line(file, tmpf("  %s", text_get(&result->reason)));
	for (unsigned int i = 0; i < MIN(outcome->finding_count, MAX_FINDINGS); i++)
		put_line(file, tmpf("  %s", CLEAN(outcome->findings[i])));
	for (unsigned int i = 0; i < result_trace_length(result); i++)
		put_line(file, tmpf("    %s", trace_line(trace_at(&outcome->trace, i))));
	for (unsigned int i = 0; i < MIN(outcome->note_count, MAX_NOTES); i++)
		put_line(file, tmpf("  note   %s", CLEAN(outcome->notes[i])));
	if (result->unrestored.length)
		put_line(file, tmpf("  state  %s", text_get(&result->unrestored)));
	put_line(file, tmpf("  spec   %s", spec_url(contract->page)));
	put_line(file, tmpf("  rerun  %s", text_get(&result->rerun)));
}
