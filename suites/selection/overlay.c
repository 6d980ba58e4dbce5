// SPDX-License-Identifier: GPL-2.0-only
/* The window of a capture or output overlay, and VIDIOC_OVERLAY. */
#include "fixtures/format.h"

SUITE(overlay, .nodes = NODE_VIDEO, .types = TYPE(VIDEO_OVERLAY) | TYPE(VIDEO_OUTPUT_OVERLAY),
      .each = EACH_TYPE);

static struct rect_probe probes[RECT_PROBES];

static const char *type_name(const struct node *dev)
{
	return SYMBOL(buf_type, dev->type);
}

/* What the driver leaves in the clip list and the bitmap is undefined. */
static int window_call(struct node *dev, unsigned int cmd, struct v4l2_window *window)
{
	struct v4l2_format format = { .type = dev->type, .fmt.win = *window };
	int err = call(dev, cmd, &format);

	*window = format.fmt.win;
	window->clips = NULL;
	window->clipcount = 0;
	window->bitmap = NULL;
	return err;
}

static struct v4l2_window must_window(struct node *dev, unsigned int cmd, struct v4l2_window window)
{
	int err = window_call(dev, cmd, &window);

	if (err)
		FAIL("%s with type %s: expected success, got %s", ioctl_name(cmd), type_name(dev),
		     errno_name(err));
	return window;
}

static struct v4l2_window get_window(struct node *dev)
{
	return must_window(dev, VIDIOC_G_FMT, (struct v4l2_window){ 0 });
}

static void check_window(struct node *dev, struct v4l2_window expected, const char *when)
{
	struct v4l2_window got = get_window(dev);

	CHECK_SAME(v4l2_window, &expected, &got, "the window %s", when);
}

static struct v4l2_framebuffer framebuffer_of(struct node *dev)
{
	struct v4l2_framebuffer fbuf;

	if (call(dev, VIDIOC_G_FBUF, &fbuf))
		memset(&fbuf, 0, sizeof(fbuf));
	return fbuf;
}

static bool lacks_framebuffer(struct node *dev)
{
	struct v4l2_framebuffer fbuf = framebuffer_of(dev);

	return dev->type == V4L2_BUF_TYPE_VIDEO_OVERLAY && !fbuf.base &&
	       !(fbuf.capability & V4L2_FBUF_CAP_EXTERNOVERLAY);
}

/* Returns the current window, and lays the probes over the framebuffer. */
static struct v4l2_window needs_settable_window(struct node *dev)
{
	struct v4l2_framebuffer fbuf = framebuffer_of(dev);
	struct v4l2_window window = get_window(dev);

	NEEDS(!lacks_framebuffer(dev), "no framebuffer has been set up");
	rect_probes(probes, fbuf.fmt.width ?
				    (struct v4l2_rect){ 0, 0, fbuf.fmt.width, fbuf.fmt.height } :
				    window.w);
	return window;
}

static struct v4l2_window moved(struct v4l2_window window, const struct rect_probe *probe)
{
	context("asking for %s (%s)", RECT(probe->rect), probe->name);
	window.w = probe->rect;
	return window;
}

CONTRACT(overlay, window_can_be_read, REQUIRED, "dev-overlay",
	 "G_FMT gives the window of an overlay, with a defined field order. The node has CROPCAP.")
{
	struct v4l2_window window = get_window(dev);
	struct v4l2_cropcap cropcap = { .type = is_output(dev) ? V4L2_BUF_TYPE_VIDEO_OUTPUT :
								 V4L2_BUF_TYPE_VIDEO_CAPTURE };

	CHECK_KNOWN(field, window.field, "field");
	CHECK(call(dev, VIDIOC_CROPCAP, &cropcap) != ENOTTY,
	      "the node has an overlay, but no VIDIOC_CROPCAP");
}

CONTRACT(overlay, any_window_is_adjusted, REQUIRED, "dev-overlay",
	 "A window of any size, even outside the framebuffer, is clipped or adjusted and never "
	 "refused. S_FMT returns what G_FMT then returns.")
{
	struct v4l2_window current = needs_settable_window(dev);

	FOR_EACH(probe, probes) {
		struct v4l2_window window = moved(current, probe);

		/* The page does not say what becomes of a window without an area. */
		if (window.w.width &&
		    CHECK_ERRNO(0, window_call(dev, VIDIOC_S_FMT, &window), "adjusting it"))
			check_window(dev, window, "from G_FMT, against that from S_FMT");
	}
}

CONTRACT(overlay, try_answers_as_set, REQUIRED, "dev-overlay",
	 "TRY_FMT adjusts a window as S_FMT would, and changes nothing.")
{
	needs_settable_window(dev);
	FOR_EACH(probe, probes) {
		struct v4l2_window before = get_window(dev);
		struct v4l2_window tried = moved(before, probe), set = tried;
		int err = window_call(dev, VIDIOC_TRY_FMT, &tried);

		NEEDS(err != ENOTTY, "no VIDIOC_TRY_FMT");
		check_window(dev, before, "after TRY_FMT");
		if (!err && !window_call(dev, VIDIOC_S_FMT, &set))
			CHECK_SAME(v4l2_window, &set, &tried, "TRY_FMT, against S_FMT");
	}
}

