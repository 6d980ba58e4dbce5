// SPDX-License-Identifier: GPL-2.0-only
/* read() and write() where a node does not have them. */
#include <unistd.h>

#include "fixtures/first_io.h"
#include "fixtures/stream.h"

SUITE(rw_absent, .nodes = QUEUE_NODES, .types = QUEUE_TYPES);

static bool has_direction(const struct node *dev, bool output)
{
	struct node side = *dev;

	for (side.type = 1; side.type < 32; side.type++)
		if ((dev->device->types & QUEUE_TYPES & BIT(side.type)) &&
		    is_output(&side) == output)
			return device_can(dev, V4L2_CAP_READWRITE);
	return false;
}

CONTRACT(rw_absent, unsupported_call_gives_einval, REQUIRED, "func-read",
	 "read() gives EINVAL on a node that lacks READWRITE or captures nothing, and write() on "
	 "one that lacks it or has no output.")
{
	static char data[4096];

	make_nonblocking(dev);
	if (!has_direction(dev, false))
		CHECK_ERRNO(EINVAL, read(dev->fd, data, sizeof(data)) < 0 ? errno : 0, "read()");
	if (!has_direction(dev, true) &&
	    (!device_can(dev, V4L2_CAP_MODULATOR) || is_allowed(ALLOW_TRANSMIT)))
		CHECK_ERRNO(EINVAL, write(dev->fd, data, sizeof(data)) < 0 ? errno : 0, "write()");
}
