// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/result.h"

#include <string.h>

#include "harness/base/allow.h"
#include "harness/base/seed.h"
#include "harness/runner/certify/certificate.h"
#include "harness/runner/interrupt.h"
#include "harness/runner/peer.h"
#include "harness/runner/quote.h"

#define DISCONNECTED "the camera disconnected: "

static void add_allowed(struct text *command, unsigned int allowed)
{
	struct text names = { 0 };
	bool all = true;

	for (const struct allowance *each = allowances; each->bit; each++) {
		if (allowed & each->bit)
			text_add(&names, "%s%s", names.length ? "," : "", each->name);
		else
			all = false;
	}
	if (allowed)
		text_add(command, " --allow %s", all ? "all" : text_get(&names));
	text_free(&names);
}

static void set_rerun(struct result *result, const struct options *options)
{
	const struct device *device = result->test->device;
	/* Which tests a certification has depends on the node that was named. */
	const char *path = result->test->errand ? options->paths[0] : device->path;
	bool whole_graph = device->kind == NODE_MEDIA || strcmp(path, device->path) != 0;
	/* A media node brings its whole graph, so there the name must pick the device too. */
	size_t start = whole_graph ? 0 : result->name.suite_start;
	struct text *command = &result->rerun;

	text_add(command, "v4l2-conform %s -t %s", result->test->errand ? "certify" : "run",
		 shell_word(result->name.text + start));
	if (result->test->errand && options->profile)
		text_add(command, " --profile %s", shell_word(options->profile));
	if (result->test->errand && options->soak)
		text_add(command, " --soak %s", shell_word(options->soak));
	if (options->strict && result->test->contract->level == RECOMMENDED)
		text_add(command, " --strict");
	if (options->timeout_ms != DEFAULT_TIMEOUT_MS)
		text_add(command, " --timeout %.8g", options->timeout_ms / 1000.0);
	for (size_t i = 0; i < options->bitstream_count; i++)
		text_add(command, " --bitstream %s", shell_word(options->bitstreams[i]));
	if (options->seed != DEFAULT_SEED)
		text_add(command, " --seed %u", options->seed);
	if (is_peer(result->test->suite))
		text_add(command, " --with-v4l2-compliance=%s", shell_word(options->peer));
	add_allowed(command, options->allowed);
	if (options->setup)
		text_add(command, " --setup %s", shell_word(options->setup));
	text_add(command, " %s%s", path[0] == '-' ? "-- " : "", shell_word(path));
}

static enum verdict judge_ending(struct result *result, bool strict)
{
	const struct outcome *outcome = result->outcome;

	switch (outcome->ending) {
	case ENDED_HELD:
		return VERDICT_PASS;
	case ENDED_VIOLATED:
		return strict || result->test->contract->level == REQUIRED ? VERDICT_FAIL :
									     VERDICT_WARN;
	case ENDED_SKIPPED:
	case ENDED_BROKEN:
		text_add_clean(&result->reason, outcome->reason, sizeof(outcome->reason));
		return outcome->ending == ENDED_SKIPPED ? VERDICT_SKIP : VERDICT_ERROR;
	default:
		if (outcome->signal)
			text_add(&result->reason, "the test died of %s",
				 signal_label(outcome->signal));
		else
			text_add(&result->reason, "the test was killed, as by a kernel oops");
		return VERDICT_CRASH;
	}
}

static enum verdict judge(struct result *result, const struct attempt *attempt,
			  const struct options *options)
{
	switch (attempt->end) {
	case ATTEMPT_ENDED:
		return judge_ending(result, options->strict);
	case ATTEMPT_TIMED_OUT:
		text_add(&result->reason, "%s did not end within %.8g s%s%s",
			 attempt->outcome->ending ? "closing the device" : "the test",
			 test_timeout_ms(result->test, options) / 1000.0,
			 stuck_place(&attempt->stuck),
			 attempt->unkillable ? ", and could not be killed" : "");
		text_add(&result->stack, "%s", attempt->stuck.stack);
		return VERDICT_TIMEOUT;
	case ATTEMPT_INTERRUPTED:
		result_interrupt(result);
		return VERDICT_ERROR;
	default:
		text_add(&result->reason, "%s did not start the test: %s",
			 printable(result->test->suite->path),
			 attempt->err ? strerror(attempt->err) : "it ended first");
		return VERDICT_ERROR;
	}
}

void result_init(struct result *result, const struct test *test, const struct options *options)
{
	static struct outcome nothing;

	*result = (struct result){ .test = test, .outcome = &nothing, .verdict = VERDICT_ERROR };
	test_name(test, &result->name);
	set_rerun(result, options);
}

void result_init_unplanned(struct result *result, const struct test *test,
			   const struct test *sample, const struct options *options)
{
	struct text *command = &result->rerun;
	struct name name;

	result_init(result, test, options);
	result->verdict = VERDICT_FAIL;
	result->unplanned = true;
	text_free(command);
	text_add(command, "v4l2-conform %s", options->certification ? "certify" : "run");
	if (sample) {
		test_name(sample, &name);
		text_add(command, " -t %s", shell_word(name.text));
	}
	if (options->profile)
		text_add(command, " --profile %s", shell_word(options->profile));
	if (options->log_since)
		text_add(command, " --log-since %s", shell_word(options->log_since));
	add_allowed(command, options->allowed);
	if (options->setup)
		text_add(command, " --setup %s", shell_word(options->setup));
	if (options->all)
		text_add(command, " --all");
	for (size_t i = 0; i < options->path_count; i++)
		text_add(command, " %s%s", options->paths[i][0] == '-' ? "./" : "",
			 shell_word(options->paths[i]));
}

