// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_G_ENC_INDEX. */
#include <poll.h>
#include <unistd.h>

#include "fixtures/first_io.h"
#include "fixtures/image.h"

SUITE(enc_index, .nodes = NODE_VIDEO);

#define PAGE "vidioc-g-enc-index"
#define PTS_BITS 33
#define PATIENCE_MS 3000
#define CHUNK_SIZE 65536
#define MOST_CHUNKS 64

static struct v4l2_enc_idx needs_index(struct node *dev)
{
	struct v4l2_enc_idx index;
	int err = call(dev, VIDIOC_G_ENC_INDEX, &index);

	/* EINVAL is the answer of a card whose index is switched off. */
	SUITE_NEEDS(err != ENOTTY && err != EINVAL, "no VIDIOC_G_ENC_INDEX");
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

static void needs_compressed_format(struct node *dev)
{
	struct v4l2_fmtdesc listed = { .type = dev->type };
	struct mode mode = get_image(dev).mode;

	ENUMERATE(dev, VIDIOC_ENUM_FMT, &listed) {
		if (!(listed.flags & V4L2_FMT_FLAG_COMPRESSED))
			continue;
		mode.pixelformat = listed.pixelformat;
		if (set_mode(dev, mode))
			return;
	}
	SKIP_TEST("no compressed format");
}

/* The encoders that keep an index deliver their stream through read(). */
static bool read_chunk(struct node *dev)
{
	static char chunk[CHUNK_SIZE];
	struct pollfd wanted = { .fd = dev->fd, .events = POLLIN };
	ssize_t size;

	mark_changed();
	if (poll(&wanted, 1, PATIENCE_MS) <= 0)
		return false;
	size = read(dev->fd, chunk, sizeof(chunk));
	trace(dev, "read(%zu) = %zd", sizeof(chunk), size);
	return size > 0 || (size < 0 && errno == EAGAIN);
}

static void check_entry(const struct v4l2_enc_idx_entry *entry)
{
	CHECK(!(entry->pts >> PTS_BITS), "pts %#llx has more than %d bits",
	      (unsigned long long)entry->pts, PTS_BITS);
	CHECK_AT_MOST(V4L2_ENC_IDX_FRAME_B, entry->flags & V4L2_ENC_IDX_FRAME_MASK,
		      "the coding type in flags");
	CHECK_RESERVED(entry->reserved, "reserved");
}

CONTRACT(enc_index, entries_describe_the_stream, REQUIRED, PAGE,
	 "While encoding, the entries fit the index and ascend by offset. Each has a 33-bit time "
	 "stamp, a defined coding type and a zeroed reserved array.")
{
	struct v4l2_enc_idx index = needs_index(dev);
	struct node capture = *dev;

	NEEDS(device_can(dev, V4L2_CAP_READWRITE) && device_can(dev, V4L2_CAP_VIDEO_CAPTURE),
	      "no video to read()");
	capture.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
	needs_compressed_format(&capture);
	make_nonblocking(dev);
	/* The call empties the index, so more is read each time, until two entries have gathered. */
	for (int chunks = 4; chunks <= MOST_CHUNKS && index.entries < 2; chunks *= 4) {
		for (int i = 0; i < chunks; i++)
			NEEDS(read_chunk(dev), "the node delivers no stream");
		must(dev, VIDIOC_G_ENC_INDEX, &index);
	}
	NEEDS(index.entries, "this stream has no index");
	if (!CHECK_AT_MOST(MIN(index.entries_cap, V4L2_ENC_IDX_ENTRIES), index.entries, "entries"))
		return;
	for (__u32 i = 0; i < index.entries; i++) {
		context("entry %u", i);
		check_entry(&index.entry[i]);
		if (i)
			CHECK_AT_LEAST(index.entry[i - 1].offset, index.entry[i].offset,
				       "offset, against that of the entry before");
	}
}
