/* SPDX-License-Identifier: GPL-2.0-only */
/* Keeping text as text in each syntax that the runner writes. Any bytes may be passed. */
#ifndef HARNESS_RUNNER_QUOTE_H
#define HARNESS_RUNNER_QUOTE_H

#include <stdio.h>

/* With its quotes. NULL becomes null. */
void put_json(FILE *file, const char *string);
/* A comma, then "key":"string". */
void put_json_member(FILE *file, const char *key, const char *string);

/* For the content of an element, or an attribute in double quotes. */
void put_xml(FILE *file, const char *string);

/* For the rest of a result line, where a '#' would start a directive. */
void put_tap(FILE *file, const char *string);

/* For a log in which LAVA takes any "<LAVA_..." for a signal. */
void put_lava(FILE *file, const char *string);

/* One word of a shell command, on one line, as a tmpf() string. */
const char *shell_word(const char *string);

#endif