void result_judge(struct result *result, const struct test *test, const struct attempt *attempt,
		  const struct options *options)
{
	result_init(result, test, options);
	result->outcome = attempt->outcome;
	result->duration_ns = attempt->duration_ns;
	result->verdict = judge(result, attempt, options);
}

void result_overrule(struct result *result, const char *reason)
{
	result->verdict = VERDICT_ERROR;
	text_free(&result->reason);
	text_add(&result->reason, "%s", reason);
}

void result_blame(struct result *result, enum verdict verdict, const char *reason)
{
	if (result->verdict != VERDICT_TIMEOUT && result->verdict != VERDICT_CRASH) {
		result->verdict = verdict;
		text_free(&result->reason);
	}
	text_add(&result->reason, "%s%s", result->reason.length ? "; " : "", reason);
}

void result_blame_disconnect(struct result *result, const char *how)
{
	result_blame(result, VERDICT_FAIL, tmpf(DISCONNECTED "%s", how));
}

/* By its text, which is all that a journal keeps. */
bool result_is_disconnect(const struct result *result)
{
	return strstr(text_get(&result->reason), DISCONNECTED);
}

void result_interrupt(struct result *result)
{
	result_overrule(result, "the run was interrupted");
	result->unfinished = true;
}

void result_decode_trace(struct result *result)
{
	const struct trace *trace = &result->outcome->trace;

	if (result->verdict == VERDICT_PASS || result->verdict == VERDICT_SKIP)
		return;
	for (unsigned int i = 0; i < trace_length(trace); i++)
		text_add(&result->trace, "%s\n", trace_line(trace_at(trace, i)));
}

void result_free(struct result *result)
{
	text_free(&result->trace);
	text_free(&result->stack);
	text_free(&result->kernel_log);
	text_free(&result->reason);
	text_free(&result->unrestored);
	text_free(&result->rerun);
}

const char *verdict_name(enum verdict verdict)
{
	static const char *const names[] = {
		[VERDICT_PASS] = "pass",   [VERDICT_SKIP] = "skip",	  [VERDICT_WARN] = "warn",
		[VERDICT_FAIL] = "fail",   [VERDICT_TIMEOUT] = "timeout", [VERDICT_CRASH] = "crash",
		[VERDICT_ERROR] = "error",
	};

	return names[verdict];
}

bool verdict_blames_driver(enum verdict verdict)
{
	return verdict != VERDICT_PASS && verdict != VERDICT_SKIP && verdict != VERDICT_ERROR;
}

enum standing result_standing(const struct result *result)
{
	switch (result->verdict) {
	case VERDICT_PASS:
		return result->expected ? STANDING_UNEXPECTED_PASS : STANDING_PASSED;
	case VERDICT_SKIP:
		return STANDING_SKIPPED;
	case VERDICT_ERROR:
		return STANDING_ERROR;
	case VERDICT_WARN:
		return result->expected ? STANDING_EXPECTED_FAILURE : STANDING_WARNED;
	default:
		return result->expected ? STANDING_EXPECTED_FAILURE : STANDING_FAILED;
	}
}

const char *result_headline(const struct result *result)
{
	if (result_standing(result) == STANDING_UNEXPECTED_PASS)
		return tmpf("passed, but --expect lists it as failing: %s", result->expected);
	if (result->expected)
		return tmpf("expected failure: %s", result->expected);
	if (!result->reason.length && result->outcome->finding_count)
		return CLEAN(result->outcome->findings[0]);
	return tmpf("%s", text_get(&result->reason));
}

static size_t judged(const struct summary *summary)
{
	return summary->done - summary->counts[STANDING_SKIPPED] - summary->counts[STANDING_ERROR];
}

enum status summary_status(const struct summary *summary)
{
	if (summary->counts[STANDING_FAILED] || summary->counts[STANDING_UNEXPECTED_PASS] ||
	    summary->stale_count)
		return STATUS_FAILED;
	if (summary->counts[STANDING_ERROR] || summary->stopped)
		return STATUS_TROUBLE;
	if (!judged(summary))
		return STATUS_NOTHING_JUDGED;
	if (summary->certificate && summary->certificate->verdict != CERTIFICATE_PASS)
		return STATUS_TROUBLE;
	return STATUS_OK;
}

static void add_count(struct text *line, size_t count, const char *one, const char *many)
{
	if (count)
		text_add(line, ", %zu %s", count, count == 1 ? one : many);
}

const char *summary_line(const struct summary *summary)
{
	const size_t *counts = summary->counts;
	struct text line = { 0 };

	text_add(&line, "%zu passed, %zu failed", counts[STANDING_PASSED], counts[STANDING_FAILED]);
	add_count(&line, counts[STANDING_WARNED], "warning", "warnings");
	add_count(&line, counts[STANDING_EXPECTED_FAILURE], "expected failure",
		  "expected failures");
	add_count(&line, counts[STANDING_UNEXPECTED_PASS], "unexpected pass", "unexpected passes");
	add_count(&line, summary->stale_count, "stale expectation", "stale expectations");
	add_count(&line, counts[STANDING_ERROR], "error", "errors");
	add_count(&line, counts[STANDING_SKIPPED], "skipped", "skipped");
	add_count(&line, summary->planned - summary->done, "not run", "not run");
	if (summary->stopped)
		text_add(&line, ": %s", summary->stopped);
	else if (!judged(summary))
		text_add(&line, ": nothing was judged");
	return tmp_take(&line);
}
