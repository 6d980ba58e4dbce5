// SPDX-License-Identifier: GPL-2.0-only
/* What a sub-device node says about itself, what a client says back, and read-only nodes. */
#include "fixtures/pad_rules.h"

SUITE(subdev_caps, .nodes = NODE_SUBDEV);

#define PAGE "vidioc-subdev-querycap"
#define CLIENT_PAGE "vidioc-subdev-g-client-cap"

static struct v4l2_subdev_capability needs_querycap(struct node *dev)
{
	struct v4l2_subdev_capability cap;

	NEEDS(kernel_at_least(5, 10), "the kernel predates SUBDEV_QUERYCAP");
	must(dev, VIDIOC_SUBDEV_QUERYCAP, &cap);
	return cap;
}

CONTRACT(
	subdev_caps, querycap_is_well_formed, REQUIRED, PAGE,
	"Every sub-device answers SUBDEV_QUERYCAP, with a kernel version, known flags and reserved "
	"zeroed.")
{
	struct v4l2_subdev_capability cap = needs_querycap(dev);

	CHECK(cap.version >> 16 >= 5 && cap.version >> 16 <= 0xff,
	      "version %#x is not KERNEL_VERSION() of a kernel that has this ioctl", cap.version);
	CHECK_KNOWN(subdev_caps, cap.capabilities, "capabilities");
	CHECK_RESERVED(cap.reserved, "reserved");
}

CONTRACT(subdev_caps, streams_flag_means_routing, RECOMMENDED, "vidioc-subdev-g-routing",
	 "A sub-device has a routing table if, and only if, it announces V4L2_SUBDEV_CAP_STREAMS.")
{
	struct v4l2_subdev_routing routing = { .which = ACTIVE };
	bool announced = needs_querycap(dev).capabilities & V4L2_SUBDEV_CAP_STREAMS;

	NEEDS(kernel_at_least(6, 10), "the kernel predates this form of SUBDEV_G_ROUTING");
	subdev_claim(dev, V4L2_SUBDEV_CLIENT_CAP_STREAMS);
	CHECK_ERRNO(announced ? 0 : ENOTTY, call(dev, VIDIOC_SUBDEV_G_ROUTING, &routing),
		    "SUBDEV_G_ROUTING %s V4L2_SUBDEV_CAP_STREAMS", announced ? "with" : "without");
}

static __u64 client_caps(struct node *dev)
{
	struct v4l2_subdev_client_capability client;
	int err = call(dev, VIDIOC_SUBDEV_G_CLIENT_CAP, &client);

	NEEDS(err != ENOTTY, "the kernel has no client capabilities");
	REQUIRE(!err, "SUBDEV_G_CLIENT_CAP: expected success, got %s", errno_name(err));
	return client.capabilities;
}

static __u64 set_client_caps(struct node *dev, __u64 caps)
{
	struct v4l2_subdev_client_capability client = { caps };

	must(dev, VIDIOC_SUBDEV_S_CLIENT_CAP, &client);
	return client.capabilities;
}

CONTRACT(subdev_caps, client_caps_belong_to_one_handle, REQUIRED, CLIENT_PAGE,
	 "A new handle has no client capabilities, whatever another has set.")
{
	CHECK_SYMBOL(client_caps, 0, client_caps(dev), "those of a new handle");
	set_client_caps(dev, UINT64_MAX);
	CHECK_SYMBOL(client_caps, 0, client_caps(node_open_again(dev)), "those of a second handle");
}

CONTRACT(subdev_caps, client_caps_are_replaced, REQUIRED, CLIENT_PAGE,
	 "A set replaces all client capabilities, drops those that the kernel does not know, and "
	 "returns what a get then returns.")
{
	static const __u64 requests[] = { UINT64_MAX, V4L2_SUBDEV_CLIENT_CAP_STREAMS,
					  V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH, 0 };

	client_caps(dev);
	FOR_EACH(request, requests) {
		__u64 taken = set_client_caps(dev, *request);

		context("asking for %#llx", (unsigned long long)*request);
		CHECK_KNOWN(client_caps, taken, "what was accepted");
		CHECK_SYMBOL(client_caps, taken & *request, taken, "what was accepted");
		CHECK_SYMBOL(client_caps, taken, client_caps(dev), "a get afterwards");
	}
}

