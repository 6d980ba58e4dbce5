/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading a text file that a person wrote, with whatever editor. */
#ifndef HARNESS_RUNNER_TEXTFILE_H
#define HARNESS_RUNNER_TEXTFILE_H

#include "harness/base/text.h"

#define TEXTFILE_MAX_SIZE (1 << 20)

/*
 * Turns UTF-8, UTF-16 or UTF-32 into UTF-8, with "\n" for each kind of line end and " " for each
 * kind of space, and without byte-order marks. What is not text becomes a byte that is not clean,
 * for the caller to refuse with its line. Free the result.
 */
char *textfile_decode(const uint8_t *bytes, size_t size);

/* The same for a file. NULL if it cannot be read: @problem then has the cause. */
char *textfile_read(const char *path, struct text *problem);

/* The rest are for a line of such text. They change it in place. */

/* Drops the spaces at both ends and, with @squeeze, makes each run of them within a single one. */
char *tidy_spaces(char *text, bool squeeze);
/* Also drops a word that starts with '#', and all after it. */
char *without_comment(char *text);
/* The next word, or "". Moves *@rest past it. */
char *take_word(char **rest);
/* The start of a word that may be long, cut between characters, as a tmpf() string. */
const char *excerpt(const char *word);

#endif
