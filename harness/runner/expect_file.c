// SPDX-License-Identifier: GPL-2.0-only
/* Reading the file of --expect. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "harness/runner/expect.h"
#include "harness/runner/textfile.h"

#define SYNTAX "Write 'fail PATTERN REASON', 'flaky PATTERN REASON' or 'include FILE'."
#define PATTERN_CHARACTERS "abcdefghijklmnopqrstuvwxyz0123456789_-.*?[]!^"

struct reader {
	struct expectations *list;
	struct text *problem;
	unsigned int files;
};

/* A file that is being read. */
struct source {
	const char *path;
	/* NULL for a pipe. */
	char *real_path;
	unsigned int line;
	const struct source *includer;
};

static bool read_file(struct reader *reader, const char *path, const struct source *includer);

static const char *place_of(const struct source *source)
{
	return tmpf("%s:%u", printable(source->path), source->line);
}

static bool mistake(struct reader *reader, const struct source *source, const char *what)
{
	return refuse(reader->problem, "%s: %s", place_of(source), what);
}

bool expect_add(struct expectations *list, bool flaky, char *rest, const char *place,
		struct text *why)
{
	const char *glob = take_word(&rest);
	/* A reason may be written as a comment. */
	const char *reason = tidy_spaces(rest + strspn(rest, " #"), true);
	struct expectation *entry;

	if (!*glob || *glob == '#')
		return refuse(
			why,
			"the pattern is missing. Name the tests, then say what the defect is.");
	if (glob[strspn(glob, PATTERN_CHARACTERS)] || strlen(glob) >= NAME_SIZE)
		return refuse(
			why,
			"'%s' cannot match a test. Names have only a-z, 0-9, '_', '-' and '.'.",
			excerpt(glob));
	if (!*reason)
		return refuse(why,
			      "the reason is missing. After the pattern, say what the defect is.");
	if (list->count == EXPECT_MAX_ENTRIES)
		return refuse(why, "there are more than %d entries. Use wildcards.",
			      EXPECT_MAX_ENTRIES);

	entry = APPEND(list->items, list->count);
	pattern_init(&entry->pattern, glob);
	entry->flaky = flaky;
	entry->reason = copy_string(reason);
	entry->place = copy_string(place);
	return true;
}

static bool read_entry(struct reader *reader, const struct source *source, bool flaky, char *rest)
{
	struct text why = { 0 };

	return expect_add(reader->list, flaky, rest, place_of(source), &why) ||
	       mistake(reader, source, tmp_take(&why));
}

/* NOLINTBEGIN(misc-no-recursion): EXPECT_MAX_FILES bounds the depth */
static bool read_include(struct reader *reader, const struct source *source, char *rest)
{
	const char *slash = strrchr(source->path, '/'), *name = without_comment(rest);
	struct text path = { 0 };
	bool ok;

	if (!*name)
		return mistake(reader, source, "the file name is missing. " SYNTAX);
	if (slash && *name != '/')
		text_add(&path, "%.*s/", (int)(slash - source->path), source->path);
	text_add(&path, "%s", name);
	ok = read_file(reader, text_get(&path), source);
	text_free(&path);
	return ok;
}

static bool read_line(struct reader *reader, const struct source *source, char *line)
{
	const char *keyword;

	line = tidy_spaces(line, false);
	if (!*line || *line == '#')
		return true;
	if (strcmp(printable(line), line) != 0)
		return mistake(reader, source, "this line is not text. Save the file as UTF-8.");

	keyword = take_word(&line);
	if (!strcasecmp(keyword, "fail"))
		return read_entry(reader, source, false, line);
	if (!strcasecmp(keyword, "flaky"))
		return read_entry(reader, source, true, line);
	if (!strcasecmp(keyword, "include"))
		return read_include(reader, source, line);
	return mistake(reader, source, tmpf("'%s' is not a keyword. " SYNTAX, excerpt(keyword)));
}

static bool may_include(struct reader *reader, const struct source *source)
{
	for (const struct source *outer = source->includer; outer; outer = outer->includer)
		if (source->real_path && outer->real_path &&
		    !strcmp(source->real_path, outer->real_path))
			return mistake(reader, source->includer,
				       tmpf("%s includes itself. Remove this line.",
					    printable(source->path)));
	if (++reader->files > EXPECT_MAX_FILES && source->includer)
		return mistake(reader, source->includer,
			       tmpf("there are more than %d files. Join some.", EXPECT_MAX_FILES));
	return true;
}

static bool read_lines(struct reader *reader, struct source *source)
{
	struct text why = { 0 };
	char *text = textfile_read(source->path, &why), *rest = text;
	bool ok = text;

	if (!text && source->includer)
		mistake(reader, source->includer, tmp_take(&why));
	else if (!text)
		refuse(reader->problem, "--expect: %s", tmp_take(&why));
	while (ok && rest) {
		source->line++;
		ok = read_line(reader, source, strsep(&rest, "\n"));
	}
	free(text);
	return ok;
}

static bool read_file(struct reader *reader, const char *path, const struct source *includer)
{
	struct source source = { path, realpath(path, NULL), 0, includer };
	bool ok = may_include(reader, &source) && read_lines(reader, &source);

	free(source.real_path);
	return ok;
}
/* NOLINTEND(misc-no-recursion) */

bool expect_load(struct expectations *list, const char *path, struct text *problem)
{
	struct reader reader = { .list = list, .problem = problem };

	return read_file(&reader, path, NULL);
}

void expect_free(struct expectations *list)
{
	for (size_t i = 0; i < list->count; i++) {
		pattern_free(&list->items[i].pattern);
		free(list->items[i].reason);
		free(list->items[i].place);
	}
	free(list->items);
	*list = (struct expectations){ 0 };
}
