// SPDX-License-Identifier: GPL-2.0-only
/* Finding the steps that repeat, with numbers that stay or count, and making loops of them. */
#include <stdlib.h>
#include <string.h>

#include "harness/reproduce/program/writer.h"

#define LONGEST_BODY 24
#define FEWEST_TURNS 3
#define TAB 8

/* Whether @third goes on as from @first to @second, for @turn of a loop that begins with @first. */
static bool continues(const char *first, const char *second, const char *third, long long turn)
{
	while (*first && *first == *second && *first == *third) {
		char *ends[3];
		long long start, step;

		if (*first != COUNTER_START) {
			first++, second++, third++;
			continue;
		}
		start = strtoll(first + 1, &ends[0], 10);
		step = strtoll(second + 1, &ends[1], 10) - start;
		if (strtoll(third + 1, &ends[2], 10) != start + turn * step || step < 0)
			return false;
		first = ends[0], second = ends[1], third = ends[2];
	}
	return !*first && !*second && !*third;
}

static size_t count_turns(char *const *steps, size_t count, size_t body)
{
	size_t matched = body;

	while (matched < count && 2 * body <= count &&
	       continues(steps[matched % body], steps[body + matched % body], steps[matched],
			 (long long)(matched / body)))
		matched++;
	return matched / body;
}

static void add_counter(struct text *line, long long start, long long step)
{
	if (!step)
		text_add(line, "%lld", start);
	else
		text_add(line, "%s%si", start ? tmpf("%lld + ", start) : "",
			 step > 1 ? tmpf("%lld * ", step) : "");
}

/* @step with its numbers filled in. @next is the same step one turn later. */
static const char *resolve(const char *step, const char *next)
{
	struct text text = { 0 };

	for (;;) {
		size_t plain = strcspn(step, (const char[]){ COUNTER_START, 0 });
		char *ends[2];
		long long start;

		text_add(&text, "%.*s", (int)plain, step);
		if (!step[plain])
			return tmp_take(&text);
		start = strtoll(step + plain + 1, &ends[0], 10);
		add_counter(&text, start, strtoll(next + plain + 1, &ends[1], 10) - start);
		step = ends[0] + 1;
		next = ends[1] + 1;
	}
}

/* The length of a statement of several lines that begins at @code, if it fits on one; or 0. */
static size_t join(struct text *line, const char *code, size_t room)
{
	const char *end = strstr(code, ";\n");

	if (!end || !strncmp(code, "if ", 3) || !memchr(code, '\n', end - code))
		return 0;
	for (const char *at = code; at <= end; at++)
		if (*at != '\t' && strncmp(at, ",\n}", 3) != 0)
			text_add(line, "%c", *at == '\n' ? ' ' : *at);
	return line->length <= room ? end + 2 - code : 0;
}

static void write_indented(struct text *text, const char *step, int depth)
{
	char *copy = copy_string(step);
	bool starts_statement = true;

	for (const char *code = copy; *code;) {
		struct text line = { 0 };
		size_t length = starts_statement ? join(&line, code, COLUMNS - depth * TAB) : 0;

		if (!length) {
			length = strcspn(code, "\n") + 1;
			text_free(&line);
			text_add(&line, "%.*s", (int)length - 1, code);
		}
		text_add(text, "%.*s%s\n", depth, "\t\t", text_get(&line));
		starts_statement = line.length && strchr(";/", line.data[line.length - 1]);
		code += length;
		text_free(&line);
	}
	free(copy);
}

const char *without_counters(const char *code)
{
	return resolve(code, code);
}

void write_folded(struct text *text, char *const *steps, size_t count)
{
	for (size_t at = 0; at < count;) {
		size_t body = 1, turns = 1;

		for (size_t length = 1; length <= LONGEST_BODY; length++) {
			size_t found = count_turns(steps + at, count - at, length);

			if (found >= FEWEST_TURNS && found * length > turns * body)
				body = length, turns = found;
		}
		if (at &&
		    (turns > 1 || strchr(steps[at], '\n')[1] || strchr(steps[at - 1], '\n')[1]))
			text_add(text, "\n");
		if (turns > 1)
			text_add(text, "\tfor (int i = 0; i < %zu; i++) {\n", turns);
		for (size_t i = at; i < at + body; i++)
			write_indented(text, resolve(steps[i], steps[turns > 1 ? i + body : i]),
				       turns > 1 ? 2 : 1);
		if (turns > 1)
			text_add(text, "\t}\n");
		at += body * turns;
	}
}
