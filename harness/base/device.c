// SPDX-License-Identifier: GPL-2.0-only
/* Probing one node. A driver that answers badly is still probed: judging it is for the tests. */
#include "harness/base/device.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "harness/base/census.h"
#include "harness/base/pulse.h"
#include "harness/base/sysfs.h"

/* So that an enumeration without an end does not give variants without end. */
#define MAX_PORTS 32
#define MAX_UNLISTED_PADS 32

#define COPY(to, from) clean_copy(to, sizeof(to), from, sizeof(from))

const char *node_kind_name(enum node_kind kind)
{
	static const char *const names[] = { "video", "vbi",	"radio", "sdr",
					     "touch", "subdev", "media" };

	return kind ? names[__builtin_ctz(kind)] : "unknown";
}

static __u32 types_of(enum node_kind kind, __u32 caps)
{
#define SAME_NAME(name)                     \
	{                                   \
		V4L2_CAP_##name, TYPE(name) \
	}
	static const struct {
		__u32 cap;
		__u32 types;
	} table[] = {
		SAME_NAME(VIDEO_CAPTURE),
		SAME_NAME(VIDEO_CAPTURE_MPLANE),
		SAME_NAME(VIDEO_OUTPUT),
		SAME_NAME(VIDEO_OUTPUT_MPLANE),
		SAME_NAME(VIDEO_OVERLAY),
		SAME_NAME(VIDEO_OUTPUT_OVERLAY),
		SAME_NAME(VBI_CAPTURE),
		SAME_NAME(VBI_OUTPUT),
		SAME_NAME(SLICED_VBI_CAPTURE),
		SAME_NAME(SLICED_VBI_OUTPUT),
		SAME_NAME(SDR_CAPTURE),
		SAME_NAME(SDR_OUTPUT),
		SAME_NAME(META_CAPTURE),
		SAME_NAME(META_OUTPUT),
		{ V4L2_CAP_VIDEO_M2M, TYPE(VIDEO_CAPTURE) | TYPE(VIDEO_OUTPUT) },
		{ V4L2_CAP_VIDEO_M2M_MPLANE,
		  TYPE(VIDEO_CAPTURE_MPLANE) | TYPE(VIDEO_OUTPUT_MPLANE) },
	};
#undef SAME_NAME
	__u32 types = 0;

	FOR_EACH(row, table)
		if (caps & row->cap)
			types |= row->types;
	return kind == NODE_RADIO ? 0 : types;
}

/* Both structs begin with the index. */
static unsigned int count_ports(int fd, unsigned int cmd)
{
	for (unsigned int count = 0; count < MAX_PORTS; count++) {
		union {
			struct v4l2_input input;
			struct v4l2_output output;
		} port = { .input.index = count };

		if (ioctl(fd, cmd, &port))
			return count;
	}
	return 1;
}

static void probe_v4l2(struct device *device, int fd)
{
	struct v4l2_capability cap = { 0 };

	ioctl(fd, VIDIOC_QUERYCAP, &cap);
	COPY(device->driver, cap.driver);
	COPY(device->card, cap.card);
	COPY(device->bus_info, cap.bus_info);
	device->caps = cap.capabilities & V4L2_CAP_DEVICE_CAPS ? cap.device_caps : cap.capabilities;
	device->types = types_of(device->kind, device->caps);
	device->inputs = count_ports(fd, VIDIOC_ENUMINPUT);
	device->outputs = count_ports(fd, VIDIOC_ENUMOUTPUT);
}

/* Without a graph to say so, the pads are those that have a format. */
static unsigned int count_pads(int fd)
{
	unsigned int count = 0;

	for (__u32 pad = 0; pad < MAX_UNLISTED_PADS; pad++) {
		struct v4l2_subdev_format format = { .which = V4L2_SUBDEV_FORMAT_ACTIVE,
						     .pad = pad };

		if (!ioctl(fd, VIDIOC_SUBDEV_G_FMT, &format))
			count = pad + 1;
	}
	return count;
}

