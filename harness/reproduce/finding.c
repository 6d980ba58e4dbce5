// SPDX-License-Identifier: GPL-2.0-only
/* What the words of the finding say about the answers on the tape. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "harness/reproduce/script.h"

/* Above any width or height. */
#define LEAST_MENTIONED 20000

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

/* A finding may give a flag's whole name, or only its end. */
static bool finding_has_flag(const char *name)
{
	for (const char *at = tape->finding; (at = strstr(at, name)); at++)
		if ((at == tape->finding || !isalnum((unsigned char)at[-1])) &&
		    !is_word_character(at[strlen(name)]))
			return true;
	return false;
}

__u64 finding_flags(const struct uapi_symbols *symbols)
{
	__u64 flags = 0;

	for (size_t i = 0; symbols && symbols->style == SYMBOLS_FLAGS && i < symbols->count; i++)
		if (finding_has_flag(symbols->items[i].name))
			flags |= symbols->items[i].value;
	return flags;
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

static bool find_unexplained_answer(__u64 value, struct spot *spot)
{
	FOR_EACH_FACT(fact)
		if (is_symptom(fact) && fact->spot.block >= 0 && fact->spot.size <= sizeof(value) &&
		    spot_value(&fact->spot, RECORDED) == value)
			return false;
	FOR_EACH_EVENT(event)
		for (unsigned int i = 0;
		     event->op == OP_IOCTL && known_after(event) && !event->aside &&
		     !event->recorded.err && i < event->block_count;
		     i++)
			if (find_answer_in(event, i, value, spot))
				return true;
	return false;
}

/* What the finding says it got is telling sooner than a number that it only mentions. */
void pin_unexplained_numbers(void)
{
	const char *got = strstr(tape->finding, ", got ");
	struct spot spot;

	for (char *at = tape->finding; *at;) {
		__u64 least = got && at == got + strlen(", got ") ? LEAST_TELLING : LEAST_MENTIONED;
		__u64 value;

		if (!isdigit((unsigned char)*at) ||
		    (at > tape->finding && is_word_character(at[-1]))) {
			at++;
			continue;
		}
		value = strtoull(at, &at, at[1] == 'x' ? 16 : 10);
		if (value >= least && find_unexplained_answer(value, &spot))
			pin_answer(spot);
	}
}
