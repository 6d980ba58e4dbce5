// SPDX-License-Identifier: GPL-2.0-only
/* kmemleak's listing, which is cut where it reaches its limit. */
#include "harness/base/tests/fuzz.h"
#include "harness/runner/leaks.h"
#include "harness/runner/status.h"
#include "harness/runner/tests/leak_samples.h"

void fuzz_samples(void (*add)(const void *data, size_t size))
{
	add(LITERAL(LEAK("10", "97", "cam_open+0x1/0x2 [cam]") LEAK_IN_6_1 LEAK_IN_6_1));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *listing = fuzz_string(data, size);
	struct leaks leaks = { 0 };

	leaks_parse(&leaks, listing, "[cam]");
	for (size_t i = 0; i < leaks.count; i++) {
		const char *headline = leak_headline(&leaks.items[i]);
		const char *function = leaks.items[i].culprit.function;

		PROPERTY(*function &&
			 !function[strspn(function, "abcdefghijklmnopqrstuvwxyz0123456789_")]);
		PROPERTY(leaks.items[i].objects && !strcmp(printable(headline), headline));
	}
	leaks_free(&leaks);
	free(listing);
	return 0;
}
