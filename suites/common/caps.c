// SPDX-License-Identifier: GPL-2.0-only
/* The capability flags and the ioctls that work agree, in both directions. */
#include "fixtures/first_io.h"
#include "fixtures/pipeline.h"

SUITE(caps, .nodes = NODE_V4L2);

struct feature {
	/* Any of these announces it. */
	__u32 flags;
	/* What shows it. */
	const char *evidence;
	/* Returns 0 if the node has it, or else the errno. */
	int (*probe)(struct node *dev, const struct feature *feature);
	__u32 type;
};

static int probe_format(struct node *dev, const struct feature *feature)
{
	struct v4l2_format format = { .type = feature->type };
	struct v4l2_fmtdesc first = { .type = feature->type };
	int err = call(dev, VIDIOC_G_FMT, &format);

	/* A decoder has no capture format until it has seen a stream. */
	if (err && is_mem2mem(dev) && device_can(dev, feature->flags))
		return call(dev, VIDIOC_ENUM_FMT, &first);
	return err;
}

static int probe_streaming(struct node *dev, UNUSED const struct feature *feature)
{
	struct node typed = *dev;
	int err = ENOTTY;

	for (typed.type = 0; typed.type < 32 && err; typed.type++)
		if (dev->device->types & BIT(typed.type))
			err = try_request_buffers(&typed, 0, NULL);
	return err;
}

static int probe_tuner(struct node *dev, const struct feature *feature)
{
	struct v4l2_tuner tuner = { 0 };
	int err = call(dev, VIDIOC_G_TUNER, &tuner);

	if (err || feature->flags == V4L2_CAP_TUNER)
		return err;
	/* A TV node may report the capabilities of a tuner that it shares with a radio node. */
	if (dev->device->kind != NODE_RADIO)
		return ENOTTY;
	return tuner.capability & V4L2_TUNER_CAP_RDS ? 0 : ENOMSG;
}

static int probe_modulator(struct node *dev, const struct feature *feature)
{
	struct v4l2_modulator modulator = { 0 };
	int err = call(dev, VIDIOC_G_MODULATOR, &modulator);

	if (err || feature->flags == V4L2_CAP_MODULATOR)
		return err;
	return modulator.capability & V4L2_TUNER_CAP_RDS ? 0 : ENOMSG;
}

/* On a non-blocking handle, a driver that can seek says so without starting. */
static int probe_seek(struct node *dev, UNUSED const struct feature *feature)
{
	struct v4l2_hw_freq_seek seek = { 0 };
	struct v4l2_tuner tuner = { 0 };
	int err = call(dev, VIDIOC_G_TUNER, &tuner);

	if (err)
		return err;
	seek.type = tuner.type;
	seek.wrap_around = !!(tuner.capability & V4L2_TUNER_CAP_HWSEEK_WRAP);
	make_nonblocking(dev);
	err = call(dev, VIDIOC_S_HW_FREQ_SEEK, &seek);
	return err == EAGAIN ? 0 : err;
}

static int probe_overlay(struct node *dev, UNUSED const struct feature *feature)
{
	struct v4l2_framebuffer framebuffer;

	return call(dev, VIDIOC_G_FBUF, &framebuffer);
}

/* The flag is for nodes that do nothing else, so others have the ioctl without it. */
static int probe_edid(struct node *dev, const struct feature *feature)
{
	struct v4l2_edid edid = { 0 };

	return device_can(dev, feature->flags) ? call(dev, VIDIOC_G_EDID, &edid) : ENOTTY;
}

#define FORMAT(name, also)                                                         \
	{                                                                          \
		V4L2_CAP_##name | (also), "VIDIOC_G_FMT for " #name, probe_format, \
			V4L2_BUF_TYPE_##name                                       \
	}

