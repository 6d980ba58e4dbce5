// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/pulse.h"

static unsigned int unwatched;

volatile unsigned int *pulse = &unwatched;
