// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/seed.h"

#include <ctype.h>
#include <stdlib.h>

bool seed_parse(const char *text, uint32_t *seed)
{
	char *end;
	unsigned long long value = strtoull(text, &end, 10);

	if (!isdigit((unsigned char)*text) || *end || value > UINT32_MAX)
		return false;
	*seed = (uint32_t)value;
	return true;
}
