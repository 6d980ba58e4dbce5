// SPDX-License-Identifier: GPL-2.0-only
/* The capability flags of each input and output, against the ioctls that they stand for. */
#include <linux/v4l2-dv-timings.h>

#include "fixtures/port.h"

SUITE(port_flags, .nodes = NODE_VIDEO | NODE_VBI | NODE_TOUCH);

union argument {
	v4l2_std_id std;
	struct v4l2_standard standard;
	struct v4l2_dv_timings timings;
	struct v4l2_enum_dv_timings entry;
	struct v4l2_dv_timings_cap cap;
};

struct family {
	__u32 flag;
	const char *flag_name;
	unsigned int get, set, query;
	/* Those that only describe. Ends with 0. */
	unsigned int describe[3];
	/* A request that would be valid on a port with the flag. */
	union argument sample;
};

static const struct family standards = {
	.flag = V4L2_IN_CAP_STD,
	.flag_name = "STD",
	.get = VIDIOC_G_STD,
	.set = VIDIOC_S_STD,
	.query = VIDIOC_QUERYSTD,
	.describe = { VIDIOC_ENUMSTD },
	.sample.std = V4L2_STD_ALL,
};

static const struct family timings = {
	.flag = V4L2_IN_CAP_DV_TIMINGS,
	.flag_name = "DV_TIMINGS",
	.get = VIDIOC_G_DV_TIMINGS,
	.set = VIDIOC_S_DV_TIMINGS,
	.query = VIDIOC_QUERY_DV_TIMINGS,
	.describe = { VIDIOC_ENUM_DV_TIMINGS, VIDIOC_DV_TIMINGS_CAP },
	.sample.timings = V4L2_DV_BT_CEA_1280X720P60,
};

static struct node *with_ports(struct node *dev)
{
	SUITE_NEEDS(dev->device->inputs || dev->device->outputs, "no inputs or outputs");
	SUITE_NEEDS(!device_can(dev, V4L2_CAP_IO_MC),
		    "the core describes the port of a V4L2_CAP_IO_MC node, not the driver");
	return dev;
}

static int ask(struct node *dev, unsigned int cmd, union argument *argument)
{
	memset(argument, 0, sizeof(*argument));
	return call(dev, cmd, argument);
}

static void check_works(const struct family *family, unsigned int cmd, int err)
{
	CHECK(err != ENOTTY && err != ENODATA, "%s gave %s, but capabilities has %s",
	      ioctl_name(cmd), errno_name(err), family->flag_name);
}

static void check_family_works(struct node *dev, const struct family *family)
{
	union argument argument;
	int err = ask(dev, family->get, &argument);

	/* A VBI or metadata node shares its ports with a video node, and may leave this to it. */
	if (err == ENOTTY && family == &timings && !(dev->device->types & VIDEO_TYPES))
		return;
	if (CHECK_ERRNO(0, err, "%s, where capabilities has %s", ioctl_name(family->get),
			family->flag_name))
		check_works(family, family->set, call(dev, family->set, &argument));
	for (const unsigned int *cmd = family->describe; *cmd; cmd++)
		check_works(family, *cmd, ask(dev, *cmd, &argument));
	err = ask(dev, family->query, &argument);
	if (err != ENOTTY)
		check_works(family, family->query, err);
}

static void check_refused(const struct family *family, unsigned int cmd, int err)
{
	CHECK(err == ENODATA || err == ENOTTY || err == EINVAL,
	      "%s: expected ENODATA, as capabilities lacks %s, got %s", ioctl_name(cmd),
	      family->flag_name, errno_name(err));
}

static void check_family_refused(struct node *dev, const struct family *family)
{
	union argument argument = family->sample;

	check_refused(family, family->set, call(dev, family->set, &argument));
	check_refused(family, family->get, ask(dev, family->get, &argument));
	check_refused(family, family->query, ask(dev, family->query, &argument));
	for (const unsigned int *cmd = family->describe; *cmd; cmd++)
		check_refused(family, *cmd, ask(dev, *cmd, &argument));
}

static void check_family(struct node *dev, const struct family *family)
{
	FOR_EACH_PORT(port, with_ports(dev), NULL) {
		if (!enter_port(dev, port))
			continue;
		if (port->capabilities & family->flag)
			check_family_works(dev, family);
		else
			check_family_refused(dev, family);
	}
}

CONTRACT(port_flags, std_field_matches_flag, REQUIRED, "standard",
	 "An input or output with the STD capability has standards in std. Any other, such as a "
	 "camera, has 0 there.")
{
	FOR_EACH_PORT(port, with_ports(dev), NULL)
		CHECK(!port->std == !(port->capabilities & V4L2_IN_CAP_STD),
		      "%s %u has std %s, but capabilities %s STD", port->api->noun, port->index,
		      STD(port->std), port->std ? "lacks" : "has");
}

CONTRACT(port_flags, std_ioctls_match_flag, REQUIRED, "standard",
	 "The ioctls for standards work on an input or output with the STD capability, and are "
	 "refused on any other.")
{
	check_family(dev, &standards);
}

CONTRACT(port_flags, timings_ioctls_match_flag, REQUIRED, "dv-timings",
	 "The ioctls for DV timings work on an input or output with the DV_TIMINGS capability, and "
	 "are refused on any other.")
{
	check_family(dev, &timings);
}

CONTRACT(port_flags, native_size_matches_flag, RECOMMENDED, "vidioc-enuminput",
	 "The NATIVE_SIZE capability marks the inputs and outputs whose native size can be set.")
{
	NEEDS(with_ports(dev)->device->types & VIDEO_TYPES, "no video format");
	FOR_EACH_PORT(port, dev, NULL) {
		struct v4l2_selection size = { .type = port->api == &input_api ?
							       V4L2_BUF_TYPE_VIDEO_CAPTURE :
							       V4L2_BUF_TYPE_VIDEO_OUTPUT,
					       .target = V4L2_SEL_TGT_NATIVE_SIZE };
		bool flag = port->capabilities & V4L2_IN_CAP_NATIVE_SIZE;
		int err;

		if (!enter_port(dev, port))
			continue;
		err = call(dev, VIDIOC_G_SELECTION, &size) ?: call(dev, VIDIOC_S_SELECTION, &size);
		CHECK(flag == !err,
		      "capabilities %s NATIVE_SIZE, but getting and setting that target gave %s",
		      flag ? "has" : "lacks", errno_name(err));
	}
}
