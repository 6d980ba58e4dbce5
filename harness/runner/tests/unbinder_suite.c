// SPDX-License-Identifier: GPL-2.0-only
/* A disruptive suite, for testing what the runner does after one. */
#include <fcntl.h>
#include <unistd.h>

#include "harness/base/sysfs.h"
#include "harness/runner/tests/trial.h"

SUITE(unbinder, .nodes = NODE_VIDEO, .types = TYPE(VIDEO_CAPTURE), .disruptive = true);

CONTRACT(unbinder, leaves_it_unbound, REQUIRED, "open", "It takes the driver away.")
{
	const char *hardware = sysfs_hardware(dev->device->number);
	const char *name = strrchr(hardware, '/') + 1;
	int fd;

	needs_allowance(ALLOW_UNBIND);
	fd = open(tmpf("%s/driver/unbind", hardware), O_WRONLY);
	CHECK_EQ(strlen(name), write(fd, name, strlen(name)), "bytes written to unbind");
	close(fd);
}

CONTRACT(unbinder, finds_it_again, REQUIRED, "open", "It changes the card at its new path.")
{
	disarrange(dev);
	note("at %s", dev->device->path);
}
