// SPDX-License-Identifier: GPL-2.0-only
/* The subset of TAP 13 that both prove and the kernel's kunit.py read correctly. */
#include "harness/runner/certify/certificate.h"
#include "harness/runner/output.h"
#include "harness/runner/quote.h"

static void tap_begin(struct output *output)
{
	fprintf(output->file, "TAP version 13\n1..%zu\n",
		output->summary->planned + output->summary->audited);
}

/* The lines are indented, so that none can be taken for kunit.py's "# Subtest:". */
static void put_diagnostic(FILE *file, const char *line)
{
	fprintf(file, "# %s\n", line);
}

static void tap_result(struct output *output, const struct result *result)
{
	static const struct {
		const char *status;
		const char *directive;
	} forms[STANDING_COUNT] = {
		[STANDING_PASSED] = { "ok", NULL },
		[STANDING_FAILED] = { "not ok", NULL },
		[STANDING_WARNED] = { "ok", "WARN" },
		/* kunit.py counts "not ok # TODO" as a failure, and "ok # XFAIL" as a pass. */
		[STANDING_EXPECTED_FAILURE] = { "ok", "SKIP" },
		[STANDING_UNEXPECTED_PASS] = { "not ok", NULL },
		[STANDING_ERROR] = { "not ok", "ERROR" },
		[STANDING_SKIPPED] = { "ok", "SKIP" },
	};
	enum standing standing = result_standing(result);
	FILE *file = output->file;

	if (standing != STANDING_PASSED && standing != STANDING_SKIPPED) {
		fprintf(file, "# %s: %s (%s)\n", result->name.text, verdict_name(result->verdict),
			level_name(result->test->contract->level));
		result_explain(result, file, put_diagnostic);
	}
	if (result->unplanned)
		return;
	fprintf(file, "%s %zu %s", forms[standing].status, output->written, result->name.text);
	if (forms[standing].directive) {
		fprintf(file, " # %s ", forms[standing].directive);
		put_tap(file, result_headline(result));
	}
	fputc('\n', file);
}

/* Their number was not known when the plan was written, so one test stands for them all. */
static void put_incidents(FILE *file, const struct summary *summary)
{
	bool all_expected = summary->unplanned && !summary->unplanned_failures;

	fprintf(file, "%s %zu " INCIDENT_DEVICE ".run.nothing_else_reported%s\n",
		summary->unplanned_failures ? "not ok" : "ok", summary->planned + 1,
		all_expected ? " # SKIP expected failure" : "");
}

static void tap_end(struct output *output)
{
	const struct summary *summary = output->summary;

	if (summary->audited && !summary->stopped)
		put_incidents(output->file, summary);
	for (size_t i = 0; i < summary->stale_count; i++)
		fprintf(output->file, "# stale: %s\n", summary->stale[i]);
	fprintf(output->file, "# %s\n", summary_line(summary));
	if (summary->certificate)
		certificate_explain(summary->certificate, output->file, put_diagnostic);
	/* After the plan, this is the only way that is left to fail the run. */
	if (summary->stopped || summary->stale_count)
		fprintf(output->file, "Bail out! %s\n",
			summary->stopped ? summary->stopped : "the expectations are out of date");
	else if (certificate_is_incomplete(summary))
		fputs("Bail out! the certification is incomplete\n", output->file);
}

const struct format tap_format = {
	.pace = PACE_ORDERED,
	.begin = tap_begin,
	.result = tap_result,
	.end = tap_end,
};
