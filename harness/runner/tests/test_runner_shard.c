// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>

#include "harness/base/tests/unit.h"
#include "harness/runner/shard.h"

#define SUITES 100
#define DEVICES 6

static struct contract_info contracts[] = { { .name = "one" }, { .name = "two" } };
static struct suite suites[SUITES];
static struct device devices[DEVICES];

static struct plan share(unsigned int index, unsigned int count, size_t device_count)
{
	struct plan plan;

	for (int i = 0; i < SUITES; i++) {
		suites[i] = (struct suite){ .info.nodes = NODE_VIDEO,
					    .contracts = contracts,
					    .contract_count = 2 };
		sprintf(suites[i].info.name, "suite%d", i);
	}
	for (int i = 0; i < DEVICES; i++) {
		devices[i].kind = NODE_VIDEO;
		sprintf(devices[i].name, "cam-%d", i);
	}
	plan_make(&plan, &(struct suite_list){ .items = suites, .count = SUITES },
		  &(struct device_list){ devices, device_count });
	shard_narrow((struct shard){ index, count }, &plan);
	return plan;
}

START_TEST(each_test_is_in_one_shard_and_the_shards_are_even)
{
	for (unsigned int count = 1; count <= 8; count++) {
		char seen[SUITES][DEVICES][2] = { 0 };

		for (unsigned int index = 1; index <= count; index++) {
			struct plan plan = share(index, count, DEVICES);

			for (struct test *t = plan.tests; t < plan.tests + plan.count; t++)
				seen[t->suite - suites][t->device - devices]
				    [t->contract - contracts]++;
			ck_assert_uint_lt(plan.count * count, sizeof(seen) * 3 / 2);
			plan_free(&plan);
		}
		ck_assert(all_bytes_are(seen, sizeof(seen), 1));
	}
}

START_TEST(other_devices_do_not_move_a_test)
{
	struct plan alone = share(2, 3, 1), among = share(2, 3, DEVICES);
	size_t matched = 0;

	for (size_t i = 0; i < among.count; i++)
		if (among.tests[i].device == devices)
			ck_assert_ptr_eq(among.tests[i].suite, alone.tests[matched++].suite);
	ck_assert_uint_eq(matched, alone.count);
	plan_free(&alone);
	plan_free(&among);
}

START_TEST(only_a_share_from_one_to_the_count_is_taken)
{
	static const char *const bad[] = { "",	   "1",	     "0/2",	    "3/2",   "1/0",
					   "/2",   "1/",     "-1/2",	    "1/2/3", "1/2x",
					   " 1/2", "1/1001", "1/4294967298" };
	struct text problem = { 0 };
	struct shard shard;

	ck_assert(shard_parse(&shard, "02/3", &problem));
	ck_assert_str_eq(shard_name(shard), "2/3");
	FOR_EACH(text, bad) {
		ck_assert_msg(!shard_parse(&shard, *text, &problem), "'%s' was taken", *text);
		ck_assert_ptr_nonnull(strstr(tmp_take(&problem), "Write I/N"));
	}
}

UNIT_MAIN("shard", each_test_is_in_one_shard_and_the_shards_are_even,
	  other_devices_do_not_move_a_test, only_a_share_from_one_to_the_count_is_taken)
