// SPDX-License-Identifier: GPL-2.0-only
/*
 * Shows a sub-device's routes and the width of each source stream, after optionally moving the
 * first route to another source stream. Debian's v4l-utils predate routing.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "harness/base/util.h"
#include "harness/uapi/headers.h"

static int fd;

static void must(unsigned long cmd, void *arg)
{
	if (ioctl(fd, cmd, arg)) {
		perror("restore-routes");
		exit(1);
	}
}

int main(int argc, char **argv)
{
	struct v4l2_subdev_client_capability client = { V4L2_SUBDEV_CLIENT_CAP_STREAMS };
	struct v4l2_subdev_route routes[8] = { 0 };
	struct v4l2_subdev_routing routing = { .which = V4L2_SUBDEV_FORMAT_ACTIVE,
					       .len_routes = ARRAY_SIZE(routes),
					       .routes = (uintptr_t)routes };

	if (argc != 2 && argc != 3) {
		fprintf(stderr, "usage: restore-routes SUBDEV-NODE [STREAM]\n");
		return 2;
	}
	fd = open(argv[1], O_RDWR);
	must(VIDIOC_SUBDEV_S_CLIENT_CAP, &client);
	must(VIDIOC_SUBDEV_G_ROUTING, &routing);
	if (argc == 3) {
		routes[0].source_stream = strtoul(argv[2], NULL, 10);
		must(VIDIOC_SUBDEV_S_ROUTING, &routing);
	}
	for (size_t i = 0; i < MIN(routing.num_routes, ARRAY_SIZE(routes)); i++) {
		struct v4l2_subdev_format format = { .which = V4L2_SUBDEV_FORMAT_ACTIVE,
						     .pad = routes[i].source_pad,
						     .stream = routes[i].source_stream };

		must(VIDIOC_SUBDEV_G_FMT, &format);
		printf("%u/%u->%u/%u %u\n", routes[i].sink_pad, routes[i].sink_stream, format.pad,
		       format.stream, format.format.width);
	}
	return 0;
}
