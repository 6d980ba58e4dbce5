// SPDX-License-Identifier: GPL-2.0-only
/* Which tuners and modulators each kind of node has. */
#include "fixtures/tuner.h"

SUITE(tuner_nodes, .nodes = NODE_VIDEO | NODE_VBI | NODE_RADIO | NODE_SDR);

/* Returns a bit for each that is pointed at. */
static __u64 check_pointer(const char *port, __u32 index, const char *noun, __u32 target,
			   unsigned int count)
{
	CHECK(target < count, "%s %u names %s %u, but the node has %u %ss", port, index, noun,
	      target, count, noun);
	return target < 64 ? 1ULL << target : 0;
}

static void check_all_used(const char *port, const char *noun, unsigned int count, __u64 used)
{
	for (unsigned int i = 0; i < count && i < 64; i++)
		CHECK(used >> i & 1, "no %s has the type of a %s and the index %u", port, noun, i);
}

CONTRACT(tuner_nodes, inputs_and_tuners_match, REQUIRED, "tuner",
	 "An input of type TUNER names a tuner that exists, and each TV tuner has an input.")
{
	unsigned int count = count_tuners(list_tuners(dev, VIDIOC_G_TUNER));
	struct v4l2_input input = { 0 };
	__u64 used = 0;

	NEEDS(dev->device->kind & (NODE_VIDEO | NODE_VBI), "a radio has no inputs");
	ENUMERATE(dev, VIDIOC_ENUMINPUT, &input)
		if (input.type == V4L2_INPUT_TYPE_TUNER)
			used |= check_pointer("input", input.index, "tuner", input.tuner, count);
	check_all_used("input", "tuner", count, used);
	NEEDS(count, "no tuner");
}

CONTRACT(tuner_nodes, outputs_and_modulators_match, REQUIRED, "tuner",
	 "An output has the type MODULATOR only if it names a modulator that exists, and each TV "
	 "modulator has an output.")
{
	unsigned int count = count_tuners(list_tuners(dev, VIDIOC_G_MODULATOR));
	struct v4l2_output output = { 0 };
	__u64 used = 0;

	NEEDS(dev->device->outputs, "no outputs");
	ENUMERATE(dev, VIDIOC_ENUMOUTPUT, &output) {
		if (output.type == V4L2_OUTPUT_TYPE_MODULATOR)
			used |= check_pointer("output", output.index, "modulator", output.modulator,
					      count);
		else
			check_held();
	}
	check_all_used("output", "modulator", count, used);
}

CONTRACT(tuner_nodes, never_tuner_and_modulator, REQUIRED, "tuner",
	 "No node has both a tuner and a modulator, as S_FREQUENCY could not tell them apart.")
{
	unsigned int tuners = count_tuners(list_tuners(dev, VIDIOC_G_TUNER));
	unsigned int modulators = count_tuners(list_tuners(dev, VIDIOC_G_MODULATOR));

	SUITE_NEEDS(tuners || modulators || dev->device->kind & (NODE_RADIO | NODE_SDR),
		    "no tuner or modulator");
	CHECK(!tuners || !modulators, "both G_TUNER and G_MODULATOR work: give each its own node");
}

CONTRACT(tuner_nodes, radio_has_exactly_one, REQUIRED, "dev-radio",
	 "A radio has one tuner or one modulator, with index 0.")
{
	NEEDS(dev->device->kind == NODE_RADIO, "not a radio");
	CHECK_EQ(1, count_tuners(tuners_of(dev)), "number of tuners or modulators");
}

CONTRACT(tuner_nodes, radio_has_no_video_ioctls, REQUIRED, "dev-radio",
	 "A radio has no video standard, cropping, compression or stream parameters, or overlay.")
{
	const unsigned int commands[] = { VIDIOC_G_STD,	     VIDIOC_ENUMSTD, VIDIOC_QUERYSTD,
					  VIDIOC_CROPCAP,    VIDIOC_G_CROP,  VIDIOC_G_SELECTION,
					  VIDIOC_G_JPEGCOMP, VIDIOC_G_PARM,  VIDIOC_G_FBUF };

	NEEDS(dev->device->kind == NODE_RADIO, "not a radio");
	FOR_EACH(cmd, commands) {
		/* Most of them begin with a buffer type. */
		__u64 argument[32] = { 0 };
		__u32 type = *cmd == VIDIOC_ENUMSTD ? 0 : V4L2_BUF_TYPE_VIDEO_CAPTURE;

		memcpy(argument, &type, sizeof(type));
		CHECK(call(dev, *cmd, argument), "%s works on a radio", ioctl_name(*cmd));
	}
}

/* The lowest index that has this type, or -1. */
static int first_of_type(struct node *dev, __u32 type)
{
	int first = -1;

	NEEDS(dev->device->kind == NODE_SDR, "not an SDR node");
	FOR_EACH_TUNER(tuner, dev)
		if (first < 0 && tuner->type == type)
			first = (int)tuner->index;
	return first;
}

/* The page takes it for granted, but never demands it of a device with a fixed rate. */
CONTRACT(tuner_nodes, sdr_has_a_converter, RECOMMENDED, "dev-sdr",
	 "An SDR node has a tuner or modulator of type SDR, for its sampling rate.")
{
	CHECK(first_of_type(dev, V4L2_TUNER_SDR) >= 0,
	      "none has the type SDR, so the sampling rate cannot be read or set");
}

CONTRACT(tuner_nodes, sdr_converter_precedes_rf, REQUIRED, "dev-sdr",
	 "On an SDR node, a tuner or modulator of type RF follows the one of type SDR.")
{
	int converter = first_of_type(dev, V4L2_TUNER_SDR), rf = first_of_type(dev, V4L2_TUNER_RF);

	NEEDS(converter >= 0 && rf >= 0, "it does not have both types");
	CHECK(converter < rf, "index %d has the type RF, and the type SDR comes only at index %d",
	      rf, converter);
}

CONTRACT(tuner_nodes, sdr_cannot_seek, REQUIRED, "dev-sdr",
	 "An SDR node neither announces nor accepts a hardware seek.")
{
	NEEDS(dev->device->kind == NODE_SDR && device_can(dev, V4L2_CAP_TUNER),
	      "not an SDR receiver");
	FOR_EACH_TUNER(tuner, dev) {
		struct v4l2_hw_freq_seek seek = { .tuner = tuner->index, .type = tuner->type };
		int err = call(dev, VIDIOC_S_HW_FREQ_SEEK, &seek);

		CHECK_SYMBOL(tuner_caps, 0, tuner->capability & SEEK_MODES, "seek capabilities");
		/* EINVAL is the V4L2 core's answer where the node shares its ioctls with a radio. */
		if (err != EINVAL)
			CHECK_ERRNO(ENOTTY, err, "VIDIOC_S_HW_FREQ_SEEK");
	}
}
