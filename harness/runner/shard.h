/* SPDX-License-Identifier: GPL-2.0-only */
/* --shard: one plan, shared out among several machines. */
#ifndef HARNESS_RUNNER_SHARD_H
#define HARNESS_RUNNER_SHARD_H

#include "harness/runner/plan.h"

#define MAX_SHARDS 1000

/* Number @index, from 1, of @count. All zero stands for the whole plan. */
struct shard {
	unsigned int index;
	unsigned int count;
};

bool shard_parse(struct shard *shard, const char *text, struct text *problem);

/* "2/3" as a tmpf() string, or NULL for the whole plan. */
const char *shard_name(struct shard shard);

void shard_narrow(struct shard shard, struct plan *plan);

#endif
