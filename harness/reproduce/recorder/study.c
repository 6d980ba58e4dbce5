// SPDX-License-Identifier: GPL-2.0-only
/* The study of each suspect answer: its errno, its result, its fields and the buffers. */
#include "harness/reproduce/recorder/study.h"

#include <stdlib.h>

#define MAX_PROBES 6000
/* Of a longer array, only the elements that the finding speaks of are probed, or else its ends. */
#define SHORT_ARRAY 4

/* NOLINTNEXTLINE(bugprone-reserved-identifier): the linker chooses these names */
extern const struct contract *__start_conform_entries[], *__stop_conform_entries[];

static __u8 *suspects;

/* One block of an answer. */
struct subject {
	const struct event *event;
	int block;
	__u8 *live;
	bool is_last;
};

static struct spot spot_of(const struct subject *subject, const struct leaf *leaf)
{
	return spot_in(subject->event, subject->block, leaf->offset, leaf->size);
}

enum change {
	CHANGE_TO_ZERO,
	CHANGE_A_LITTLE,
	CHANGE_FLAGS,
	CHANGE_TO_PEER,
	CHANGE_POISON_TO_ZERO,
};

static void change_leaf(const struct subject *subject, const struct leaf *leaf, enum change change)
{
	struct spot spot = spot_of(subject, leaf);
	__u8 *live = subject->live + leaf->offset;

	if (change == CHANGE_TO_ZERO ||
	    (change == CHANGE_POISON_TO_ZERO && all_bytes_are(live, leaf->size, POISON)))
		memset(live, 0, leaf->size);
	else if (change == CHANGE_TO_PEER)
		memcpy(live, peer_bytes(&spot), leaf->size);
	else if (change == CHANGE_A_LITTLE && !leaf_is_number(leaf))
		live[0]++;
	else if ((change == CHANGE_A_LITTLE || change == CHANGE_FLAGS) && leaf->symbols &&
		 leaf->symbols->style == SYMBOLS_FLAGS)
		store_number(live, leaf->size, ~load_number(live, leaf->size));
	else if (change == CHANGE_A_LITTLE)
		store_number(live, leaf->size, load_number(live, leaf->size) + 1);
}

static enum effect probe_together(const struct subject *subject, struct leaves leaves,
				  enum change change)
{
	size_t size = event_block(subject->event, subject->block)->size;
	__u8 *was = memcpy(zalloc(1, size), subject->live, size);
	enum effect effect = EFFECT_SAME;

	FOR_EACH_LEAF(leaf, leaves)
		change_leaf(subject, leaf, change);
	if (memcmp(was, subject->live, size) != 0)
		effect = probe();
	memcpy(subject->live, was, size);
	free(was);
	return effect;
}

static bool has_cited_number(const struct subject *subject, struct leaves leaves)
{
	FOR_EACH_LEAF(leaf, leaves) {
		__u64 value = leaf_is_number(leaf) ?
				      load_number(subject->live + leaf->offset, leaf->size) :
				      0;

		if (value >= LEAST_TELLING && finding_has_number(value))
			return true;
	}
	return false;
}

/* Most fields do not matter, which a few probes show for many at once. */
static void study_leaves(const struct subject *subject, struct leaves leaves)
{
	size_t half = leaves.count / 2;

	if (!leaves.count || tape->probes > MAX_PROBES)
		return;
	if (leaves.count == 1) {
		const struct leaf *leaf = leaves.items;
		__u8 *live = subject->live + leaf->offset;

		if (leaf_is_number(leaf))
			probe_number(spot_of(subject, leaf), leaf, live, subject->is_last);
		else
			probe_bytes(spot_of(subject, leaf), leaf->kind == LEAF_TEXT, live);
	} else if (leaves.count == 2 || has_cited_number(subject, leaves) ||
		   probe_together(subject, leaves, CHANGE_A_LITTLE) != EFFECT_SAME ||
		   probe_together(subject, leaves, CHANGE_TO_ZERO) != EFFECT_SAME ||
		   /* With another type or ID as well, the test may pass the answer by. */
		   probe_together(subject, leaves, CHANGE_FLAGS) != EFFECT_SAME ||
		   (subject->is_last &&
		    probe_together(subject, leaves, CHANGE_TO_PEER) != EFFECT_SAME)) {
		study_leaves(subject, (struct leaves){ leaves.items, half });
		study_leaves(subject, (struct leaves){ leaves.items + half, leaves.count - half });
	}
}

