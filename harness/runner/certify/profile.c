// SPDX-License-Identifier: GPL-2.0-only
/* Finding a profile, and reading its lines and those of the files that it includes. */
#include "harness/runner/certify/profile.h"

#include <ctype.h>
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "harness/runner/certify/words.h"
#include "harness/runner/textfile.h"

#define EXTENSION ".txt"
#define DEFAULT_SETTLE_MS 500
#define DEFAULT_MEASURE_MS 3000

struct reader {
	struct profile *profile;
	const char *shipped;
	struct text *problem;
	unsigned int files, rules;
};

/* A file that is being read. */
struct source {
	const char *path;
	struct stat identity;
	unsigned int line;
	const struct source *includer;
};

static bool read_file(struct reader *reader, const char *path, const struct source *includer,
		      struct text *why);

static bool is_file(const char *path)
{
	struct stat status;

	return !stat(path, &status) && !S_ISDIR(status.st_mode);
}

static void add_shipped_names(const char *folder, struct text *why)
{
	struct dirent **entries = NULL;
	int count = scandir(folder, &entries, NULL, alphasort), named = 0;

	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name, *dot = strrchr(name, '.');

		if (dot && !strcmp(dot, EXTENSION))
			text_add(why, "%s%s", named++ ? ", " : " Name a file, or one of: ",
				 tmp_clean(name, dot - name));
		free(entries[i]);
	}
	free(entries);
	text_add(why, "%s", named ? "." : " None is installed: copy the whole installed tree.");
}

/* The path of a file, which is @beside, or else of a shipped profile. Free it. NULL if neither. */
static char *locate(const char *name, const char *beside, const char *shipped, struct text *why)
{
	char *path;

	if (strchr(name, '/') || is_file(beside))
		return copy_string(beside);
	path = copy_string(tmpf("%s/%s" EXTENSION, shipped, name));
	for (char *letter = path + strlen(shipped); *letter; letter++)
		*letter = (char)tolower(*letter);
	if (is_file(path))
		return path;
	free(path);
	refuse(why, "there is no profile '%s'.", excerpt(printable(name)));
	add_shipped_names(shipped, why);
	return NULL;
}

/* NOLINTBEGIN(misc-no-recursion): PROFILE_MAX_FILES bounds the depth */
static bool read_include(struct reader *reader, const struct source *source, const char *name,
			 struct text *why)
{
	const char *slash = strrchr(source->path, '/');
	int folder = slash && *name != '/' ? (int)(slash + 1 - source->path) : 0;
	char *path;
	bool ok;

	if (!*name)
		return refuse(why,
			      "the name is missing. Write 'include general' or 'include FILE'.");
	path = locate(name, tmpf("%.*s%s", folder, source->path, name), reader->shipped, why);
	ok = path && read_file(reader, path, source, why);
	free(path);
	return ok;
}

static const char *place_of(const struct source *source)
{
	return tmpf("%s:%u", printable(source->path), source->line);
}

static bool read_line(struct reader *reader, const struct source *source, char *line,
		      struct text *why)
{
	struct profile *profile = reader->profile;
	const char *keyword;

	line = tidy_spaces(line, false);
	if (!*line || *line == '#')
		return true;
	if (strcmp(printable(line), line) != 0)
		return refuse(why, "this line is not text. Save the file as UTF-8.");
	keyword = take_word(&line);
	if (word_is(keyword, "include"))
		return read_include(reader, source, without_comment(line), why);
	if (word_is(keyword, "title")) {
		/* A profile that builds on another must not pass for it. */
		if (!source->includer) {
			free(profile->title);
			profile->title = copy_string(tidy_spaces(without_comment(line), true));
		}
		return true;
	}
	if (++reader->rules > PROFILE_MAX_RULES)
		return refuse(why, "there are more than %d rules. Use ranges and wildcards.",
			      PROFILE_MAX_RULES);
	return profile_take_rule(profile, keyword, line, place_of(source), why);
}

static bool may_read(struct reader *reader, const struct source *source, struct text *why)
{
	for (const struct source *outer = source->includer; outer; outer = outer->includer)
		if (outer->identity.st_ino == source->identity.st_ino &&
		    outer->identity.st_dev == source->identity.st_dev)
			return refuse(why, "%s includes itself. Remove this line.",
				      printable(source->path));
	return ++reader->files <= PROFILE_MAX_FILES ||
	       refuse(why, "there are more than %d files. Join some.", PROFILE_MAX_FILES);
}

/* A mistake within the file goes to the reader's problem, and one about the file to @why. */
static bool read_file(struct reader *reader, const char *path, const struct source *includer,
		      struct text *why)
{
	struct source source = { .path = path, .includer = includer };
	struct text mistake = { 0 };
	char *text, *rest;
	bool ok;

	stat(path, &source.identity);
	rest = text = may_read(reader, &source, why) ? textfile_read(path, why) : NULL;
	for (ok = text; ok && rest;) {
		source.line++;
		ok = read_line(reader, &source, strsep(&rest, "\n"), &mistake);
	}
	if (mistake.length)
		refuse(reader->problem, "%s: %s", place_of(&source), text_get(&mistake));
	text_free(&mistake);
	free(text);
	return ok;
}
/* NOLINTEND(misc-no-recursion) */

static char *name_of(const char *path)
{
	const char *name = basename(path), *dot = strrchr(name, '.');

	return copy_string(
		tmp_clean(name, dot && dot > name ? (size_t)(dot - name) : strlen(name)));
}

bool profile_load(struct profile *profile, const char *name, const char *shipped,
		  struct text *problem)
{
	struct reader reader = { .profile = profile, .shipped = shipped, .problem = problem };
	struct text why = { 0 };
	bool ok;

	*profile = (struct profile){ .title = copy_string(""),
				     .terms.settle_ms = DEFAULT_SETTLE_MS,
				     .terms.measure_ms = DEFAULT_MEASURE_MS };
	profile->path = locate(name ?: DEFAULT_PROFILE, name ?: "", shipped, &why);
	ok = profile->path && read_file(&reader, profile->path, NULL, &why);
	if (ok && !reader.rules)
		ok = refuse(&why, "%s has no rules. Start it with 'include " DEFAULT_PROFILE "'.",
			    printable(profile->path));
	if (why.length)
		refuse(problem, "--profile: %s", tmp_take(&why));
	if (ok) {
		profile->name = name_of(profile->path);
		profile->shipped = !name || strcmp(profile->path, name) != 0;
	}
	return ok;
}

void profile_free(struct profile *profile)
{
	free(profile->name);
	free(profile->path);
	free(profile->title);
	free(profile->scope.items);
	free(profile->excluded.items);
	free(profile->required.items);
	free(profile->controls);
	expect_free(&profile->waivers);
	*profile = (struct profile){ 0 };
}
