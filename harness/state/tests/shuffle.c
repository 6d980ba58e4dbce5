// SPDX-License-Identifier: GPL-2.0-only
/*
 * Puts a video node into a random state, takes a snapshot, moves on at random and restores, many
 * times over. That finds the settings which undo each other on the way back.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "harness/base/allow.h"
#include "harness/state/snapshot.h"

#define MOVES 12

static struct device device;
static struct footprint used;
static __u32 type;
static int fd;

static __u32 below(__u32 limit)
{
	return limit ? random() % limit : 0;
}

static void move_port(void)
{
	__u32 index = below(device.inputs ?: device.outputs);

	ioctl(fd, device.inputs ? VIDIOC_S_INPUT : VIDIOC_S_OUTPUT, &index);
	*(device.inputs ? &used.inputs : &used.outputs) |= 1ULL << index % 64;
}

static void move_signal(void)
{
	struct v4l2_enum_dv_timings timings = { .index = below(30) };
	struct v4l2_standard standard = { .index = below(15) };

	if (!ioctl(fd, VIDIOC_ENUMSTD, &standard))
		ioctl(fd, VIDIOC_S_STD, &standard.id);
	if (!ioctl(fd, VIDIOC_ENUM_DV_TIMINGS, &timings))
		ioctl(fd, VIDIOC_S_DV_TIMINGS, &timings.timings);
}

static void move_format(void)
{
	struct v4l2_fmtdesc offered = { .index = below(80), .type = type };
	struct v4l2_format format = { .type = type };

	ioctl(fd, VIDIOC_ENUM_FMT, &offered);
	/* The multi-planar struct starts with the same fields. */
	format.fmt.pix.width = below(1500);
	format.fmt.pix.height = below(1000);
	format.fmt.pix.pixelformat = offered.pixelformat;
	format.fmt.pix.field = below(V4L2_FIELD_INTERLACED_BT + 1);
	ioctl(fd, VIDIOC_S_FMT, &format);
}

static void move_colorimetry(void)
{
	struct v4l2_format format = { .type = type };

	ioctl(fd, VIDIOC_G_FMT, &format);
	if (V4L2_TYPE_IS_MULTIPLANAR(type)) {
		format.fmt.pix_mp.flags = V4L2_PIX_FMT_FLAG_SET_CSC;
		format.fmt.pix_mp.xfer_func = below(4);
	} else {
		format.fmt.pix.flags = V4L2_PIX_FMT_FLAG_SET_CSC;
		format.fmt.pix.xfer_func = below(4);
	}
	format.fmt.pix.colorspace = below(4);
	ioctl(fd, VIDIOC_S_FMT, &format);
}

static void move_selection(void)
{
	struct v4l2_selection selection = {
		.type = type,
		.target = below(2) ? V4L2_SEL_TGT_CROP : V4L2_SEL_TGT_COMPOSE,
		.r = { (__s32)below(200), (__s32)below(200), below(900), below(700) },
	};

	ioctl(fd, VIDIOC_S_SELECTION, &selection);
}

static void move_interval(void)
{
	struct v4l2_streamparm parm = { .type = type,
					.parm.capture.timeperframe = { 1, below(60) } };

	ioctl(fd, VIDIOC_S_PARM, &parm);
}

/* A looped input leaves vivid with a colorimetry that neither a format nor a control can set. */
static bool is_loop(const struct v4l2_queryctrl *query)
{
	return strstr(CLEAN(query->name), "Connected To") || strstr(CLEAN(query->name), "Loop");
}

static void move_controls(void)
{
	struct v4l2_queryctrl query = { .id = V4L2_CTRL_FLAG_NEXT_CTRL };

	for (; !ioctl(fd, VIDIOC_QUERYCTRL, &query); query.id |= V4L2_CTRL_FLAG_NEXT_CTRL) {
		struct v4l2_control control = { query.id, query.minimum };

		control.value += (__s32)below(MIN((__s64)query.maximum - query.minimum + 1, 256));
		if (query.type != V4L2_CTRL_TYPE_BUTTON && !below(8) && !is_loop(&query))
			ioctl(fd, VIDIOC_S_CTRL, &control);
	}
}

static void shuffle(void)
{
	static void (*const moves[])(void) = {
		move_port,	move_signal,   move_format,   move_selection,
		move_selection, move_interval, move_controls, move_colorimetry,
	};

	used = (struct footprint){ 0 };
	for (int i = 0; i < MOVES; i++)
		moves[below(ARRAY_SIZE(moves))]();
}

/* Side effects can leave vivid with an odd edge or a short line that it accepts from no caller. */
static void make_settable(void)
{
	static const __u32 targets[] = { V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE };
	struct v4l2_format format = { .type = type };

	if (!ioctl(fd, VIDIOC_G_FMT, &format))
		ioctl(fd, VIDIOC_S_FMT, &format);
	FOR_EACH(target, targets) {
		struct v4l2_selection selection = { .type = type, .target = *target };

		if (!ioctl(fd, VIDIOC_G_SELECTION, &selection))
			ioctl(fd, VIDIOC_S_SELECTION, &selection);
	}
}

static bool returns(unsigned int seed)
{
	struct text problem = { 0 };
	struct snapshot *snapshot;
	bool restored;

	srandom(seed);
	shuffle();
	/* Evening out a rectangle can widen the image, which leaves its line short again. */
	make_settable();
	make_settable();
	snapshot = snapshot_take(&device, ALLOW_PRIVATE);
	shuffle();
	restored = snapshot_restore_used(snapshot, used, &problem) &&
		   snapshot_restore(snapshot, &problem);
	if (!restored)
		printf("seed %u: %s\n", seed, tmp_take(&problem));
	snapshot_free(snapshot);
	return restored;
}

int main(int argc, char **argv)
{
	struct text problem = { 0 };
	unsigned long count;
	bool failed = false;

	if (argc != 3 || !device_probe(&device, argv[1], &problem) ||
	    !(device.types & VIDEO_TYPES)) {
		fprintf(stderr, "usage: restore-shuffle VIDEO-NODE COUNT\n%s\n",
			text_get(&problem));
		return 2;
	}
	type = __builtin_ctz(device.types & VIDEO_TYPES);
	count = strtoul(argv[2], NULL, 10);
	fd = open(device.path, O_RDWR);
	for (unsigned int seed = 1; seed <= count; seed++)
		failed |= !returns(seed);
	close(fd);
	return failed;
}
