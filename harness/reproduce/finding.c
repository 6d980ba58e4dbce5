// SPDX-License-Identifier: GPL-2.0-only
/* What the words of the finding say about the answers on the tape. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "harness/reproduce/script.h"

static bool is_word_character(char c)
{
	return isalnum((unsigned char)c) || c == '_';
}

bool finding_has(const char *word)
{
	for (const char *at = tape->finding; *word && (at = strstr(at, word)); at++)
		if ((at == tape->finding || !is_word_character(at[-1])) &&
		    !is_word_character(at[strlen(word)]))
			return true;
	return false;
}

bool finding_has_number(__u64 number)
{
	return finding_has(tmpf("%llu", (unsigned long long)number)) ||
	       finding_has(tmpf("%#llx", (unsigned long long)number));
}

bool finding_has_value(const struct spot *spot, __u64 value)
{
	struct leaf leaf = leaf_of(spot);

	if (spot->block == SPOT_ERRNO)
		return finding_has(errno_name((int)value));
	if (!leaf_is_number(&leaf))
		return false;
	return finding_has_number(value) ||
	       (leaf.symbols && finding_has(uapi_symbol(leaf.symbols, value)));
}

static bool find_answer_in(const struct event *event, unsigned int index, __u64 value,
			   struct spot *spot)
{
	struct leaves leaves = leaves_of(event, index, RECORDED);
	bool found = false;

	FOR_EACH_LEAF(leaf, leaves) {
		if (found || !leaf_is_number(leaf))
			continue;
		*spot = spot_in(event, (int)index, leaf->offset, leaf->size);
		found = spot_value(spot, RECORDED) == value && spot_value(spot, BEFORE) != value;
	}
	free(leaves.items);
	return found;
}

bool find_unexplained_answer(struct spot *spot)
{
	const char *got = strstr(tape->finding, ", got ");
	__u64 value = got ? strtoull(got + strlen(", got "), NULL, 0) : 0;

	if (value < LEAST_TELLING)
		return false;
	FOR_EACH_FACT(fact)
		if (is_symptom(fact) && fact->spot.block >= 0 &&
		    spot_value(&fact->spot, RECORDED) == value)
			return false;
	FOR_EACH_EVENT(event)
		for (unsigned int i = 0; event->op == OP_IOCTL && known_after(event) &&
					 !event->recorded.err && i < event->block_count;
		     i++)
			if (find_answer_in(event, i, value, spot))
				return true;
	return false;
}
