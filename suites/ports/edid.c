// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_G_EDID and VIDIOC_S_EDID, on video nodes and sub-devices. */
#include "fixtures/edid.h"

#include "fixtures/common_rules.h"

SUITE(edid, .nodes = NODE_VIDEO | NODE_SUBDEV);

#define PAGE "vidioc-g-edid"

static bool is_transmitter(const struct node *dev)
{
	return dev->device->outputs && !dev->device->inputs;
}

/* Writes an EDID of two blocks, or of one if that is all that fits. NULL if it cannot be set. */
static struct edid *try_install(struct node *dev, __u8 seed)
{
	struct edid *edid = edid_make(2, seed);
	int err;

	if (is_transmitter(dev))
		return NULL;
	err = edid_write(dev, edid);
	if (err == E2BIG) {
		edid = edid_make(1, seed);
		err = edid_write(dev, edid);
	}
	/* A sub-device may have transmitting pads too, which give EINVAL. */
	if (err == ENOTTY || err == EPERM || err == EBUSY ||
	    (err == EINVAL && dev->device->kind == NODE_SUBDEV && dev->device->pads > 1))
		return NULL;
	REQUIRE(!err, "VIDIOC_S_EDID with %u valid blocks: expected success, got %s", edid->blocks,
		errno_name(err));
	return edid;
}

static struct edid *installed(struct node *dev, __u8 seed)
{
	struct edid *edid = try_install(dev, seed);

	NEEDS(edid, "the EDID cannot be set");
	return edid;
}

/* The EDID that is there or, if there is none and the user allows it, a new one. */
static struct edid *something_to_read(struct node *dev)
{
	struct edid *edid = edid_read(dev);

	if (!edid->blocks && is_allowed(ALLOW_EDID) && try_install(dev, 1))
		return edid_read(dev);
	return edid;
}

static struct edid *poisoned(void)
{
	static struct edid memory;

	SPOIL(memory);
	return &memory;
}

static void check_absent(struct node *dev)
{
	struct v4l2_edid request = edid_request(dev, 0, 1, poisoned());

	CHECK_ERRNO(ENODATA, call(dev, VIDIOC_G_EDID, &request), "reading block 0 of no EDID");
}

CONTRACT(edid, zero_blocks_asks_for_the_count, REQUIRED, PAGE,
	 "With start_block and blocks 0, G_EDID succeeds and gives the number of blocks, even if "
	 "that is 0. Reading an EDID of no blocks gives ENODATA.")
{
	FOR_EACH_EDID(dev) {
		struct v4l2_edid count = edid_request(dev, 0, 0, NULL);
		struct v4l2_edid all = edid_request(dev, 0, EDID_MAX_BLOCKS, poisoned());

		if (!CHECK_ERRNO(0, call(dev, VIDIOC_G_EDID, &count), "asking for the count"))
			continue;
		if (!count.blocks)
			check_absent(dev);
		else if (CHECK_AT_MOST(EDID_MAX_BLOCKS, count.blocks, "the count") &&
			 !call(dev, VIDIOC_G_EDID, &all))
			CHECK_EQ(all.blocks, count.blocks,
				 "the count, against a read of everything");
	}
}

static void check_read(struct node *dev, const struct edid *whole, __u32 start, __u32 blocks)
{
	struct edid *part = poisoned();
	struct v4l2_edid request = edid_request(dev, start, blocks, part);
	__u32 expected = MIN(blocks, whole->blocks - start);
	const char *what = tmpf("%u from block %u of %u", blocks, start, whole->blocks);

	if (!CHECK_ERRNO(0, call(dev, VIDIOC_G_EDID, &request), "reading %s", what) ||
	    !CHECK_EQ(expected, request.blocks, "blocks after reading %s", what))
		return;
	CHECK(!memcmp(part->data, whole->data[start], (size_t)expected * EDID_BLOCK_SIZE),
	      "reading %s gave other bytes than that part of the whole EDID", what);
}

