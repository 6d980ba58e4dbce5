// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "harness/base/catalogue.h"
#include "harness/base/tests/unit.h"

static const struct device card = { .kind = NODE_VIDEO,
				    .caps = V4L2_CAP_VIDEO_CAPTURE,
				    .types = TYPE(VIDEO_CAPTURE) | TYPE(VIDEO_OVERLAY),
				    .inputs = 2 };

static const char *names(struct suite_info suite, struct device device)
{
	struct text text = { 0 };
	size_t count;
	struct variant *variants = suite_variants(&suite, &device, &count);

	for (size_t i = 0; i < count; i++)
		text_add(&text, "[%s]", variants[i].name);
	free(variants);
	return tmp_take(&text);
}

START_TEST(a_node_splits_by_type_and_port)
{
	struct suite_info suite = { .nodes = NODE_V4L2 };

	ck_assert_str_eq(names(suite, card), "[]");
	suite.each = EACH_TYPE;
	ck_assert_str_eq(names(suite, card), "[capture][overlay]");
	suite.each = EACH_PORT;
	ck_assert_str_eq(names(suite, card), "[input0][input1]");
	suite.each = EACH_TYPE | EACH_PORT;
	suite.types = VIDEO_TYPES;
	ck_assert_str_eq(names(suite, card), "[capture-input0][capture-input1]");
}
END_TEST

START_TEST(a_single_port_is_not_named)
{
	struct suite_info suite = { .nodes = NODE_VIDEO, .each = EACH_TYPE | EACH_PORT };
	struct device display = { .kind = NODE_VIDEO,
				  .types = TYPE(VIDEO_OUTPUT_MPLANE),
				  .outputs = 1 };

	ck_assert_str_eq(names(suite, display), "[output-mplane]");
	display.outputs = 2;
	ck_assert_str_eq(names(suite, display), "[output-mplane-output0][output-mplane-output1]");
}
END_TEST

START_TEST(a_subdev_splits_by_pad)
{
	struct suite_info suite = { .nodes = NODE_SUBDEV, .each = EACH_PAD };

	ck_assert_str_eq(names(suite, (struct device){ .kind = NODE_SUBDEV, .pads = 2 }),
			 "[pad0][pad1]");
	ck_assert_str_eq(names(suite, (struct device){ .kind = NODE_SUBDEV }), "");
}
END_TEST

START_TEST(a_suite_leaves_out_other_nodes)
{
	const struct suite_info others[] = {
		{ .nodes = NODE_SUBDEV },
		{ .nodes = NODE_VIDEO, .caps = V4L2_CAP_TUNER },
		{ .nodes = NODE_VIDEO, .types = VIDEO_OUTPUT_TYPES },
	};

	FOR_EACH(suite, others)
		ck_assert_str_eq(names(*suite, card), "");
}
END_TEST

START_TEST(pages_link_to_their_folder)
{
#define DOCS "https://docs.kernel.org/userspace-api/media/"
	ck_assert_str_eq(spec_url("vidioc-g-parm"), DOCS "v4l/vidioc-g-parm.html");
	ck_assert_str_eq(spec_url("open#multiple-opens"), DOCS "v4l/open.html#multiple-opens");
	ck_assert_str_eq(spec_url("media-types"), DOCS "mediactl/media-types.html");
	ck_assert_str_eq(spec_url("camera-sensor#frame-size"),
			 DOCS "drivers/camera-sensor.html#frame-size");
	ck_assert_str_eq(spec_url("gen-errors"), DOCS "gen-errors.html");
}
END_TEST

START_TEST(a_path_that_is_no_node_is_refused)
{
	struct text problem = { 0 };
	struct device device;

	ck_assert(!device_probe(&device, "/dev/null", &problem));
	ck_assert_ptr_nonnull(strstr(tmp_take(&problem), "/dev/null: not a V4L2 or media node; "));
	ck_assert(!device_probe(&device, "/no/such\nnode", &problem));
	ck_assert_ptr_nonnull(strstr(tmp_take(&problem), "/no/such\\x0anode: No such file"));
}
END_TEST

UNIT_MAIN("variants", a_node_splits_by_type_and_port, a_single_port_is_not_named,
	  a_subdev_splits_by_pad, a_suite_leaves_out_other_nodes, pages_link_to_their_folder,
	  a_path_that_is_no_node_is_refused)