/* Where several fields were left unset, filling in one alone changes nothing. */
static void study_poison(const struct subject *subject, struct leaves leaves)
{
	if (!(probe_together(subject, leaves, CHANGE_POISON_TO_ZERO) &
	      (EFFECT_CLEARED | EFFECT_QUOTED)))
		return;
	FOR_EACH_LEAF(leaf, leaves)
		if (all_bytes_are(subject->live + leaf->offset, leaf->size, POISON))
			add_fact(spot_of(subject, leaf), EFFECT_CLEARED);
}

static bool is_only_echoed(const struct subject *subject, const struct leaf *leaf)
{
	static const char *const keys[] = { "type", "memory", "pad",	"which",
					    "id",   "index",  "target", "stream" };
	struct spot spot = spot_of(subject, leaf);

	/* Which buffer a frame comes in is chance. */
	if (is_ioctl(subject->event, VIDIOC_DQBUF) && !strcmp(leaf->path, ".index"))
		return !subject->is_last;
	if (memcmp(tape_at(spot.places[BEFORE]), tape_at(spot.places[RECORDED]), leaf->size) != 0)
		return false;
	if (subject->event->recorded.err)
		return strcmp(leaf_name(leaf), "error_idx") != 0 && !subject->is_last;
	FOR_EACH(key, keys)
		if (!strcmp(leaf_name(leaf), *key))
			return !subject->is_last;
	return leaf->kind == LEAF_GAP && all_bytes_are(subject->live + leaf->offset, leaf->size, 0);
}

static bool element_is_quoted(const struct subject *subject, struct leaves leaves, size_t element,
			      size_t size)
{
	FOR_EACH_LEAF(leaf, leaves) {
		const __u8 *live = subject->live + leaf->offset;

		if (leaf->offset / size != element)
			continue;
		if (leaf->kind == LEAF_TEXT && finding_has(tmp_clean(live, leaf->size)))
			return true;
		if (!strcmp(leaf_name(leaf), "id") &&
		    (finding_has_number(load_number(live, leaf->size)) ||
		     (leaf->symbols &&
		      finding_has(uapi_symbol(leaf->symbols, load_number(live, leaf->size))))))
			return true;
	}
	return false;
}

/* Keeps the leaves that are worth a probe. */
static void sift(const struct subject *subject, struct leaves *leaves)
{
	const struct block *block = event_block(subject->event, subject->block);
	const struct uapi_struct *type = block_type(subject->event, block);
	size_t size = type ? type->size : block->size, count = block->size / size, kept = 0;
	bool *chosen = zalloc(count, sizeof(*chosen));
	unsigned int quoted = 0;

	for (size_t i = 0; i < count; i++) {
		chosen[i] = count <= SHORT_ARRAY ||
			    (quoted < SHORT_ARRAY && element_is_quoted(subject, *leaves, i, size));
		quoted += chosen[i];
	}
	if (!quoted)
		chosen[0] = chosen[1] = chosen[count - 1] = true;
	FOR_EACH_LEAF(leaf, *leaves)
		if (leaf->kind < LEAF_POINTER &&
		    (chosen[leaf->offset / size] ||
		     (subject->is_last && leaf->symbols == &uapi_symbols_link_flags)) &&
		    !is_only_echoed(subject, leaf))
			leaves->items[kept++] = *leaf;
	leaves->count = kept;
	free(chosen);
}

static void study_block(const struct subject *subject)
{
	struct leaves leaves = leaves_of(subject->event, subject->block, RECORDED);
	unsigned int facts = tape->fact_count;

	sift(subject, &leaves);
	study_leaves(subject, leaves);
	if (tape->fact_count == facts)
		study_poison(subject, leaves);
	free(leaves.items);
}

static bool has_output(const struct call *call)
{
	return call->op == OP_READ || (call->op == OP_IOCTL && _IOC_DIR(call->args[0]) & _IOC_READ);
}

