// SPDX-License-Identifier: GPL-2.0-only
/* A memory-to-memory node with only one of its queues started. */
#include "fixtures/buffer_calls.h"
#include "fixtures/mem2mem.h"

SUITE(start_both, .nodes = NODE_VIDEO, .caps = MEM2MEM_CAPS);

/* On a handle of its own, with every buffer of both queues queued. */
static struct mem2mem half_started(struct node *dev, bool output)
{
	struct node *handle = node_open_again(dev);
	struct mem2mem pair = mem2mem_new(handle);

	stream_prepare(handle);
	mem2mem_allocate(pair.output, 1);
	mem2mem_allocate(pair.capture, 1);
	must_queue_all(pair.output);
	must_queue_all(pair.capture);
	needs_start(output ? pair.output : pair.capture);
	return pair;
}

static void check_idle(const struct mem2mem *pair, const char *when)
{
	for (__u32 i = 0; i < pair->capture->count; i++) {
		struct buffer buffer;

		if (!buffers_query(pair->capture->node, i, &buffer) &&
		    !CHECK_THAT(unless_buffer_state(BUFFER_QUEUED, false, buffer.info.flags),
				"flags of CAPTURE buffer %u %s", i, when))
			return;
	}
}

CONTRACT(start_both, one_queue_starts_nothing, REQUIRED, "vidioc-streamon",
	 "A converter fills no buffer until STREAMON has been called for both of its queues.")
{
	struct mem2mem no_capture, no_output;

	NEEDS(mem2mem_kind(dev) == MEM2MEM_CONVERTER, "a codec may work on its OUTPUT queue alone");
	no_capture = half_started(dev, true);
	no_output = half_started(dev, false);

	/* Jobs that those two had would have had their turn before the second of these. */
	stream_prepare(dev);
	NEEDS(stream_wait(stream_running(dev), 1), "a third handle gets no frames");
	check_idle(&no_capture, "with only OUTPUT started");
	check_idle(&no_output, "with only CAPTURE started");
}
