/* SPDX-License-Identifier: GPL-2.0-only */
/* Building strings, and making a driver's bytes safe to print. */
#ifndef HARNESS_BASE_TEXT_H
#define HARNESS_BASE_TEXT_H

#include <stdarg.h>

#include "harness/base/util.h"

/* A string that grows. It starts as { 0 }. */
struct text {
	char *data;
	size_t length;
};

void text_add(struct text *text, const char *fmt, ...) PRINTF(2, 3);
void text_vadd(struct text *text, const char *fmt, va_list args) PRINTF(2, 0);
/* Never NULL. */
const char *text_get(const struct text *text);
void text_free(struct text *text);

/*
 * Adds up to @size @bytes, stopping at a NUL, as one line of valid UTF-8. Control characters
 * and bytes that are not UTF-8 become \xNN. Cleaning twice changes nothing more.
 */
void text_add_clean(struct text *text, const void *bytes, size_t size);

/* The same into a fixed buffer, cut between characters if it does not fit. */
void clean_copy(char *to, size_t to_size, const void *bytes, size_t size);

/* Lower-case letters and digits, with one '-' for each run of anything else. */
void slug_copy(char *to, size_t to_size, const char *name);

/* For the arguments of a message. A result lasts until 32 more have been made. */
const char *tmpf(const char *fmt, ...) PRINTF(1, 2);
const char *tmp_clean(const void *bytes, size_t size);
/* Takes over @text, and leaves it empty. */
const char *tmp_take(struct text *text);

/* The line at *@rest without its newline, as a tmpf() string, or NULL at the end. Moves past it. */
const char *next_line(const char **rest);

/* NOLINTBEGIN(bugprone-macro-parentheses): @line is a declarator */
#define FOR_EACH_TEXT_LINE(line, string) \
	for (const char *line##_rest = (string), *line; (line = next_line(&line##_rest));)
/* NOLINTEND(bugprone-macro-parentheses) */

/* A character array that a driver filled, terminated or not. */
#define CLEAN(array) tmp_clean(array, sizeof(array))

/* "EINVAL", or "success" for 0. */
const char *errno_name(int err);

#endif
