/* SPDX-License-Identifier: GPL-2.0-only */
/* For code that runs inside another's call, and must not use up the tmpf() strings that it holds. */
#ifndef HARNESS_BASE_TMP_ASIDE_H
#define HARNESS_BASE_TMP_ASIDE_H

#include <stdbool.h>

/* While @aside, this thread's new strings replace only others that were made so. */
void tmp_set_aside(bool aside);

#endif
