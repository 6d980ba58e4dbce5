// SPDX-License-Identifier: GPL-2.0-only
/* results.jsonl, as results.schema.json describes it. */
#include <sys/utsname.h>
#include <time.h>

#include "harness/base/allow.h"
#include "harness/runner/certify/json.h"
#include "harness/runner/output.h"
#include "harness/runner/quote.h"

#define RESULTS_FORMAT 1

struct array {
	FILE *file;
	size_t count;
};

static struct array array_open(FILE *file, const char *key)
{
	fprintf(file, ",\"%s\":[", key);
	return (struct array){ .file = file };
}

static void array_add(struct array *array, const char *string)
{
	if (array->count++)
		fputc(',', array->file);
	put_json(array->file, string);
}

static void put_patterns(FILE *file, const char *key, const struct pattern_list *list)
{
	struct array array = array_open(file, key);

	for (size_t i = 0; i < list->count; i++)
		array_add(&array, list->items[i].glob);
	fputc(']', file);
}

static void put_options(FILE *file, const struct options *options)
{
	struct array allowed;

	fprintf(file, ",\"options\":{\"strict\":%s,\"timeout_s\":%.8g",
		options->strict ? "true" : "false", options->timeout_ms / 1000.0);
	fprintf(file, ",\"jobs\":%u", options->jobs);
	put_patterns(file, "tests", &options->selection.tests);
	put_patterns(file, "excludes", &options->selection.excludes);
	allowed = array_open(file, "allow");
	for (const struct allowance *each = allowances; each->bit; each++)
		if (options->allowed & each->bit)
			array_add(&allowed, each->name);
	fputc(']', file);
	put_json_member(file, "expect", options->expect);
	put_json_member(file, "shard", shard_name(options->shard));
	put_json_member(file, "v4l2_compliance", options->peer);
	put_json_member(file, "setup", options->setup);
	if (options->log_since)
		put_json_member(file, "log_since", options->log_since);
	fputc('}', file);
}

static void put_remarks(FILE *file, const struct options *options)
{
	struct array array = array_open(file, "remarks");

	for (size_t i = 0; i < options->remark_count; i++)
		array_add(&array, options->remarks[i]);
	fputc(']', file);
}

static void put_device(FILE *file, const struct device *device)
{
	fputs("{\"name\":", file);
	put_json(file, device->name);
	put_json_member(file, "path", device->path);
	put_json_member(file, "kind", node_kind_name(device->kind));
	put_json_member(file, "driver", device->driver);
	put_json_member(file, "card", device->card);
	put_json_member(file, "bus_info", device->bus_info);
	put_json_member(file, "media", device->media[0] ? device->media : NULL);
	fprintf(file, ",\"caps\":%u}", device->caps);
}

static void put_start_time(FILE *file)
{
	time_t now = time(NULL);
	char started[32] = "";
	struct tm utc;

	strftime(started, sizeof(started), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &utc));
	put_json_member(file, "started", started);
}

static void jsonl_begin(struct output *output)
{
	struct utsname system = { 0 };
	FILE *file = output->file;

	uname(&system);
	fprintf(file, "{\"type\":\"run\",\"format\":%d", RESULTS_FORMAT);
	put_json_member(file, "version", CONFORM_VERSION);
	put_json_member(file, "kernel", system.release);
	put_json_member(file, "machine", system.machine);
	put_start_time(file);
	put_options(file, output->options);
	put_remarks(file, output->options);
	if (output->options->certification)
		put_certification(file, output->options->certification);
	fprintf(file, ",\"planned\":%zu,\"devices\":[", output->summary->planned);
	for (size_t i = 0; i < output->devices->count; i++) {
		if (i)
			fputc(',', file);
		put_device(file, &output->devices->items[i]);
	}
	fprintf(file, "],\"graphs\":%s}\n", *output->graphs ? output->graphs : "[]");
}

static void put_text(FILE *file, const char *key, const char *lines)
{
	struct array array = array_open(file, key);

	FOR_EACH_TEXT_LINE(line, lines)
		array_add(&array, line);
	fputc(']', file);
}

