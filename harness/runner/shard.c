// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/shard.h"

#include <stdlib.h>
#include <string.h>

#include "harness/runner/status.h"

/* 0 unless *@text starts with a number up to MAX_SHARDS, and then @end. */
static unsigned int take_number(const char **text, char end)
{
	const char *start = *text;
	size_t length = strspn(start, "0123456789");
	unsigned long number = length ? strtoul(start, NULL, 10) : 0;

	if (start[length] != end || number > MAX_SHARDS)
		return 0;
	*text += length + 1;
	return (unsigned int)number;
}

bool shard_parse(struct shard *shard, const char *text, struct text *problem)
{
	const char *rest = text;

	shard->index = take_number(&rest, '/');
	shard->count = shard->index ? take_number(&rest, '\0') : 0;
	if (shard->index && shard->index <= shard->count)
		return true;
	return refuse(problem, "--shard '%s' is no share. Write I/N, with 1 <= I <= N <= %d.",
		      printable(text), MAX_SHARDS);
}

const char *shard_name(struct shard shard)
{
	return shard.count ? tmpf("%u/%u", shard.index, shard.count) : NULL;
}

/*
 * From names alone, so that machines whose other devices or options differ still agree on who has
 * a test. The tests of a suite stay together on each variant, as they share their skips.
 */
static unsigned int shard_of(const struct test *test, unsigned int count)
{
	const char *const parts[] = { test->device->name, test->suite->info.name,
				      test->variant.name };
	uint64_t hash = 0xcbf29ce484222325;

	/* FNV-1a, whose low bits are weak until the high ones are folded in. */
	FOR_EACH(part, parts)
		for (const char *c = *part; *c; c++)
			hash = (hash ^ (uint8_t)*c) * 0x100000001b3;
	return (unsigned int)((hash ^ hash >> 32) % count) + 1;
}

void shard_narrow(struct shard shard, struct plan *plan)
{
	size_t kept = 0;

	if (!shard.count)
		return;
	for (size_t i = 0; i < plan->count; i++)
		if (shard_of(&plan->tests[i], shard.count) == shard.index)
			plan->tests[kept++] = plan->tests[i];
	plan->count = kept;
}
