/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The words of a profile. Each function that takes some moves *@rest past them, and is false with
 * the cause and the remedy in @why if they are not what it wants. Letter case does not matter.
 */
#ifndef HARNESS_RUNNER_CERTIFY_WORDS_H
#define HARNESS_RUNNER_CERTIFY_WORDS_H

#include "harness/base/trial.h"

#define MAX_TIME_MS (7 * 24 * 3600 * 1000)

/* @units has a BIT() for each enum unit that may be given. A count of frames needs no word. */
bool take_quantity(char **rest, unsigned int units, struct limit *quantity, struct text *why);
bool take_time(char **rest, unsigned int *time_ms, struct text *why);
bool take_integer(char **rest, long long least, long long most, long long *value, struct text *why);
/* BRIGHTNESS, V4L2_CID_BRIGHTNESS or 0x00980900 */
bool take_control(char **rest, __u32 *id, struct text *why);
/* It takes all that is left. */
bool take_filter(char **rest, struct mode_filter *filter, struct text *why);

/* Whether a word is @name, with '_' for '-' or not. */
bool word_is(const char *word, const char *name);

#endif