static void find_in_graph(struct device *device, const struct census_graph *media)
{
	snprintf(device->media, sizeof(device->media), "%s", media->path);
	if (!(device->kind & NODE_V4L2)) {
		COPY(device->driver, media->info.driver);
		COPY(device->card, media->info.model);
		COPY(device->bus_info, media->info.bus_info);
	}
	for (size_t i = 0; i < media->graph.entity_count; i++) {
		const struct entity *entity = &media->graph.entities[i];
		bool is_io = entity->function == MEDIA_ENT_F_IO_V4L ||
			     entity->function == MEDIA_ENT_F_IO_VBI ||
			     entity->function == MEDIA_ENT_F_IO_SWRADIO;

		if (entity->number != device->number || (device->entity_id && !is_io))
			continue;
		device->entity_id = entity->id;
		device->pads = entity->pad_count;
		if (device->kind == NODE_SUBDEV)
			COPY(device->card, entity->name);
	}
}

static void probe_open_node(struct device *device, int fd)
{
	const struct census_graph *media = census_graph_of(device->number);

	if (device->kind & NODE_V4L2)
		probe_v4l2(device, fd);
	if (media) {
		find_in_graph(device, media);
	} else if (device->kind == NODE_SUBDEV) {
		clean_copy(device->card, sizeof(device->card),
			   sysfs_attribute(device->number, "name"), sizeof(device->card));
		device->pads = count_pads(fd);
	}
	if (!device->driver[0])
		clean_copy(device->driver, sizeof(device->driver),
			   sysfs_link(device->number, "device/driver"), sizeof(device->driver));
	census_name(device);
}

/* Not getgrgid(), which a static program cannot call. */
static const char *group_name(gid_t gid)
{
	FILE *file = fopen("/etc/group", "re");
	const struct group *group = NULL;

	if (file) {
		do
			group = fgetgrent(file);
		while (group && group->gr_gid != gid);
		fclose(file);
	}
	return group ? tmpf("%s", group->gr_name) : tmpf("%u", gid);
}

static const char *remedy(int err, const struct stat *status)
{
	switch (err) {
	case EACCES:
	case EPERM:
		if (!status || !status->st_gid)
			return "run as root, or get read and write access to it";
		return tmpf("join the group \"%s\", or run as root", group_name(status->st_gid));
	case EBUSY:
		return "close the program that is using it";
	case ENODEV:
	case ENXIO:
		return "check that the device is plugged in and its driver is loaded";
	default:
		return "\"v4l2-conform devices\" lists the nodes that there are";
	}
}

static bool refuse(struct text *problem, const char *path, const char *cause, const char *advice)
{
	text_add(problem, "%s: %s; %s", tmp_clean(path, strlen(path)), cause, advice);
	return false;
}

bool device_probe(struct device *device, const char *path, struct text *problem)
{
	struct stat status;
	int fd, err;

	pulse_beat();
	*device = (struct device){ 0 };
	if (stat(path, &status)) {
		err = errno;
		return refuse(problem, path, strerror(err), remedy(err, NULL));
	}
	device->number = status.st_rdev;
	device->kind = S_ISCHR(status.st_mode) ? sysfs_node_kind(status.st_rdev) : 0;
	if (!device->kind && S_ISCHR(status.st_mode) && major(status.st_rdev) == V4L2_MAJOR)
		return refuse(problem, path, "sysfs does not know this V4L2 node",
			      "check that its driver is loaded and that /sys is mounted");
	if (!device->kind)
		return refuse(problem, path, "not a V4L2 or media node", remedy(0, NULL));

	/* A link under /dev/v4l/by-id can be longer than the record holds. */
	snprintf(device->path, sizeof(device->path), "%s",
		 strlen(path) < sizeof(device->path) ? path : sysfs_node_path(device->number));
	fd = open(device->path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0) {
		err = errno;
		return refuse(problem, path, strerror(err), remedy(err, &status));
	}
	probe_open_node(device, fd);
	close(fd);
	return true;
}
