// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_G_ENC_INDEX on a node that is not encoding. */
#include "fixtures/device.h"

SUITE(enc_index, .nodes = NODE_VIDEO);

#define PAGE "vidioc-g-enc-index"

static struct v4l2_enc_idx needs_index(struct node *dev)
{
	struct v4l2_enc_idx index;
	int err = call(dev, VIDIOC_G_ENC_INDEX, &index);

	SUITE_NEEDS(err != ENOTTY, "no VIDIOC_G_ENC_INDEX");
	if (err)
		FAIL("VIDIOC_G_ENC_INDEX while idle: expected an empty index, got %s",
		     errno_name(err));
	return index;
}

CONTRACT(enc_index, is_empty_when_idle, REQUIRED, PAGE,
	 "While nothing is being encoded, the call succeeds and gives no entries.")
{
	CHECK_EQ(0, needs_index(dev).entries, "entries");
}

CONTRACT(enc_index, header_is_filled_in, REQUIRED, PAGE,
	 "The index can hold at least one entry, and its reserved array is zero.")
{
	struct v4l2_enc_idx index = needs_index(dev);

	CHECK_AT_LEAST(1, index.entries_cap, "entries_cap");
	CHECK_RESERVED(index.reserved, "reserved");
}
