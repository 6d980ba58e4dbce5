// SPDX-License-Identifier: GPL-2.0-only
/* For people: progress on a terminal, each failure in full, and one line at the end. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "harness/runner/output.h"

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

static void human_begin(struct output *output)
{
	const char *type = getenv("TERM"), *no_colour = getenv("NO_COLOR");
	struct terminal *terminal = zalloc(1, sizeof(*terminal));
	struct winsize size = { 0 };

	output->state = terminal;
	for (size_t i = 0; i < output->options->remark_count; i++)
		fprintf(output->file, "%s\n\n", printable(output->options->remarks[i]));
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
		tmpf("[%zu/%zu] %s", output->summary->done + 1, output->summary->planned,
		     name.text));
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

static void human_result(struct output *output, const struct result *result)
{
	enum standing standing = result_standing(result);
	bool verbose = output->options->verbose;

	if (standing == STANDING_PASSED || standing == STANDING_SKIPPED) {
		if (verbose)
			put_in_brief(output, result);
	} else if (standing == STANDING_EXPECTED_FAILURE && !verbose &&
		   !result->unrestored.length) {
		put_in_brief(output, result);
	} else {
		put_in_full(output, result);
	}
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
	free(output->state);
}

const struct format human_format = {
	.begin = human_begin,
	.starting = human_starting,
	.result = human_result,
	.end = human_end,
};
