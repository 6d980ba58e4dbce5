// SPDX-License-Identifier: GPL-2.0-only
/* The words of a command line: patterns, names, shards and allowances. */
#include "harness/base/allow.h"
#include "harness/base/tests/fuzz.h"
#include "harness/runner/shard.h"

static struct contract_info contracts[] = { { .name = "one" }, { .name = "two" } };
static struct suite parm = { .info.name = "parm", .contracts = contracts, .contract_count = 2 };
static const struct suite_list suites = { .items = &parm, .count = 1 };

void fuzz_samples(void (*add)(const void *data, size_t size))
{
	add(LITERAL("cam-*.par[!x].o?e.pad0"));
	add(LITERAL("*.[[:alpha:]]arm\\.one"));
	add(LITERAL("12/300"));
	add(LITERAL("flash, edid,all"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *word = fuzz_string(data, size);
	struct text problem = { 0 };
	unsigned int allowed = 0;
	struct pattern pattern;
	struct shard shard;
	struct name name;

	if (shard_parse(&shard, word, &problem))
		PROPERTY(shard.index && shard.index <= shard.count && shard.count <= MAX_SHARDS);
	allow_parse(word, &allowed, &problem);
	suggest_names(&problem, word, &suites);
	name_split(&name, word, size & 1);
	PROPERTY(name.suite_start <= name.suite_end && name.test_end <= name.length &&
		 name.length < NAME_SIZE);

	pattern_init(&pattern, word);
	name_join(&name, "cam-0", "parm", "one", "pad0");
	PROPERTY(pattern_matches(&pattern, &name) || !glob_matches(word, name.text));
	glob_could_match(word, &suites);
	pattern_free(&pattern);
	text_free(&problem);
	free(word);
	return 0;
}
