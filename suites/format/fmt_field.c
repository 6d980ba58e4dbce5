// SPDX-License-Identifier: GPL-2.0-only
/* The field order of an image format. */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "fixtures/image_probe.h"

SUITE(fmt_field, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

static void check_order(__u32 field, const char *source)
{
	if (CHECK(field != V4L2_FIELD_ANY, "%s returned field ANY instead of choosing", source))
		CHECK_KNOWN(field, field, "field from %s", source);
}

/* Returns false if S_FMT refused. */
static bool check_request(struct node *dev, struct mode mode, __u32 field)
{
	struct image asked = image_request(mode), tried, set, got;
	int try_err;

	context("asked for field %s", SYMBOL(field, field));
	asked.field = field;
	try_err = negotiate_image(dev, VIDIOC_TRY_FMT, &asked, &tried);
	if (negotiate_image(dev, VIDIOC_S_FMT, &asked, &set))
		return false;
	got = get_image(dev);
	check_order(set.field, "VIDIOC_S_FMT");
	CHECK_SAME_IMAGE(dev, &set, &got, "VIDIOC_G_FMT against VIDIOC_S_FMT");
	if (!try_err)
		CHECK_SAME_IMAGE(dev, &set, &tried, "VIDIOC_TRY_FMT against VIDIOC_S_FMT");
	return true;
}

CONTRACT(fmt_field, driver_reports_a_real_order, REQUIRED, "field-order",
	 "Whichever field order is asked for, the driver chooses a defined one and never ANY, and "
	 "G_FMT, TRY_FMT and S_FMT agree on it.")
{
	struct image current = get_image(dev);

	check_order(current.field, "VIDIOC_G_FMT");
	CHECK(check_request(dev, current.mode, V4L2_FIELD_ANY),
	      "VIDIOC_S_FMT refused to choose a field order");
	for (__u32 field = V4L2_FIELD_NONE; field <= V4L2_FIELD_INTERLACED_BT; field++)
		check_request(dev, current.mode, field);
}

CONTRACT(fmt_field, unsupported_order_is_replaced, RECOMMENDED, "vidioc-g-fmt",
	 "A field order that the device lacks, or that does not exist, is replaced by a defined "
	 "one. It is neither refused nor handed back.")
{
	struct image asked = image_request(get_image(dev).mode), got;
	const __u32 no_order = 0x7fff;
	const __u32 fields[] = { V4L2_FIELD_NONE,   V4L2_FIELD_TOP,	  V4L2_FIELD_INTERLACED,
				 V4L2_FIELD_SEQ_BT, V4L2_FIELD_ALTERNATE, no_order };

	FOR_EACH(field, fields) {
		context("asked for field %s", SYMBOL(field, *field));
		asked.field = *field;
		if (CHECK_ERRNO(0, propose_image(dev, &asked, &got), "the request"))
			CHECK(got.field != no_order,
			      "it came back unchanged, but is no field order");
	}
}

CONTRACT(fmt_field, alternate_cannot_be_read, RECOMMENDED, "field-order",
	 "read() delivers no ALTERNATE fields, as it cannot say which field is which.")
{
	struct image image = image_request(get_image(dev).mode);
	void *data;
	int err;

	NEEDS(!is_output(dev) && !is_mem2mem(dev) && device_can(dev, V4L2_CAP_READWRITE),
	      "no read() I/O");
	image.field = V4L2_FIELD_ALTERNATE;
	NEEDS(!negotiate_image(dev, VIDIOC_S_FMT, &image, &image) &&
		      image.field == V4L2_FIELD_ALTERNATE,
	      "no V4L2_FIELD_ALTERNATE");
	if (fcntl(dev->fd, F_SETFL, O_NONBLOCK))
		BROKEN("fcntl(): %s", errno_name(errno));

	data = zalloc(1, (size_t)image.planes[0].size + 1);
	err = read(dev->fd, data, image.planes[0].size) < 0 ? errno : 0;
	free(data);
	trace(dev, "read() = %s", errno_name(err));
	/* EAGAIN says that capture has begun. */
	CHECK((err && err != EAGAIN) || get_image(dev).field != V4L2_FIELD_ALTERNATE,
	      "read() with field ALTERNATE: expected a refusal such as EINVAL, got %s",
	      errno_name(err));
}