/* A lone audio input has the flag and needs no ioctl, so ports/connectors.c checks audio. */
static const struct feature features[] = {
	FORMAT(VIDEO_CAPTURE, V4L2_CAP_VIDEO_M2M),
	FORMAT(VIDEO_OUTPUT, V4L2_CAP_VIDEO_M2M),
	FORMAT(VIDEO_CAPTURE_MPLANE, V4L2_CAP_VIDEO_M2M_MPLANE),
	FORMAT(VIDEO_OUTPUT_MPLANE, V4L2_CAP_VIDEO_M2M_MPLANE),
	FORMAT(VIDEO_OVERLAY, 0),
	FORMAT(VIDEO_OUTPUT_OVERLAY, 0),
	FORMAT(VBI_CAPTURE, 0),
	FORMAT(VBI_OUTPUT, 0),
	FORMAT(SLICED_VBI_CAPTURE, 0),
	FORMAT(SLICED_VBI_OUTPUT, 0),
	FORMAT(SDR_CAPTURE, 0),
	FORMAT(SDR_OUTPUT, 0),
	FORMAT(META_CAPTURE, 0),
	FORMAT(META_OUTPUT, 0),
	{ V4L2_CAP_STREAMING, "VIDIOC_REQBUFS", probe_streaming, 0 },
	{ V4L2_CAP_TUNER, "VIDIOC_G_TUNER", probe_tuner, 0 },
	{ V4L2_CAP_MODULATOR, "VIDIOC_G_MODULATOR", probe_modulator, 0 },
	{ V4L2_CAP_RDS_CAPTURE, "V4L2_TUNER_CAP_RDS from VIDIOC_G_TUNER", probe_tuner, 0 },
	{ V4L2_CAP_RDS_OUTPUT, "V4L2_TUNER_CAP_RDS from VIDIOC_G_MODULATOR", probe_modulator, 0 },
	{ V4L2_CAP_HW_FREQ_SEEK, "VIDIOC_S_HW_FREQ_SEEK", probe_seek, 0 },
	{ V4L2_CAP_VIDEO_OVERLAY | V4L2_CAP_VIDEO_OUTPUT_OVERLAY, "VIDIOC_G_FBUF", probe_overlay,
	  0 },
	{ V4L2_CAP_EDID, "VIDIOC_G_EDID", probe_edid, 0 },
};

CONTRACT(caps, announced_features_work, REQUIRED, "vidioc-querycap",
	 "The ioctls behind each flag of device_caps work, on at least one input or output: buffer "
	 "types, streaming, tuner, modulator, RDS, seek, overlay and EDID.")
{
	FOR_EACH(feature, features) {
		struct port_round round = { .dev = dev };
		int err;

		if (!device_can(dev, feature->flags))
			continue;
		do
			err = feature->probe(dev, feature);
		while (err == EINVAL && port_round_next(&round));

		/* Any other errno comes from a driver that has it, and cannot serve it now. */
		CHECK(err != ENOTTY && err != EINVAL && err != ENOMSG,
		      "device_caps has %s, but %s %s; implement it, or clear the flag",
		      SYMBOL(caps, dev->device->caps & feature->flags), feature->evidence,
		      err == ENOMSG ? "is missing" : tmpf("gives %s", errno_name(err)));
	}
}

CONTRACT(
	caps, working_features_are_announced, REQUIRED, "vidioc-querycap",
	"Each buffer type that has a format is announced in device_caps, as are working streaming, "
	"tuner, modulator, RDS, seek and overlay ioctls.")
{
	FOR_EACH(feature, features)
		if (!device_can(dev, feature->flags))
			CHECK(feature->probe(dev, feature),
			      "the node has %s, but device_caps lacks %s; set the flag, or refuse "
			      "the ioctl on this node",
			      feature->evidence, SYMBOL(caps, feature->flags & -feature->flags));
}

CONTRACT(caps, readwrite_flag_is_true, REQUIRED, "vidioc-querycap",
	 "read(), or write() on an output, is supported if V4L2_CAP_READWRITE is set, and only "
	 "then.")
{
	const char *name = only_outputs(dev) ? "write()" : "read()";
	struct port_round round = { .dev = dev };
	int err;

	if (!device_can(dev, V4L2_CAP_READWRITE)) {
		err = try_read_write(dev);
		CHECK(err && err != EAGAIN, "device_caps lacks READWRITE, but %s gives %s", name,
		      errno_name(err));
		return;
	}
	if (device_can(dev, V4L2_CAP_IO_MC))
		pipeline_prepare(dev);
	do
		err = try_read_write(dev);
	while (err == EINVAL && port_round_next(&round));
	CHECK(err != EINVAL && err != ENOTTY,
	      "device_caps has READWRITE, but %s gives %s; implement it, or clear the flag", name,
	      errno_name(err));
}
