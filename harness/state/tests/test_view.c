// SPDX-License-Identifier: GPL-2.0-only
/* What the virtual drivers cannot show, against a mock behind ioctl(): a camera, and a liar. */
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>

#include "harness/base/tests/unit.h"
#include "harness/state/setting.h"

enum {
	GAIN_AUTO,
	GAIN,
	FOCUS,
	TORCH,
	CONTROL_COUNT
};

static const __u32 ids[CONTROL_COUNT] = { V4L2_CID_AUTOGAIN, V4L2_CID_GAIN, V4L2_CID_FOCUS_ABSOLUTE,
					  V4L2_CID_FLASH_LED_MODE };

static struct {
	__s32 values[CONTROL_COUNT];
	struct v4l2_jpegcompression jpeg;
	struct v4l2_subdev_route route;
	/* Of the stream that @route carries. */
	__u32 width;
	bool busy;
	bool gain_drifts;
	unsigned int writes;
} camera;

static struct member node;
static struct view view;

static int camera_query(struct v4l2_query_ext_ctrl *query)
{
	FOR_EACH(id, ids) {
		if (*id > (query->id & V4L2_CTRL_ID_MASK)) {
			*query = (struct v4l2_query_ext_ctrl){ *id, V4L2_CTRL_TYPE_INTEGER,
							       .name = "Knob" };
			if (*id == ids[GAIN] && camera.values[GAIN_AUTO])
				query->flags = V4L2_CTRL_FLAG_INACTIVE;
			return 0;
		}
	}
	return EINVAL;
}

static int camera_control(struct v4l2_ext_control *control, bool set)
{
	size_t index = 0;

	while (ids[index] != control->id)
		index++;
	if (!set) {
		camera.values[GAIN] += camera.gain_drifts;
		control->value = camera.values[index];
		return 0;
	}
	camera.writes++;
	if (camera.busy || (index == GAIN && camera.values[GAIN_AUTO]))
		return camera.busy ? EBUSY : EACCES;
	camera.values[index] = control->value;
	return 0;
}

static int camera_pad(unsigned int cmd, struct v4l2_subdev_format *format)
{
	if (format->pad || format->stream != camera.route.sink_stream)
		return EINVAL;
	if (cmd == VIDIOC_SUBDEV_S_FMT)
		camera.width = format->format.width;
	format->format.width = camera.width;
	return 0;
}

static int camera_routing(unsigned int cmd, struct v4l2_subdev_routing *routing)
{
	/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
	struct v4l2_subdev_route *route = (void *)(uintptr_t)routing->routes;

	if (cmd == VIDIOC_SUBDEV_S_ROUTING) {
		camera.route = *route;
		camera.width = 0;
	}
	*route = camera.route;
	routing->num_routes = 1;
	return 0;
}

static int camera_driver(unsigned int cmd, void *arg)
{
	struct v4l2_ext_controls *controls = arg;
	int err = 0;

	switch (cmd) {
	case VIDIOC_QUERY_EXT_CTRL:
		return camera_query(arg);
	case VIDIOC_G_EXT_CTRLS:
	case VIDIOC_S_EXT_CTRLS:
		for (__u32 i = 0; !err && i < controls->count; i++)
			err = camera_control(&controls->controls[i], cmd == VIDIOC_S_EXT_CTRLS);
		return err;
	case VIDIOC_G_JPEGCOMP:
		memcpy(arg, &camera.jpeg, sizeof(camera.jpeg));
		return 0;
	case VIDIOC_S_JPEGCOMP:
		if (!camera.busy)
			memcpy(&camera.jpeg, arg, sizeof(camera.jpeg));
		return camera.busy ? EBUSY : 0;
	case VIDIOC_SUBDEV_G_FMT:
	case VIDIOC_SUBDEV_S_FMT:
		return camera_pad(cmd, arg);
	case VIDIOC_SUBDEV_G_ROUTING:
	case VIDIOC_SUBDEV_S_ROUTING:
		return camera_routing(cmd, arg);
	default:
		return cmd == VIDIOC_SUBDEV_S_CLIENT_CAP ? 0 : ENOTTY;
	}
}

/* Everything succeeds, no list ends, and each size, count and value is new and often huge. */
static int lying_driver(unsigned int cmd, void *arg)
{
	static __u32 calls;
	struct v4l2_query_ext_ctrl *query = arg;
	struct v4l2_ext_controls *controls = arg;
	__u32 lie = ++calls % 3 ? ~calls : calls % 7;

	if (cmd == VIDIOC_QUERY_EXT_CTRL) {
		query->id = (query->id & V4L2_CTRL_ID_MASK) + 1;
		query->type = calls % 2 ? V4L2_CTRL_TYPE_STRING : V4L2_CTRL_TYPE_U8;
		query->flags = V4L2_CTRL_FLAG_HAS_PAYLOAD;
		query->elems = query->elem_size = lie;
		memset(query->name, 0xff, sizeof(query->name));
	} else if (cmd == VIDIOC_G_EXT_CTRLS) {
		for (__u32 i = 0; i < controls->count; i++)
			controls->controls[i] = (struct v4l2_ext_control){ .size = lie + i };
		controls->count = lie;
	} else if (cmd == VIDIOC_G_EDID) {
		*(struct v4l2_edid *)arg = (struct v4l2_edid){ .blocks = lie };
	} else if (cmd == VIDIOC_SUBDEV_G_ROUTING) {
		((struct v4l2_subdev_routing *)arg)->num_routes = lie;
	} else if (_IOC_DIR(cmd) & _IOC_READ) {
		memset(arg, (int)calls, _IOC_SIZE(cmd));
	}
	return 0;
}

