// SPDX-License-Identifier: GPL-2.0-only
/* Opening and closing a node. owner.c has what a handle with buffers may keep from others. */
#include <fcntl.h>

#include "fixtures/first_io.h"
#include "fixtures/settings.h"

SUITE(open, .nodes = NODE_V4L2 | NODE_SUBDEV);

#define MANY_HANDLES 20

CONTRACT(open, several_handles_work, RECOMMENDED, "open", "A node can be open many times at once.")
{
	/* Each handle of a codec may take one of a few hardware instances. */
	int wanted = is_mem2mem(dev) ? 2 : MANY_HANDLES;

	for (int count = 1; count < wanted; count++) {
		int err;

		node_try_open(dev, O_RDWR, &err);
		if (!CHECK_ERRNO(0, err, "open() while the node has %d other handle%s", count,
				 count > 1 ? "s" : ""))
			return;
	}
}

CONTRACT(open, other_flags_have_no_effect, REQUIRED, "func-open",
	 "open() accepts O_NONBLOCK, and ignores flags such as O_APPEND, O_SYNC and O_TRUNC.")
{
	int err;

	node_close(dev);
	node_try_open(dev, O_RDWR | O_NONBLOCK | O_APPEND | O_SYNC | O_TRUNC, &err);
	CHECK_ERRNO(0, err, "open() with O_RDWR | O_NONBLOCK | O_APPEND | O_SYNC | O_TRUNC");
}

static struct specimen *unusual_settings(struct node *dev)
{
	/* VBI and metadata nodes follow the port of their video node, and may suit only some. */
	if (dev->device->types & VIDEO_TYPES)
		port_round_next(&(struct port_round){ .dev = dev });
	return leave_defaults(dev);
}

CONTRACT(
	open, second_handle_changes_nothing, REQUIRED, "func-open",
	"A second handle finds the port, formats, rectangles, tuning and controls as they are, and "
	"neither opening nor closing it changes them.")
{
	struct specimen *settings = unusual_settings(dev);
	struct node *second = node_open_again(dev);

	if (!check_settings_kept(dev, settings, "after a second open()"))
		return;
	if (!is_mem2mem(dev))
		check_settings_kept(second, settings, "on the second handle");
	node_close(second);
	check_settings_kept(dev, settings, "after the second handle was closed");
}

CONTRACT(
	open, settings_outlast_the_last_handle, REQUIRED, "func-close",
	"The port, formats, rectangles, tuning and controls are the same after the node was closed "
	"and opened again.")
{
	struct specimen *settings;

	NEEDS(!is_mem2mem(dev), "the settings of a memory-to-memory node end with their handle");
	settings = unusual_settings(dev);
	node_reopen(dev);
	check_settings_kept(dev, settings, "after close() and open()");
}