static void jsonl_resumed(struct output *output, const char *in_flight, bool went_down)
{
	fputs("{\"type\":\"resume\"", output->file);
	put_start_time(output->file);
	put_text(output->file, "in_flight", in_flight);
	fprintf(output->file, ",\"went_down\":%s}\n", went_down ? "true" : "false");
}

static void put_lines(FILE *file, const char *key, const char lines[][LINE_MAX_SIZE], size_t count)
{
	struct array array = array_open(file, key);

	for (size_t i = 0; i < count; i++)
		array_add(&array, CLEAN(lines[i]));
	fputc(']', file);
}

static void put_ioctls(FILE *file, const char *key, const bool listed[UAPI_IOCTL_COUNT])
{
	struct array array = array_open(file, key);

	for (size_t i = 0; i < UAPI_IOCTL_COUNT; i++)
		if (listed[i])
			array_add(&array, uapi_ioctls[i].name);
	fputc(']', file);
}

static void put_evidence(FILE *file, const struct result *result)
{
	const struct outcome *outcome = result->outcome;

	put_lines(file, "findings", outcome->findings, MIN(outcome->finding_count, MAX_FINDINGS));
	put_lines(file, "notes", outcome->notes, MIN(outcome->note_count, MAX_NOTES));
	put_text(file, "trace", text_get(&result->trace));
	if (result->stack.length)
		put_text(file, "stack", text_get(&result->stack));
	if (result->kernel_log.length)
		put_text(file, "kernel_log", text_get(&result->kernel_log));
	put_ioctls(file, "ioctls", outcome->succeeded);
	put_ioctls(file, "ioctls_failed", outcome->failed);
}

static void jsonl_result(struct output *output, const struct result *result)
{
	const struct test *test = result->test;
	FILE *file = output->file;

	fputs("{\"type\":\"result\"", file);
	put_json_member(file, "name", result->name.text);
	put_json_member(file, "device", test->device->name);
	put_json_member(file, "contract",
			tmpf("%s.%s", test->suite->info.name, test->contract->name));
	put_json_member(file, "variant", test->variant.name);
	put_json_member(file, "level", level_name(test->contract->level));
	put_json_member(file, "verdict", verdict_name(result->verdict));
	put_json_member(file, "expected", result->expected);
	put_json_member(file, "sentence", test->contract->sentence);
	put_json_member(file, "page", test->contract->page);
	put_json_member(file, "spec", spec_url(test->contract->page));
	put_json_member(file, "reason", text_get(&result->reason));
	put_evidence(file, result);
	if (result->outcome->measured)
		put_measurement(file, &result->outcome->measurement);
	if (result->unplanned)
		fputs(",\"unplanned\":true", file);
	if (result->unrestored.length)
		put_json_member(file, "unrestored", text_get(&result->unrestored));
	put_json_member(file, "rerun", text_get(&result->rerun));
	fprintf(file, ",\"duration_ms\":%.1f}\n", (double)result->duration_ns / 1e6);
}

static void jsonl_end(struct output *output)
{
	for (size_t i = 0; i < output->summary->leaks.count; i++) {
		const struct leak *leak = &output->summary->leaks.items[i];

		if (!leak->failure)
			continue;
		fputs("{\"type\":\"leak\"", output->file);
		put_json_member(output->file, "name", leak->failure);
		put_json_member(output->file, "reason", leak_headline(leak));
		put_text(output->file, "stack", text_get(&leak->stack));
		fputs("}\n", output->file);
	}
	for (size_t i = 0; i < output->summary->stale_count; i++) {
		fputs("{\"type\":\"stale\"", output->file);
		put_json_member(output->file, "reason", output->summary->stale[i]);
		fputs("}\n", output->file);
	}
	if (output->summary->certificate)
		put_certificate(output->file, output->summary->certificate);
}

const struct format jsonl_format = {
	.pace = PACE_RECORD,
	.begin = jsonl_begin,
	.resumed = jsonl_resumed,
	.result = jsonl_result,
	.end = jsonl_end,
};
