// SPDX-License-Identifier: GPL-2.0-only
/*
 * Carrying a probe's change from one frame or event on to the later ones. A fix would change each
 * that has the same flaw, and the test may judge them all.
 */
#include <stdlib.h>

#include "harness/reproduce/recorder/answer.h"

/* The changed frame or event of a probe, or NULL. */
static const struct event *model;
static __u8 *model_bytes;

void set_model(const struct delivery *delivery)
{
	const struct event *event = delivery->call->event;
	struct leaves leaves;

	if ((!is_ioctl(event, VIDIOC_DQBUF) && !is_ioctl(event, VIDIOC_DQEVENT)) ||
	    event->recorded.err || !delivery->blocks[0])
		return;
	model = event;
	model_bytes = zalloc(1, event_block(event, 0)->size);
	memcpy(model_bytes, block_bytes(event_block(event, 0), RECORDED),
	       event_block(event, 0)->size);
	/* Addresses differ from the recorded ones anyway, and an index stands for one buffer. */
	leaves = leaves_of(event, 0, RECORDED);
	FOR_EACH_LEAF(leaf, leaves)
		if (leaf->kind < LEAF_POINTER && strcmp(leaf->path, ".index") != 0)
			memcpy(model_bytes + leaf->offset, delivery->blocks[0] + leaf->offset,
			       leaf->size);
	free(leaves.items);
}

void follow_model(const struct event *event, __u8 *live)
{
	const __u8 *was, *own = block_bytes(event_block(event, 0), RECORDED);

	if (!model || event->recorded.err || event->fd != model->fd ||
	    event->args[0] != model->args[0] ||
	    event_field(event, "type", RECORDED) != event_field(model, "type", RECORDED))
		return;
	was = block_bytes(event_block(model, 0), RECORDED);
	for (size_t at = 0; at + WORD <= event_block(event, 0)->size; at += WORD)
		if (memcmp(was + at, model_bytes + at, WORD) != 0 &&
		    !memcmp(was + at, own + at, WORD))
			memcpy(live + at, model_bytes + at, WORD);
}
