// SPDX-License-Identifier: GPL-2.0-only
/* JUnit XML. Its counts come first, so the cases wait in a scratch file until the run ends. */
#include <errno.h>

#include "harness/runner/certify/certificate.h"
#include "harness/runner/files.h"
#include "harness/runner/output.h"
#include "harness/runner/quote.h"

static void junit_begin(struct output *output)
{
	output->state = scratch_file();
	if (!output->state)
		output->err = errno;
}

static void put_line(FILE *file, const char *line)
{
	put_xml(file, line);
	fputc('\n', file);
}

static void open_case(FILE *file, const char *class, const char *name, uint64_t duration_ns)
{
	fputs("<testcase classname=\"", file);
	put_xml(file, class);
	fputs("\" name=\"", file);
	put_xml(file, name);
	fprintf(file, "\" time=\"%.3f\">", (double)duration_ns / 1e9);
}

/* Jenkins shows the message and GitLab the body, so both have the reason. */
static void open_element(FILE *file, const char *element, const char *type, const char *message)
{
	fprintf(file, "<%s type=\"%s\" message=\"", element, type);
	put_xml(file, message);
	fputs("\">", file);
}

static void junit_result(struct output *output, const struct result *result)
{
	static const char *const elements[STANDING_COUNT] = {
		[STANDING_FAILED] = "failure",		[STANDING_EXPECTED_FAILURE] = "skipped",
		[STANDING_UNEXPECTED_PASS] = "failure", [STANDING_ERROR] = "error",
		[STANDING_SKIPPED] = "skipped",
	};
	FILE *file = output->state;
	enum standing standing = result_standing(result);
	const struct name *name = &result->name;
	const char *element = elements[standing];

	open_case(file, tmpf("%.*s", (int)name->suite_end, name->text),
		  name->text + name->suite_end + 1, result->duration_ns);
	if (element) {
		open_element(file, element, verdict_name(result->verdict), result_headline(result));
		if (standing == STANDING_SKIPPED)
			put_xml(file, result_headline(result));
		else
			result_explain(result, file, put_line);
		fprintf(file, "</%s>", element);
	} else if (standing == STANDING_WARNED) {
		fputs("<system-out>warn\n", file);
		result_explain(result, file, put_line);
		fputs("</system-out>", file);
	}
	fputs("</testcase>\n", file);
}

/* Something that is wrong with the run as a whole, and must not look like success. */
static void put_run_case(FILE *file, const char *element, const char *name, const char *message)
{
	open_case(file, "v4l2-conform", name, 0);
	open_element(file, element, "run", message);
	put_xml(file, message);
	fprintf(file, "</%s></testcase>\n", element);
}

static void copy_cases(struct output *output, FILE *cases)
{
	char block[16384];
	size_t size;

	if (fflush(cases) || ferror(cases))
		output->err = ENOSPC;
	rewind(cases);
	while ((size = fread(block, 1, sizeof(block), cases)))
		fwrite(block, 1, size, output->file);
	fclose(cases);
}

static void junit_end(struct output *output)
{
	const struct summary *summary = output->summary;
	size_t stopped = summary->stopped || certificate_is_incomplete(summary);
	const size_t *counts = summary->counts;
	FILE *cases = output->state;

	if (!cases)
		return;
	for (size_t i = 0; i < summary->stale_count; i++)
		put_run_case(cases, "failure", tmpf("stale_expectation.%zu", i + 1),
			     summary->stale[i]);
	if (summary->stopped)
		put_run_case(cases, "error", "complete_run", summary_line(summary));
	else if (stopped)
		put_run_case(cases, "error", "complete_run",
			     certificate_headline(summary->certificate));

	fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n", output->file);
	fprintf(output->file,
		"<testsuite name=\"v4l2-conform\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\" time=\"%.3f\">\n",
		summary->done + summary->unplanned + summary->stale_count + stopped,
		counts[STANDING_FAILED] + counts[STANDING_UNEXPECTED_PASS] + summary->stale_count,
		counts[STANDING_ERROR] + stopped,
		counts[STANDING_SKIPPED] + counts[STANDING_EXPECTED_FAILURE],
		(double)summary->duration_ns / 1e9);
	copy_cases(output, cases);
	fputs("</testsuite>\n</testsuites>\n", output->file);
}

const struct format junit_format = {
	.pace = PACE_ORDERED,
	.begin = junit_begin,
	.result = junit_result,
	.end = junit_end,
};
