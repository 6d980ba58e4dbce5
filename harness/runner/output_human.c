// SPDX-License-Identifier: GPL-2.0-only
/* For people: progress on a terminal, each failure in full, and one line at the end. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "harness/runner/certify/certification.h"
#include "harness/runner/output.h"
#include "harness/runner/quote.h"

#define RED "\033[1;31m"
#define GREEN "\033[32m"
#define YELLOW "\033[1;33m"
#define PLAIN "\033[0m"
#define ERASE_LINE "\r\033[K"

struct terminal {
	bool colour;
	/* 0 if there is no terminal to show progress on. */
	int columns;
};

static void put_plan(struct output *output, const struct certification *certification)
{
	const struct profile *profile = &certification->profile;

	fprintf(output->file, "Certifying %s (%s, %s) under the profile %s.\n%s\n",
		certification->device->card, certification->device->driver,
		certification->device->path,
		*profile->title ? tmpf("%s (%s)", profile->name, profile->title) : profile->name,
		text_get(&certification->scope));
	fprintf(output->file, "%zu tests of contracts, then %zu of the profile: %s.\n%s\n",
		output->summary->planned - certification->errands_planned,
		certification->errands_planned,
		certification_time_left(certification, output->summary),
		output->options->results ?
			"" :
			"Without --results DIR there is no report, and nothing to --resume.\n");
}

/* "[12/40]" or, of a certification, "[12/40, about 3 min left]". */
static const char *progress(const struct output *output, size_t number)
{
	const struct certification *certification = output->options->certification;
	const struct summary *summary = output->summary;

	if (!certification)
		return tmpf("[%zu/%zu]", number, summary->planned);
	return tmpf("[%zu/%zu, %s left]", number, summary->planned,
		    certification_time_left(certification, summary));
}

static void human_begin(struct output *output)
{
	const char *type = getenv("TERM"), *no_colour = getenv("NO_COLOR");
	struct terminal *terminal = zalloc(1, sizeof(*terminal));
	struct winsize size = { 0 };

	output->state = terminal;
	for (size_t i = 0; i < output->options->remark_count; i++)
		fprintf(output->file, "%s\n\n", printable(output->options->remarks[i]));
	if (output->options->certification)
		put_plan(output, output->options->certification);
	if (!isatty(fileno(output->file)) || (type && !strcmp(type, "dumb")))
		return;
	ioctl(fileno(output->file), TIOCGWINSZ, &size);
	terminal->columns = size.ws_col ? size.ws_col : 80;
	terminal->colour = !no_colour || !*no_colour;
}

static void human_starting(struct output *output, const struct test *test)
{
	const struct terminal *terminal = output->state;
	struct name name;

	if (!terminal->columns)
		return;
	test_name(test, &name);
	fprintf(output->file, ERASE_LINE "%.*s", terminal->columns - 1,
		tmpf("%s %s", progress(output, output->summary->done + 1), name.text));
	fflush(output->file);
}

/* Starts a line in place of the progress. */
static void put_label(struct output *output, const char *colour, const char *label)
{
	const struct terminal *terminal = output->state;

	fprintf(output->file, "%s%s%s%s", terminal->columns ? ERASE_LINE : "",
		terminal->colour ? colour : "", label, terminal->colour ? PLAIN : "");
}

static void put_verdict(struct output *output, const struct result *result)
{
	static const char *const colours[STANDING_COUNT] = {
		[STANDING_PASSED] = GREEN,	  [STANDING_FAILED] = RED,
		[STANDING_WARNED] = YELLOW,	  [STANDING_EXPECTED_FAILURE] = PLAIN,
		[STANDING_UNEXPECTED_PASS] = RED, [STANDING_ERROR] = YELLOW,
		[STANDING_SKIPPED] = PLAIN,
	};
	const char *verdict = verdict_name(result->verdict);
	char label[16] = "";

	if (result->expected)
		verdict = result->verdict == VERDICT_PASS ? "xpass" : "xfail";
	for (size_t i = 0; verdict[i]; i++)
		label[i] = (char)toupper(verdict[i]);
	put_label(output, colours[result_standing(result)], label);
	fprintf(output->file, "  %s", result->name.text);
}