static void study_answer(struct delivery *delivery, bool is_last)
{
	struct call *call = delivery->call;
	struct spot result = spot_in(call->event, SPOT_RESULT, 0, 0);
	struct leaf leaf = leaf_of(&result);

	if (call->op == OP_AWAIT) {
		call->result = !call->result;
		add_fact(result, probe());
		call->result = !call->result;
		return;
	}
	if (call->op != OP_SEEK && !leaf.symbols)
		probe_errno(call, is_last);
	if (!call->err && call->op != OP_IOCTL && call->op != OP_OPEN && call->op != OP_MMAP)
		probe_number(result, &leaf, &call->result, is_last);
	for (unsigned int i = 0; has_output(call) && i < call->event->block_count; i++)
		if (delivery->blocks[i] && event_block(call->event, i)->size &&
		    event_block(call->event, i)->access == ACCESS_FULL)
			study_block(&(struct subject){ call->event, (int)i, delivery->blocks[i],
						       is_last });
}

static void study_memory(const struct event *event)
{
	for (const struct region *each = regions; each < regions + region_count; each++)
		if (each->shadow)
			probe_bytes((struct spot){ event_number(event),
						   SPOT_MEMORY,
						   each->event,
						   0,
						   each->size,
						   { 0 } },
				    false, each->bytes);
}

/* All that the test has of the recorder's own QUERYCAP. */
static void study_capabilities(const struct call *call)
{
	struct v4l2_capability *capability = call->data;
	struct spot spot = spot_in(call->event, 0, offsetof(struct v4l2_capability, device_caps),
				   sizeof(capability->device_caps));
	struct leaf leaf = leaf_of(&spot);

	probe_number(spot, &leaf, &capability->device_caps, false);
}

static void at_answer(struct delivery *delivery)
{
	const struct event *event = delivery->call->event;
	int number = event_number(event);

	if (is_ioctl(event, VIDIOC_QUERYCAP) && number && event[-1].prelude && !event->prelude)
		study_capabilities(delivery->call);
	else if (suspects[number] & SUSPECT_ANSWER)
		study_answer(delivery, suspects[number] & SUSPECT_LAST);
	if (suspects[number] & SUSPECT_MEMORY)
		study_memory(delivery->call->event);
}

/* An entry that is missing from a list may be there under another type, and no other will do. */
static void at_answer_again(struct delivery *delivery)
{
	const struct event *event = delivery->call->event;
	struct subject subject = { event, 0, delivery->blocks ? delivery->blocks[0] : NULL, true };
	struct leaves leaves;

	if (suspects[event_number(event)] != SUSPECT_ANSWER || event->recorded.err ||
	    !strstr(event_name(event), "ENUM") || !subject.live)
		return;
	leaves = leaves_of(event, 0, RECORDED);
	FOR_EACH_LEAF(leaf, leaves) {
		struct spot spot = spot_of(&subject, leaf);

		if (leaf->symbols && leaf_is_number(leaf) && !fact_at(&spot) &&
		    spot_value(&spot, BEFORE) != spot_value(&spot, RECORDED))
			probe_number(spot, leaf, subject.live + leaf->offset, true);
	}
	free(leaves.items);
}

static bool blames_a_field(void)
{
	FOR_EACH_FACT(fact)
		if (fact->role == ROLE_CULPRIT && fact->spot.block >= 0)
			return true;
	return has_citations();
}

static const struct contract *recorded_contract(void)
{
	for (const struct contract **each = __start_conform_entries; each < __stop_conform_entries;
	     each++)
		if (!strcmp((*each)->suite->name, tape->suite.name) &&
		    !strcmp((*each)->info->name, tape->contract.name))
			return *each;
	return NULL;
}

int study(void)
{
	const struct contract *contract = recorded_contract();
	bool repeats;

	if (!contract)
		return 2;
	repeats = replay_faithfully(contract);
	if (tape->finding[0]) {
		suspects = find_suspects();
		if (!repeats || !replay_with_stops(contract, at_answer))
			tape_give_up(
				"the finding does not follow from the driver's answers to the calls. "
				"It may rest on time, on sysfs, or on two mappings being one memory");
		else if (!blames_a_field())
			replay_with_stops(contract, at_answer_again);
	} else {
		tape_drop_citations();
	}
	if (tape->probes > MAX_PROBES)
		tape_give_up("%d probes were not enough to find what the finding rests on",
			     MAX_PROBES);
	tape->studied = true;
	return 0;
}