CONTRACT(edid, any_part_can_be_read, REQUIRED, PAGE,
	 "G_EDID gives the blocks from start_block on. If fewer are left than were asked for, "
	 "blocks says how many.")
{
	FOR_EACH_EDID(dev) {
		const struct edid *whole = something_to_read(dev);

		for (__u32 start = 0; start < whole->blocks; start++) {
			check_read(dev, whole, start, 1);
			check_read(dev, whole, start, whole->blocks);
			check_read(dev, whole, start, EDID_MAX_BLOCKS);
		}
	}
}

CONTRACT(edid, nothing_is_read_past_the_end, REQUIRED, PAGE,
	 "A start_block past the last block yields no blocks, and more than 256 cannot be asked "
	 "for.")
{
	FOR_EACH_EDID(dev) {
		__u32 count = something_to_read(dev)->blocks;
		/* The far ones overflow a u8, an offset in bytes, and start_block + blocks. */
		const __u32 starts[] = { count, EDID_MAX_BLOCKS, 0x2000000, 0xffffffff };
		struct v4l2_edid request = edid_request(dev, 0, EDID_MAX_BLOCKS + 1, poisoned());

		CHECK_ERRNO(EINVAL, call(dev, VIDIOC_G_EDID, &request), "reading 257 blocks");
		FOR_EACH(start, starts) {
			int err;

			request = edid_request(dev, *start, 1, poisoned());
			err = call(dev, VIDIOC_G_EDID, &request);
			CHECK(err ? err == EINVAL || err == ENODATA : !request.blocks,
			      "reading block %u of %u: expected EINVAL, got %s with blocks %u",
			      *start, count, errno_name(err), request.blocks);
		}
	}
}

static void check_answer(struct node *dev, unsigned int cmd, struct v4l2_edid asked)
{
	struct v4l2_edid answer = asked;

	SPOIL(answer.reserved);
	if (call(dev, cmd, &answer))
		return;
	CHECK_RESERVED(answer.reserved, "reserved from %s", ioctl_name(cmd));
	CHECK_EQ(asked.pad, answer.pad, "pad from %s", ioctl_name(cmd));
	CHECK_EQ(asked.start_block, answer.start_block, "start_block from %s", ioctl_name(cmd));
	CHECK(answer.edid == asked.edid, "%s changed the edid pointer", ioctl_name(cmd));
}

CONTRACT(edid, request_comes_back_clean, REQUIRED, PAGE,
	 "Both ioctls zero reserved, and leave pad, start_block and the pointer as they were.")
{
	FOR_EACH_EDID(dev) {
		__u32 count = something_to_read(dev)->blocks;

		check_answer(dev, VIDIOC_G_EDID, edid_request(dev, 0, 0, NULL));
		if (count)
			check_answer(dev, VIDIOC_G_EDID,
				     edid_request(dev, count - 1, 1, poisoned()));
		if (is_allowed(ALLOW_EDID) && !is_transmitter(dev))
			check_answer(dev, VIDIOC_S_EDID, edid_request(dev, 0, 1, edid_make(1, 2)));
	}
}

static void check_other_pads(struct node *dev, unsigned int cmd)
{
	struct edid *block = edid_make(1, 3);
	struct v4l2_edid request = { 0 };

	for (dev->pad = 0; dev->pad < edid_pad_count(dev); dev->pad++) {
		request = edid_request(dev, 0, 1, block);
		if (!edid_is_supported(dev))
			CHECK_ERRNO(EINVAL, call(dev, cmd, &request),
				    "%s for pad %u, which has no EDID support", ioctl_name(cmd),
				    dev->pad);
	}
	if (dev->device->kind != NODE_SUBDEV || dev->device->media[0])
		check_refused_from(dev, cmd, &request, "pad", edid_pad_count(dev));
}

CONTRACT(edid, other_pads_are_refused, REQUIRED, PAGE,
	 "A pad, input or output that does not exist, or has no EDID support, gives EINVAL.")
{
	edid_seek(dev, 0);

	bool writable = is_allowed(ALLOW_EDID) && try_install(dev, 1);

	context_end();
	check_other_pads(dev, VIDIOC_G_EDID);
	if (writable)
		check_other_pads(dev, VIDIOC_S_EDID);
}