static void put_line(FILE *file, const char *line)
{
	fprintf(file, "%s\n", line);
}

static void put_in_full(struct output *output, const struct result *result)
{
	put_verdict(output, result);
	fprintf(output->file, "  (%s)\n", level_name(result->test->contract->level));
	result_explain(result, output->file, put_line);
	fputc('\n', output->file);
}

static void put_in_brief(struct output *output, const struct result *result)
{
	const char *headline = result_headline(result);

	put_verdict(output, result);
	fprintf(output->file, *headline ? "  (%s)\n" : "%s\n", headline);
	for (unsigned int i = 0; i < MIN(result->outcome->note_count, MAX_NOTES); i++)
		fprintf(output->file, "  note   %s\n", CLEAN(result->outcome->notes[i]));
}

/* These take long enough to be worth a line each, which is also the progress in a log. */
static void put_errand(struct output *output, const struct result *result)
{
	const struct terminal *terminal = output->state;
	const struct outcome *outcome = result->outcome;

	put_verdict(output, result);
	if (result->reason.length || outcome->note_count)
		fprintf(output->file, "  (%s)",
			result->reason.length ? text_get(&result->reason) :
						CLEAN(outcome->notes[0]));
	if (!terminal->columns)
		fprintf(output->file, "  %s", progress(output, output->summary->done));
	fputc('\n', output->file);
}

static void human_result(struct output *output, const struct result *result)
{
	enum standing standing = result_standing(result);
	bool verbose = output->options->verbose;

	if (standing == STANDING_PASSED || standing == STANDING_SKIPPED) {
		if (verbose)
			put_in_brief(output, result);
		else if (result->test->errand)
			put_errand(output, result);
	} else if (standing == STANDING_EXPECTED_FAILURE && !verbose &&
		   !result->unrestored.length) {
		/* A certificate ends with its waivers. */
		if (!output->summary->certificate)
			put_in_brief(output, result);
	} else {
		put_in_full(output, result);
	}
}

static void put_certificate(struct output *output, const struct certificate *certificate)
{
	static const char *const labels[] = { [CERTIFICATE_INCOMPLETE] = "INCOMPLETE",
					      [CERTIFICATE_FAIL] = "FAIL",
					      [CERTIFICATE_PASS] = "PASS" };
	const struct options *options = output->options;

	fputc('\n', output->file);
	put_label(output, certificate->verdict == CERTIFICATE_PASS ? GREEN : RED,
		  tmpf("Verdict: %s", labels[certificate->verdict]));
	fprintf(output->file, " under the profile %s\n", options->certification->profile.name);
	FOR_EACH_TEXT_LINE(line, text_get(&certificate->reasons))
		fprintf(output->file, "  %s\n", line);
	if (options->results && output->summary->stopped)
		fputs("To go on, give the same command with --resume.\n", output->file);
	else if (options->results)
		fprintf(output->file, "For the report: v4l2-conform-report html %s\n",
			shell_word(options->results));
}

static void human_end(struct output *output)
{
	const struct summary *summary = output->summary;

	for (size_t i = 0; i < summary->stale_count; i++) {
		put_label(output, RED, "STALE");
		fprintf(output->file, "  %s\n", summary->stale[i]);
	}
	put_label(output, summary_status(summary) ? RED : GREEN, summary_line(summary));
	fprintf(output->file, " (%.1f s)\n", (double)summary->duration_ns / 1e9);
	if (summary->certificate)
		put_certificate(output, summary->certificate);
	free(output->state);
}

const struct format human_format = {
	.begin = human_begin,
	.starting = human_starting,
	.result = human_result,
	.end = human_end,
};
