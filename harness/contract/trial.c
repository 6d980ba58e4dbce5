// SPDX-License-Identifier: GPL-2.0-only
#include "harness/contract/trial.h"

#include "harness/contract/current.h"

const struct trial *current_trial(void)
{
	return &current_test.exchange->request.trial;
}

struct measurement *current_measurement(void)
{
	current_test.exchange->outcome.measured = true;
	return &current_test.exchange->outcome.measurement;
}

void forget_trace(void)
{
	current_test.exchange->outcome.trace.count = 0;
}

const char *current_name(void)
{
	const struct request *request = &current_test.exchange->request;

	return tmpf("%s.%s", request->device.name, request->variant.name);
}
