/* SPDX-License-Identifier: GPL-2.0-only */
/* The seed of the tests that make random choices. It reaches a suite through the environment. */
#ifndef HARNESS_BASE_SEED_H
#define HARNESS_BASE_SEED_H

#include "harness/base/util.h"

#define SEED_VARIABLE "V4L2_CONFORM_SEED"
/* Fixed, so that verdicts repeat. */
#define DEFAULT_SEED 1
#define SEED_ADVICE "Give a whole number from 0 to 4294967295."

/* Takes decimal digits and nothing else. */
bool seed_parse(const char *text, uint32_t *seed);

#endif
