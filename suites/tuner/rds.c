// SPDX-License-Identifier: GPL-2.0-only
/* The Radio Data System: how a radio announces it, and the blocks that it delivers. */
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "fixtures/tuner.h"

#define BLOCK_IO V4L2_TUNER_CAP_RDS_BLOCK_IO
#define CONTROLS V4L2_TUNER_CAP_RDS_CONTROLS
/* A station sends a group of four blocks in 88 ms. */
#define BLOCK_WAIT_MS 500

SUITE(rds, .nodes = NODE_RADIO, .caps = TUNING_CAPS);

CONTRACT(rds, comes_with_an_interface, RECOMMENDED, "dev-rds",
	 "V4L2_TUNER_CAP_RDS comes with RDS_BLOCK_IO or RDS_CONTROLS, and they come only with it.")
{
	FOR_EACH_TUNER(tuner, dev) {
		__u32 interfaces = tuner->capability & (BLOCK_IO | CONTROLS);

		if (tuner->capability & V4L2_TUNER_CAP_RDS)
			CHECK(interfaces, "capability has RDS, but no flag for how to reach it");
		else
			CHECK(!interfaces, "capability has %s without RDS",
			      SYMBOL(tuner_caps, interfaces));
	}
}

static bool has_rds_control(struct node *dev)
{
	const __u32 receiver[] = { V4L2_CID_RDS_RX_PTY, V4L2_CID_RDS_RX_MUSIC_SPEECH };
	const __u32 transmitter[] = { V4L2_CID_RDS_TX_DEVIATION, V4L2_CID_RDS_TX_ALT_FREQS };
	const __u32 *ids = device_can(dev, V4L2_CAP_MODULATOR) ? transmitter : receiver;
	struct v4l2_queryctrl next = { .id = (ids[0] - 1) | V4L2_CTRL_FLAG_NEXT_CTRL };

	return !call(dev, VIDIOC_QUERYCTRL, &next) && next.id <= ids[1];
}

CONTRACT(
	rds, announced_interface_exists, REQUIRED, "dev-rds",
	"With RDS_BLOCK_IO the node has read/write I/O, and with RDS_CONTROLS it has RDS controls.")
{
	const struct tuner *tuner = tuners_of(dev);

	SUITE_NEEDS(tuner->capability & (BLOCK_IO | CONTROLS), "no RDS");
	if (tuner->capability & BLOCK_IO)
		CHECK(device_can(dev, V4L2_CAP_READWRITE),
		      "capability has RDS_BLOCK_IO, but the node lacks V4L2_CAP_READWRITE");
	if (tuner->capability & CONTROLS)
		CHECK(has_rds_control(dev), "capability has RDS_CONTROLS, but there are none");
}

/* Returns the number of bytes. Drivers that have no real poll() are given time as well. */
static size_t read_blocks(struct node *dev, void *data, size_t size)
{
	uint64_t deadline = now_ns() + BLOCK_WAIT_MS * 1000000ULL;
	ssize_t got;
	int err;

	if (fcntl(dev->fd, F_SETFL, O_NONBLOCK))
		BROKEN("O_NONBLOCK cannot be set: %s", errno_name(errno));
	do {
		got = read(dev->fd, data, size);
		err = got < 0 ? errno : 0;
	} while (err == EAGAIN && now_ns() < deadline && !poll(NULL, 0, 20));
	trace(dev, "read(%zu) = %s", size, err ? errno_name(err) : tmpf("%zd", got));
	NEEDS(got && err != EAGAIN && err != EBUSY && err != ENODATA, "no RDS data is received");
	REQUIRE(!err, "read() failed with %s", errno_name(err));
	return got;
}

CONTRACT(rds, read_gives_whole_blocks, REQUIRED, "dev-rds",
	 "read() gives whole blocks of three bytes, each marked A, B, C, C', D or invalid.")
{
	struct v4l2_rds_data blocks[8];
	size_t size;

	NEEDS(device_can(dev, V4L2_CAP_TUNER) && tuners_of(dev)->capability & BLOCK_IO,
	      "not a receiver with RDS_BLOCK_IO");
	size = read_blocks(dev, blocks, sizeof(blocks));
	REQUIRE(size <= sizeof(blocks) && size % sizeof(*blocks) == 0,
		"read() gave %zu of %zu bytes, which are no whole blocks", size, sizeof(blocks));
	for (size_t i = 0; i < size / sizeof(*blocks); i++) {
		unsigned int id = blocks[i].block & V4L2_RDS_BLOCK_MSK;

		CHECK(id <= V4L2_RDS_BLOCK_C_ALT || id == V4L2_RDS_BLOCK_INVALID ||
			      blocks[i].block & V4L2_RDS_BLOCK_ERROR,
		      "block %zu has the id %u: report MMBS blocks as invalid", i, id);
	}
}
