// SPDX-License-Identifier: GPL-2.0-only
/* The signals that LAVA's test shell picks out of a board's console. */
#include "harness/runner/certify/certificate.h"
#include "harness/runner/output.h"
#include "harness/runner/quote.h"

static void put_case(FILE *file, const char *name, const char *result)
{
	fprintf(file, "<LAVA_SIGNAL_TESTCASE TEST_CASE_ID=%s RESULT=%s>\n", name, result);
}

static void put_log(FILE *file, const char *line)
{
	put_lava(file, line);
	fputc('\n', file);
}

static void lava_begin(struct output *output)
{
	fprintf(output->file, "v4l2-conform %s: %zu tests\n", CONFORM_VERSION,
		output->summary->planned);
}

static void lava_result(struct output *output, const struct result *result)
{
	static const char *const words[STANDING_COUNT] = {
		[STANDING_PASSED] = "pass",	     [STANDING_FAILED] = "fail",
		[STANDING_WARNED] = "pass",	     [STANDING_EXPECTED_FAILURE] = "skip",
		[STANDING_UNEXPECTED_PASS] = "fail", [STANDING_ERROR] = "unknown",
		[STANDING_SKIPPED] = "skip",
	};
	enum standing standing = result_standing(result);
	const char *name = result->name.text;
	FILE *file = output->file;

	/* A console is slow, so only what needs explaining gets a stretch of the log. */
	if (standing != STANDING_PASSED && standing != STANDING_SKIPPED) {
		fprintf(file, "<LAVA_SIGNAL_STARTTC %s>\n%s: %s (%s)\n", name, name,
			verdict_name(result->verdict), level_name(result->test->contract->level));
		result_explain(result, file, put_log);
		fprintf(file, "<LAVA_SIGNAL_ENDTC %s>\n", name);
	}
	put_case(file, name, words[standing]);
}

static void lava_end(struct output *output)
{
	const struct summary *summary = output->summary;

	for (size_t i = 0; i < summary->stale_count; i++)
		put_log(output->file, tmpf("stale: %s", summary->stale[i]));
	put_log(output->file, summary_line(summary));
	if (summary->certificate)
		certificate_explain(summary->certificate, output->file, put_log);
	/* LAVA ignores the exit status. This case stands for it. */
	put_case(output->file, "v4l2-conform",
		 summary_status(summary) == STATUS_OK ? "pass" : "fail");
}

const struct format lava_format = { .begin = lava_begin, .result = lava_result, .end = lava_end };
