/* SPDX-License-Identifier: GPL-2.0-only */
/* What a test of a suite that needs a profile is given, and hands back. */
#ifndef HARNESS_CONTRACT_TRIAL_H
#define HARNESS_CONTRACT_TRIAL_H

#include "harness/base/trial.h"

const struct trial *current_trial(void);
/* It goes into the result with what it holds by then, even if the test hangs or fails. */
struct measurement *current_measurement(void);
/* For a verdict on a whole stream, of which the last calls say nothing. */
void forget_trace(void);
/* "device.variant", as a tmpf() string. */
const char *current_name(void);

#endif