CONTRACT(
	subdev_caps, stream_needs_the_client_cap, REQUIRED, CLIENT_PAGE,
	"Without V4L2_SUBDEV_CLIENT_CAP_STREAMS, the stream field is taken as 0 whatever it holds.")
{
	struct v4l2_subdev_format format = { .which = ACTIVE, .stream = 37 };
	struct v4l2_subdev_mbus_code_enum code = { .which = ACTIVE };
	struct v4l2_subdev_selection crop = { .which = ACTIVE, .stream = 37 };

	NEEDS(pad_has_format(dev), "pad 0 has no format");
	if (CHECK_ERRNO(0, call(dev, VIDIOC_SUBDEV_G_FMT, &format),
			"SUBDEV_G_FMT with stream=37")) {
		CHECK_EQ(0, format.stream, "stream from SUBDEV_G_FMT");
		CHECK_THAT(pad_format_difference(pad_format(dev, ACTIVE), format.format),
			   "the format, against that of stream 0");
	}
	if (!call(dev, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &code)) {
		code.stream = 37;
		CHECK_ERRNO(0, call(dev, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &code),
			    "SUBDEV_ENUM_MBUS_CODE with stream=37");
	}
	if (pad_has_crop(dev))
		CHECK_ERRNO(0, call(dev, VIDIOC_SUBDEV_G_SELECTION, &crop),
			    "SUBDEV_G_SELECTION with stream=37");
}

/* Reads a setting and writes the same back. Returns the errno of that, or -1 if there is none. */
static int write_back(struct node *dev, unsigned int get, unsigned int set, void *arg)
{
	return call(dev, get, arg) ? -1 : call(dev, set, arg);
}

static void check_permission(int err, bool refused, const char *name)
{
	/* A driver that lacks the set ioctl may say so first. */
	if (err < 0 || err == ENOTTY)
		return;
	if (refused)
		CHECK_ERRNO(EPERM, err, "%s on a read-only node", name);
	else
		CHECK(err != EPERM, "%s gave EPERM, which is for ACTIVE on a node with RO_SUBDEV",
		      name);
}

#define CHECK_PERMISSION(what, arg, refused)                                                   \
	check_permission(write_back(dev, VIDIOC_SUBDEV_G_##what, VIDIOC_SUBDEV_S_##what, arg), \
			 refused, "SUBDEV_S_" #what)

static void check_pad_settings(struct node *dev, __u32 which, bool refused)
{
	bool has_which = subdev_claim(dev, V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH);

	for (__u32 pad = 0; pad < dev->device->pads; pad++) {
		struct v4l2_subdev_format format = { .which = which, .pad = pad };
		struct v4l2_subdev_selection crop = { .which = which, .pad = pad };
		struct v4l2_subdev_selection compose = crop;
		struct v4l2_subdev_frame_interval interval = { .which = which, .pad = pad };

		context("pad %u, %s", pad, SYMBOL(which, which));
		compose.target = V4L2_SEL_TGT_COMPOSE;
		CHECK_PERMISSION(FMT, &format, refused);
		CHECK_PERMISSION(SELECTION, &crop, refused);
		CHECK_PERMISSION(SELECTION, &compose, refused);
		if (which == ACTIVE || has_which)
			CHECK_PERMISSION(FRAME_INTERVAL, &interval, refused);
	}
	context_end();
}

CONTRACT(
	subdev_caps, read_only_node_refuses_changes, REQUIRED, PAGE,
	"A read-only node gives EPERM for an active format, rectangle, interval or routing, and for "
	"a standard or timings. Nothing changes, and TRY is allowed.")
{
	struct v4l2_subdev_route routes[64];
	struct v4l2_subdev_routing routing = { .which = ACTIVE,
					       .len_routes = ARRAY_SIZE(routes),
					       .routes = (uintptr_t)routes };
	struct v4l2_dv_timings timings = { 0 };
	v4l2_std_id std = V4L2_STD_PAL;
	struct v4l2_mbus_framefmt format;

	NEEDS(subdev_is_read_only(dev), "the node is not read-only");

	const struct pad_state *before = subdev_state(dev);

	check_pad_settings(dev, ACTIVE, true);
	check_pad_settings(dev, TRY, false);
	memset(routes, 0, sizeof(routes));
	CHECK_PERMISSION(ROUTING, &routing, true);
	call(dev, VIDIOC_SUBDEV_G_STD, &std);
	check_permission(call(dev, VIDIOC_SUBDEV_S_STD, &std), true, "SUBDEV_S_STD");
	call(dev, VIDIOC_SUBDEV_G_DV_TIMINGS, &timings);
	check_permission(call(dev, VIDIOC_SUBDEV_S_DV_TIMINGS, &timings), true,
			 "SUBDEV_S_DV_TIMINGS");

	if (!pad_get_format(dev, ACTIVE, &format)) {
		format = pad_format_scaled(format, 8);
		pad_set_format(dev, ACTIVE, &format);
	}
	CHECK_THAT(subdev_state_difference(dev, before), "the active state afterwards");
}

CONTRACT(subdev_caps, writable_node_permits_changes, REQUIRED, PAGE,
	 "A node that does not announce V4L2_SUBDEV_CAP_RO_SUBDEV is not read-only.")
{
	NEEDS(!(needs_querycap(dev).capabilities & V4L2_SUBDEV_CAP_RO_SUBDEV),
	      "the node is read-only");
	NEEDS(dev->device->pads, "the sub-device has no pads");
	check_pad_settings(dev, ACTIVE, false);
}
