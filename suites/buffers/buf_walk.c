// SPDX-License-Identifier: GPL-2.0-only
/* Orders of calls that nobody thought of. docs/random-walk.md has the method. */
#include <fcntl.h>
#include <stdlib.h>

#include "fixtures/buffer_calls.h"
#include "fixtures/buffer_walk.h"
#include "fixtures/first_io.h"
#include "fixtures/format.h"
#include "harness/base/seed.h"
#include "harness/contract/evidence.h"

SUITE(buf_walk, EACH_QUEUE);

/* A third of the default limit for a test, as real hardware is slow to start and stop. */
#define SHRINK_NS 10000000000ULL

struct queue_target {
	struct walk_target walk;
	struct node *first, *second;
	/* Only a pattern and a way to wait: its buffers are freed by the walk. */
	struct stream *stream;
	struct v4l2_format format;
};

static void reopen(struct node *node)
{
	node_reopen(node);
	make_nonblocking(node);
	/* The formats went with the handle. */
	if (is_mem2mem(node))
		stream_prepare(node);
}

static void reset(struct walk_target *walk)
{
	struct queue_target *target = (struct queue_target *)walk;

	/* Some drivers let go only when the last handle is closed. */
	if (target->second)
		node_close(target->second);
	reopen(target->first);
	if (target->second)
		target->second = node_open_again(target->first);
}

static struct step_reply exchange(struct queue_target *target, struct node *node, unsigned int cmd,
				  __u32 index)
{
	struct buffer buffer;
	int err;

	buffer_init(&buffer, node, V4L2_MEMORY_MMAP, index);
	if (is_output(node) && (cmd == VIDIOC_QBUF || cmd == VIDIOC_PREPARE_BUF)) {
		buffer.info.field = target->stream->field;
		for (unsigned int i = 0; i < target->stream->buffers[0].plane_count; i++) {
			struct v4l2_plane full = {
				.bytesused = MIN(format_plane_size(&target->format, i),
						 target->stream->buffers[0].memory[i].length),
			};

			buffer_set_plane(&buffer.info, i, full);
		}
	}
	err = call(node, cmd, &buffer.info);
	return (struct step_reply){ err, .index = buffer.info.index, .flags = buffer.info.flags };
}

static struct step_reply request(struct node *node, __u32 count)
{
	struct v4l2_requestbuffers answer;
	int err = buffers_request(node, V4L2_MEMORY_MMAP, count, &answer);

	return (struct step_reply){ err, .count = answer.count };
}

static struct step_reply create(struct queue_target *target, struct node *node, __u32 count)
{
	struct v4l2_create_buffers arg = { .count = count, .memory = V4L2_MEMORY_MMAP };
	int err;

	if (node->type == target->format.type)
		arg.format = target->format;
	err = call(node, VIDIOC_CREATE_BUFS, &arg);
	return (struct step_reply){ err, arg.index, arg.count, 0 };
}

static void await_frame(struct queue_target *target)
{
	int err = stream_await(target->stream);

	/* Without a signal, one long wait is enough. */
	if (err)
		target->walk.enough = 0;
	else
		trace(target->first, "poll() = ready");
}

static struct step_reply perform(struct walk_target *walk, struct step step)
{
	struct queue_target *target = (struct queue_target *)walk;
	struct node node = step.manner == MANNER_SECOND_HANDLE ? *target->second : *target->first;

	if (step.manner == MANNER_WRONG_TYPE)
		node.type = 0;
	switch (step.kind) {
	case STEP_REQBUFS:
		return request(&node, step.count);
	case STEP_CREATE_BUFS:
		return create(target, &node, step.count);
	case STEP_REMOVE_BUFS:
		return (struct step_reply){ .err = buffers_remove(&node, step.index, step.count) };
	case STEP_QUERYBUF:
		return exchange(target, &node, VIDIOC_QUERYBUF, step.index);
	case STEP_PREPARE_BUF:
		return exchange(target, &node, VIDIOC_PREPARE_BUF, step.index);
	case STEP_QBUF:
		return exchange(target, &node, VIDIOC_QBUF, step.index);
	case STEP_DQBUF:
		return exchange(target, &node, VIDIOC_DQBUF, 0);
	case STEP_STREAMON:
		return (struct step_reply){ .err = buffers_switch(&node, VIDIOC_STREAMON) };
	case STEP_STREAMOFF:
		return (struct step_reply){ .err = buffers_switch(&node, VIDIOC_STREAMOFF) };
	case STEP_POLL:
		await_frame(target);
		break;
	case STEP_REOPEN:
		reopen(target->first);
		break;
	}
	return (struct step_reply){ 0 };
}

static struct queue_target needs_target(struct node *dev)
{
	struct stream *stream = ready_queue(dev, STREAM_BUFFERS);
	struct queue_target target = {
		.walk = { .reset = reset, .perform = perform },
		.first = dev,
		.stream = stream,
		.format = get_format(dev),
	};
	int err;

	must_queue(stream, 0);
	NEEDS(!buffers_request(dev, V4L2_MEMORY_MMAP, 0, NULL), "the buffers cannot be freed");
	make_nonblocking(dev);
	if (!is_mem2mem(dev)) {
		target.second = node_try_open(dev, O_RDWR, &err);
		target.walk.shared = target.second;
		target.walk.enough = stream->count;
	}
	return target;
}

static uint32_t chosen_seed(void)
{
	const char *text = getenv(SEED_VARIABLE);
	uint32_t seed = DEFAULT_SEED;

	if (text && *text && !seed_parse(text, &seed))
		BROKEN(SEED_VARIABLE " is '%s', which is no seed. " SEED_ADVICE, text);
	return seed;
}

static void report(struct queue_target *target, struct sequence *sequence,
		   struct walk_result *result, uint32_t seed)
{
	size_t found_at = result->length;
	bool shortest = walk_shrink(&target->walk, sequence, result, now_ns() + SHRINK_NS);
	struct walk_result again;
	bool repeats;

	/* Once more without the queries in between, which leaves just these calls in the trace. */
	aside_end();
	reset(&target->walk);
	trace(target->first, "the shrunk sequence begins here");
	again = walk_run(&target->walk, sequence, false);
	repeats = again.complaint[0];
	NEEDS(repeats || !is_being_reproduced(), "the shrunk sequence does not fail every time");
	if (repeats)
		result = &again;

	check_failed("%s: %s", step_name(result->culprit), result->complaint);
	check_failed("seed %u failed at step %zu, and %s %zu calls on a new handle%s", seed,
		     found_at, shortest ? "shrinks to these" : "time ran out shrinking it to",
		     sequence->count, repeats ? "" : ", which do not fail every time");
	check_failed("%s", sequence_name(sequence));
}

CONTRACT(
	buf_walk, follows_the_state_machine, REQUIRED, "buffer",
	"In any order of valid and invalid buffer ioctls, each result and the state of every buffer "
	"are ones that the documentation allows.")
{
	uint32_t seed = chosen_seed();
	struct queue_target target = needs_target(dev);
	struct walk_result result;
	struct sequence sequence;

	walk_generate(&sequence, seed, target.stream->count);
	aside_begin();
	result = walk_run(&target.walk, &sequence, true);
	if (result.complaint[0]) {
		report(&target, &sequence, &result, seed);
		return;
	}
	check_held();
	note("seed %u: %u calls, %u streams%s", seed, result.calls, result.streams,
	     result.resets ?
		     tmpf(", and %u fresh starts from a state that was unknown", result.resets) :
		     "");
}
