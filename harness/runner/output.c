// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/sysfs.h"
#include "harness/runner/files.h"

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

bool outputs_have(const struct outputs *outputs, enum pace pace)
{
	for (size_t i = 0; i < outputs->count; i++)
		if (outputs->items[i].format->pace == pace)
			return true;
	return false;
}

static bool write_failed(struct output *output, struct text *problem)
{
	if (!output->err)
		output->err = errno;
	if (!problem->length)
		refuse(problem, "cannot write %s: %s. Make room%s.",
		       output->path ? printable(output->path) : "the output", strerror(output->err),
		       output->options->results ? " and add --resume" :
						  ", or write somewhere else");
	return false;
}

static bool flush(struct output *output, struct text *problem)
{
	if (!output->err && !fflush(output->file) && !ferror(output->file))
		return true;
	clearerr(output->file);
	/* A closed pipe is not an error but a request to stop, and comes as SIGPIPE too. */
	return (!output->err && errno == EPIPE) || write_failed(output, problem);
}

static bool begin_output(struct output *output, off_t kept, struct text *problem)
{
	bool is_record = output->format->pace == PACE_RECORD, ok = true;

	output->safe_size = is_record ? kept : 0;
	output->needs_sync = is_record && durable_prepare(fileno(output->file));
	/* EINVAL: a pipe or a terminal, which has nothing to cut. */
	if (output->path && ftruncate(fileno(output->file), output->safe_size) && errno != EINVAL)
		ok = write_failed(output, problem);
	if (output->safe_size)
		fseeko(output->file, kept, SEEK_SET);
	else
		output->format->begin(output);
	return ok;
}

bool outputs_begin(struct outputs *outputs, const struct device_list *devices,
		   const struct summary *summary, off_t kept, struct text *problem)
{
	bool ok = true;

	outputs->begun = true;
	FOR_EACH_OUTPUT(output, outputs) {
		output->devices = devices;
		output->graphs = text_get(&outputs->graphs);
		output->summary = summary;
		ok &= begin_output(output, kept, problem);
	}
	return ok;
}

void outputs_resumed(struct outputs *outputs, const char *in_flight, bool went_down)
{
	FOR_EACH_OUTPUT(output, outputs)
		if (output->format->resumed)
			output->format->resumed(output, in_flight, went_down);
}

void outputs_starting(struct outputs *outputs, const struct test *test)
{
	FOR_EACH_OUTPUT(output, outputs)
		if (output->format->starting)
			output->format->starting(output, test);
}

void outputs_result(struct outputs *outputs, const struct result *result, enum pace pace)
{
	FOR_EACH_OUTPUT(output, outputs) {
		if (output->format->pace != pace || output->err)
			continue;
		output->written++;
		output->format->result(output, result);
	}
}

uint64_t outputs_record_size(const struct outputs *outputs)
{
	off_t size = 0;

	for (size_t i = 0; i < outputs->count; i++)
		if (outputs->items[i].format->pace == PACE_RECORD)
			size = ftello(outputs->items[i].file);
	return MAX(size, 0);
}

static bool save(struct output *output, struct text *problem)
{
	off_t size = ftello(output->file);

	if (!flush(output, problem))
		return false;
	if (size > output->safe_size && output->needs_sync && !durable_sync(fileno(output->file)))
		return write_failed(output, problem);
	output->safe_size = size;
	return true;
}

bool outputs_save(struct outputs *outputs, struct text *problem)
{
	FOR_EACH_OUTPUT(output, outputs)
		if (output->format->pace == PACE_RECORD)
			return save(output, problem);
	return true;
}

bool outputs_show(struct outputs *outputs, struct text *problem)
{
	bool ok = true;

	FOR_EACH_OUTPUT(output, outputs)
		if (output->format->pace != PACE_RECORD)
			ok &= flush(output, problem);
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
	/* A disk that fills up leaves half a line. */
	if (begun && output->err && output->path && output->format->pace == PACE_RECORD)
		ok &= !truncate(output->path, output->safe_size);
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
	FOR_EACH_TEXT_LINE(line, text_get(&result->trace))
		put_line(file, tmpf("    %s", line));
	FOR_EACH_TEXT_LINE(line, text_get(&result->stack))
		put_line(file, tmpf("  stack  %s", line));
	FOR_EACH_TEXT_LINE(line, text_get(&result->kernel_log))
		put_line(file, tmpf("  kernel %s", line));
	for (unsigned int i = 0; i < MIN(outcome->note_count, MAX_NOTES); i++)
		put_line(file, tmpf("  note   %s", CLEAN(outcome->notes[i])));
	if (result->unrestored.length)
		put_line(file, tmpf("  state  %s", text_get(&result->unrestored)));
	put_line(file, tmpf("  spec   %s", spec_url(contract->page)));
	put_line(file, tmpf("  rerun  %s", text_get(&result->rerun)));
}