CONTRACT(edid, written_reads_back, REQUIRED, PAGE,
	 "S_EDID replaces the whole EDID, with a shorter one too, and it outlasts the handle.")
{
	FOR_EACH_EDID(dev) {
		struct edid *shorter = edid_make(1, 5);

		check_edid_is(dev, installed(dev, 4), "after writing it");
		if (!CHECK_ERRNO(0, edid_write(dev, shorter), "writing one block") ||
		    !check_edid_is(dev, shorter, "after writing one block"))
			continue;
		node_reopen(dev);
		check_edid_is(dev, shorter, "after close and reopen");
	}
}

CONTRACT(edid, part_cannot_be_written, REQUIRED, PAGE,
	 "S_EDID with a start_block other than 0 gives EINVAL and writes nothing.")
{
	FOR_EACH_EDID(dev) {
		struct v4l2_edid request = edid_request(dev, 1, 1, edid_make(1, 7));
		const struct edid *before;

		installed(dev, 6);
		before = edid_read(dev);
		CHECK_ERRNO(EINVAL, edid_set(dev, &request), "writing from block 1");
		check_edid_is(dev, before, "afterwards");
	}
}

static void check_capacity(struct node *dev, __u32 most)
{
	struct edid *full = edid_make(most, 10);

	if (most < EDID_MAX_BLOCKS)
		CHECK_ERRNO(E2BIG, edid_write(dev, edid_make(most + 1, 11)),
			    "writing one block more than the maximum of %u", most);
	if (CHECK_ERRNO(0, edid_write(dev, full), "writing the maximum of %u blocks", most))
		check_edid_is(dev, full, "after writing the maximum");
}

CONTRACT(edid, too_large_gives_the_maximum, REQUIRED, PAGE,
	 "An EDID that does not fit gives E2BIG and is not written. Then blocks holds the most "
	 "that does fit.")
{
	FOR_EACH_EDID(dev) {
		struct v4l2_edid request =
			edid_request(dev, 0, EDID_MAX_BLOCKS, edid_make(EDID_MAX_BLOCKS, 9));
		const struct edid *before;
		int err;

		installed(dev, 8);
		before = edid_read(dev);
		err = edid_set(dev, &request);
		if (!err) {
			check_capacity(dev, EDID_MAX_BLOCKS);
			continue;
		}
		if (!CHECK_ERRNO(E2BIG, err, "writing 256 blocks"))
			continue;
		check_edid_is(dev, before, "after E2BIG");
		if (CHECK_RANGE(1, EDID_MAX_BLOCKS - 1, request.blocks, "blocks after E2BIG"))
			check_capacity(dev, request.blocks);
	}
}

CONTRACT(edid, zero_blocks_erases, REQUIRED, PAGE,
	 "S_EDID with no blocks erases the EDID: the count is then 0, and a read gives ENODATA.")
{
	FOR_EACH_EDID(dev) {
		struct v4l2_edid erase = edid_request(dev, 0, 0, NULL), count = erase;

		installed(dev, 12);
		if (!CHECK_ERRNO(0, edid_set(dev, &erase), "writing no blocks"))
			continue;
		if (CHECK_ERRNO(0, call(dev, VIDIOC_G_EDID, &count), "asking for the count"))
			CHECK_EQ(0, count.blocks, "the count afterwards");
		check_absent(dev);
	}
}

CONTRACT(edid, transmitter_cannot_be_written, REQUIRED, PAGE,
	 "S_EDID is refused for an output, whose EDID is that of the display.")
{
	FOR_EACH_EDID(dev) {
		int err;

		NEEDS(is_transmitter(dev), "no outputs");
		err = edid_write(dev, edid_make(1, 13));
		CHECK(err == ENOTTY || err == EINVAL,
		      "VIDIOC_S_EDID: expected ENOTTY or EINVAL, got %s", errno_name(err));
	}
}
