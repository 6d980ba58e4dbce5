/* SPDX-License-Identifier: GPL-2.0-only */
/* The test that this process is running. Private to harness/contract/. */
#ifndef HARNESS_CONTRACT_CURRENT_H
#define HARNESS_CONTRACT_CURRENT_H

#include "harness/base/exchange.h"
#include "harness/contract/contract.h"

struct current_test {
	/* Shared with the parent process, and with the runner if there is one. */
	struct exchange *exchange;
	/* Hands the outcome to the kselftest harness, and does not return. */
	void (*leave)(bool whole_suite_skipped);
};

extern struct current_test current_test;

/* Opens the device of the request, runs @contract on it and leaves. */
NORETURN void test_run(const struct contract *contract);

/* The handle that the test starts with. If it cannot be had, the test is broken. */
struct node *node_open_first(const struct device *device);

#endif