CONTRACT(overlay, window_survives_reopen, REQUIRED, "crop",
	 "The window is the same after closing and reopening.")
{
	struct v4l2_window window = needs_settable_window(dev);

	window = must_window(dev, VIDIOC_S_FMT, moved(window, probes));
	context_end();
	node_reopen(dev);
	check_window(dev, window, "after reopening");
}

/* Switches on @flag alone, if the framebuffer has @capability. */
static bool negotiate(struct node *dev, __u32 capability, __u32 flag)
{
	struct v4l2_framebuffer fbuf = framebuffer_of(dev);

	if (!(fbuf.capability & capability))
		return false;
	fbuf.flags = (fbuf.flags & V4L2_FBUF_FLAG_OVERLAY) | flag;
	return !call(dev, VIDIOC_S_FBUF, &fbuf);
}

CONTRACT(overlay, key_and_alpha_are_kept, REQUIRED, "dev-overlay",
	 "Once chroma keying or global alpha is negotiated, the window keeps the value that it is "
	 "given.")
{
	struct v4l2_window window = needs_settable_window(dev);

	needs_allowance(ALLOW_OVERLAY);
	if (negotiate(dev, V4L2_FBUF_CAP_CHROMAKEY, V4L2_FBUF_FLAG_CHROMAKEY) ||
	    negotiate(dev, V4L2_FBUF_CAP_SRC_CHROMAKEY, V4L2_FBUF_FLAG_SRC_CHROMAKEY)) {
		/* Both are pixel values in every format, even one of 8 bits. */
		window.chromakey = window.chromakey == 0x1f ? 0x10 : 0x1f;
		must_window(dev, VIDIOC_S_FMT, window);
		CHECK_EQ(window.chromakey, get_window(dev).chromakey, "chromakey");
	}
	if (negotiate(dev, V4L2_FBUF_CAP_GLOBAL_ALPHA, V4L2_FBUF_FLAG_GLOBAL_ALPHA)) {
		/* The two ends exist however few bits the hardware has. */
		window.global_alpha = window.global_alpha ? 0 : 255;
		must_window(dev, VIDIOC_S_FMT, window);
		CHECK_EQ(window.global_alpha, get_window(dev).global_alpha, "global_alpha");
	}
}

CONTRACT(overlay, is_no_stream, REQUIRED, "vidioc-overlay",
	 "STREAMON and STREAMOFF refuse the buffer type of an overlay.")
{
	static const unsigned int cmds[] = { VIDIOC_STREAMON, VIDIOC_STREAMOFF };

	needs_allowance(ALLOW_OVERLAY);
	FOR_EACH(cmd, cmds) {
		int type = (int)dev->type, err = call(dev, *cmd, &type);

		if (err != ENOTTY)
			CHECK_ERRNO(EINVAL, err, "%s with type %s", ioctl_name(*cmd),
				    type_name(dev));
	}
}

static int switch_overlay(struct node *dev, int on)
{
	return call(dev, VIDIOC_OVERLAY, &on);
}

/* Some devices blend only video that has the framebuffer's kind of pixels. */
static void match_video_to_framebuffer(struct node *dev)
{
	struct node video = *dev;
	struct v4l2_format format;
	struct mode mode;

	if (!(dev->device->types & VIDEO_TYPES))
		return;
	video.type = __builtin_ctz(dev->device->types & VIDEO_TYPES);
	format = get_format(&video);
	mode = mode_of(&format);
	mode.pixelformat = framebuffer_of(dev).fmt.pixelformat;
	set_mode(&video, mode);
}

CONTRACT(overlay, starts_and_stops, REQUIRED, "vidioc-overlay",
	 "An overlay starts, or gives EINVAL if it is not set up. While it is on, TRY_FMT works as "
	 "before, and it can be stopped.")
{
	struct v4l2_window window = get_window(dev);
	int tried = window_call(dev, VIDIOC_TRY_FMT, &window), err;

	needs_allowance(ALLOW_OVERLAY);
	err = switch_overlay(dev, 1);
	NEEDS(err != ENOTTY || !is_output(dev), "no VIDIOC_OVERLAY, which an output need not have");
	if (lacks_framebuffer(dev)) {
		CHECK_ERRNO(EINVAL, err, "starting without a framebuffer");
		return;
	}
	if (err == EINVAL) {
		match_video_to_framebuffer(dev);
		err = switch_overlay(dev, 1);
		NEEDS(err != EINVAL, "the overlay is not set up");
	}
	if (!CHECK_ERRNO(0, err, "starting"))
		return;
	CHECK_ERRNO(tried, window_call(dev, VIDIOC_TRY_FMT, &window), "TRY_FMT while it is on");
	CHECK_ERRNO(0, switch_overlay(dev, 0), "stopping");
}
