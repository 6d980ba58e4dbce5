/* SPDX-License-Identifier: GPL-2.0-only */
/* --with-v4l2-compliance: the suite that wraps that tool runs only on request. */
#ifndef HARNESS_RUNNER_PEER_H
#define HARNESS_RUNNER_PEER_H

#include "harness/base/peer.h"
#include "harness/runner/options.h"

bool is_peer(const struct suite *suite);

/* Finds the program, and names it to the suite. */
bool peer_prepare(const struct options *options, struct text *problem);

/* Without the option, takes the suite out of @plan. False if nothing else was selected. */
bool peer_narrow(const struct options *options, struct plan *plan, struct text *problem);

/* How long @test may take. */
unsigned int test_timeout_ms(const struct test *test, const struct options *options);

#endif