static int (*driver)(unsigned int cmd, void *arg) = camera_driver;

int ioctl(int fd UNUSED, unsigned long cmd, ...)
{
	va_list args;

	va_start(args, cmd);
	errno = driver(cmd, va_arg(args, void *));
	va_end(args);
	return errno ? -1 : 0;
}

static void take(enum node_kind kind, unsigned int allowed)
{
	struct member *nodes[] = { &node };

	node = (struct member){
		.device = { .path = "/dev/null",
			    .kind = kind,
			    .caps = ~0U,
			    .types = ~0U,
			    .inputs = ~0U,
			    .pads = ~0U },
		.allowed = allowed,
		.fd = -1,
		.sink_pads = 1,
	};
	view_free(&view);
	view = (struct view){ 0 };
	view_take(&view, nodes, 1, false);
}

START_TEST(nothing_is_written_when_nothing_differs)
{
	take(NODE_VIDEO, ~0U);
	ck_assert(view_restore(&view, NULL));
	ck_assert_uint_eq(camera.writes, 0);
}
END_TEST

START_TEST(a_manual_value_goes_back_with_auto_off)
{
	camera.values[GAIN_AUTO] = 1;
	take(NODE_VIDEO, 0);
	camera.values[GAIN] = 9;
	ck_assert(view_restore(&view, NULL));
	ck_assert_int_eq(camera.values[GAIN], 0);
	ck_assert_int_eq(camera.values[GAIN_AUTO], 1);
}
END_TEST

START_TEST(a_value_that_the_driver_moves_is_no_failure)
{
	camera.values[GAIN_AUTO] = 1;
	camera.gain_drifts = true;
	take(NODE_VIDEO, 0);
	ck_assert(view_restore(&view, NULL));
	ck_assert_int_eq(camera.values[GAIN_AUTO], 1);
}
END_TEST

START_TEST(flash_and_motors_need_leave)
{
	for (int flash = 0; flash <= 1; flash++) {
		camera.values[FOCUS] = camera.values[TORCH] = 0;
		take(NODE_VIDEO, flash ? ALLOW_FLASH : ALLOW_MOTORS);
		camera.values[FOCUS] = camera.values[TORCH] = 1;
		ck_assert(view_restore(&view, NULL));
		ck_assert_int_eq(camera.values[FOCUS], flash);
		ck_assert_int_eq(camera.values[TORCH], !flash);
	}
}
END_TEST

START_TEST(routes_go_back_before_the_formats_of_their_streams)
{
	camera.route = (struct v4l2_subdev_route){ .sink_stream = 5,
						   .source_pad = 1,
						   .flags = V4L2_SUBDEV_ROUTE_FL_ACTIVE };
	camera.width = 640;
	take(NODE_SUBDEV, 0);
	camera.route.sink_stream = 2;
	ck_assert(view_restore(&view, NULL));
	ck_assert_uint_eq(camera.route.sink_stream, 5);
	ck_assert_uint_eq(camera.width, 640);
}
END_TEST

START_TEST(a_failure_names_the_node_the_setting_and_both_values)
{
	struct text problem = { 0 };

	take(NODE_VIDEO, 0);
	camera.values[GAIN] = 9;
	camera.jpeg.quality = 50;
	camera.busy = true;
	ck_assert(!view_restore(&view, &problem));
	ck_assert_str_eq(text_get(&problem),
			 "/dev/null: controls: \"Knob\" expected 0, got 9 "
			 "(VIDIOC_S_EXT_CTRLS gave EBUSY); "
			 "/dev/null: JPEG parameters: quality expected 0, got 50 "
			 "(VIDIOC_S_JPEGCOMP gave EBUSY)");
	text_free(&problem);

	camera.busy = false;
	ck_assert(view_restore(&view, NULL));
	ck_assert_int_eq(camera.jpeg.quality, 0);
}
END_TEST

START_TEST(a_liar_is_survived_and_reported)
{
	static const enum node_kind kinds[] = { NODE_VIDEO, NODE_SUBDEV };

	driver = lying_driver;
	FOR_EACH(kind, kinds) {
		struct text problem = { 0 };

		take(*kind, ~0U);
		ck_assert(!view_restore(&view, &problem));
		ck_assert_ptr_nonnull(strstr(text_get(&problem), " more"));
		text_free(&problem);
	}
}
END_TEST

UNIT_MAIN("view", nothing_is_written_when_nothing_differs, a_manual_value_goes_back_with_auto_off,
	  a_value_that_the_driver_moves_is_no_failure, flash_and_motors_need_leave,
	  routes_go_back_before_the_formats_of_their_streams,
	  a_failure_names_the_node_the_setting_and_both_values, a_liar_is_survived_and_reported)
