// SPDX-License-Identifier: GPL-2.0-only
/* What a node's buffers hold: formats, rectangles, stream parameters and the overlay. */
#include <string.h>

#include "harness/state/setting.h"

#define OVERLAY_TYPES (TYPE(VIDEO_OVERLAY) | TYPE(VIDEO_OUTPUT_OVERLAY))
#define RAW_VBI_TYPES (TYPE(VBI_CAPTURE) | TYPE(VBI_OUTPUT))
#define SLICED_VBI_TYPES (TYPE(SLICED_VBI_CAPTURE) | TYPE(SLICED_VBI_OUTPUT))

/* Removes the first buffer type from a set, and returns it. */
static __u32 take_type(__u32 *types)
{
	__u32 type = __builtin_ctz(*types);

	*types &= ~BIT(type);
	return type;
}

static bool is_among(__u32 type, __u32 types)
{
	return type < 32 && (types & BIT(type));
}

static void find_formats(struct view *view, const struct facet *facet, struct member *node)
{
	for (__u32 left = node->device.types; left;)
		view_add(view, facet, node, ARGUMENT(format, .type = take_type(&left)));
}

static void find_selections(struct view *view, const struct facet *facet, struct member *node)
{
	static const __u32 targets[] = { V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE };

	FOR_EACH(target, targets)
		for (__u32 left = node->device.types & VIDEO_TYPES; left;)
			view_add(view, facet, node,
				 ARGUMENT(selection, .type = take_type(&left), .target = *target));
}

static void find_parameters(struct view *view, const struct facet *facet, struct member *node)
{
	for (__u32 left = node->device.types & VIDEO_TYPES; left;)
		view_add(view, facet, node, ARGUMENT(parm, .type = take_type(&left)));
}

static void tidy_format(union argument *value)
{
	struct v4l2_format *format = &value->format;

	if (format->type == V4L2_BUF_TYPE_VIDEO_CAPTURE) {
		format->fmt.pix.flags &= ~V4L2_PIX_FMT_FLAG_SET_CSC;
	} else if (format->type == V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE) {
		format->fmt.pix_mp.flags &= ~V4L2_PIX_FMT_FLAG_SET_CSC;
	} else if (is_among(format->type, OVERLAY_TYPES)) {
		format->fmt.win.clips = NULL;
		format->fmt.win.bitmap = NULL;
	}
}

static int apply_format(struct setting *setting)
{
	union argument value = setting->saved;
	struct v4l2_format *format = &value.format;
	int err;

	if (is_among(format->type, OVERLAY_TYPES))
		format->fmt.win.clipcount = 0;
	err = setting_set(setting, value);
	if (err || !is_among(format->type, VIDEO_CAPTURE_TYPES) || setting_matches(setting))
		return err;

	/* A capture node takes the colorimetry of a request only when it is asked to convert. */
	if (format->type == V4L2_BUF_TYPE_VIDEO_CAPTURE)
		format->fmt.pix.flags |= V4L2_PIX_FMT_FLAG_SET_CSC;
	else
		format->fmt.pix_mp.flags |= V4L2_PIX_FMT_FLAG_SET_CSC;
	return setting_set(setting, value);
}

/* Asks for HSV in the current size and, unless that is 0, in this encoding. Returns the answer's. */
static __u32 ask_for_hsv(struct setting *setting, unsigned int cmd, __u32 encoding)
{
	union argument value = setting->key;
	struct v4l2_pix_format_mplane *multi = &value.format.fmt.pix_mp;
	struct v4l2_pix_format *single = &value.format.fmt.pix;
	bool is_multi = V4L2_TYPE_IS_MULTIPLANAR(value.format.type);
	__u32 flags = encoding ? V4L2_PIX_FMT_FLAG_SET_CSC : 0;

	if (member_ioctl(setting->node, VIDIOC_G_FMT, &value))
		return 0;
	if (is_multi) {
		multi->flags = flags;
		multi->hsv_enc = encoding;
	} else {
		single->flags = flags;
		single->hsv_enc = encoding;
	}
	/* This field has the same place in both structs. */
	single->pixelformat = V4L2_PIX_FMT_HSV24;
	if (member_ioctl(setting->node, cmd, &value) || single->pixelformat != V4L2_PIX_FMT_HSV24)
		return 0;
	return is_multi ? multi->hsv_enc : single->hsv_enc;
}

static void find_captures(struct view *view, const struct facet *facet, struct member *node)
{
	for (__u32 left = node->device.types & VIDEO_CAPTURE_TYPES; left;)
		view_add(view, facet, node, ARGUMENT(format, .type = take_type(&left)));
}

/* G_FMT shows the HSV encoding only under an HSV format, yet setting another one can lose it. */
static bool save_hsv_encoding(struct setting *setting)
{
	setting->saved.index = ask_for_hsv(setting, VIDIOC_TRY_FMT, 0);
	return setting->saved.index == V4L2_HSV_ENC_180 || setting->saved.index == V4L2_HSV_ENC_256;
}

static enum match compare_hsv_encoding(struct setting *setting, struct text *how UNUSED)
{
	return ask_for_hsv(setting, VIDIOC_TRY_FMT, 0) == setting->saved.index ? SAME : DRIFTED;
}

static int apply_hsv_encoding(struct setting *setting)
{
	union argument current = setting->key;
	int err = member_ioctl(setting->node, VIDIOC_G_FMT, &current);

	if (err)
		return err;
	ask_for_hsv(setting, VIDIOC_S_FMT, setting->saved.index);
	err = setting_set(setting, current);
	/* If the format that is to stay loses it again, further tries would never settle. */
	setting->saved.index = ask_for_hsv(setting, VIDIOC_TRY_FMT, 0);
	return err;
}

static void tidy_selection(union argument *value)
{
	value->selection.flags = 0;
}

static void tidy_framebuffer(union argument *value)
{
	struct v4l2_framebuffer *framebuffer = &value->framebuffer;

	/* Without a framebuffer, its layout is a left-over that cannot be set. */
	if (!framebuffer->base && !(framebuffer->capability & V4L2_FBUF_CAP_EXTERNOVERLAY))
		memset(&framebuffer->fmt, 0, sizeof(framebuffer->fmt));
}

/* The memory of an output overlay is the driver's, and moves when that is bound again. */
static enum match compare_framebuffer(struct setting *setting, struct text *how)
{
	struct v4l2_framebuffer *saved = &setting->saved.framebuffer;
	union argument now = ARGUMENT(framebuffer, 0);
	int err = member_ioctl(setting->node, VIDIOC_G_FBUF, &now);
	const char *difference;

	if (err)
		return setting_unreadable(err, how);
	tidy_framebuffer(&now);
	if (setting->node->device.caps & V4L2_CAP_VIDEO_OUTPUT_OVERLAY)
		saved->base = now.framebuffer.base;
	difference = DIFFERENCE(v4l2_framebuffer, saved, &now.framebuffer);
	if (difference && how)
		text_add(how, "%s", difference);
	return difference ? DIFFERENT : SAME;
}

/*
 * A node with both raw and sliced VBI is in one mode at a time. No ioctl reports which, but an
 * idle queue accepts VIDIOC_STREAMOFF for that type alone. Returns 0 if that does not tell.
 */
static __u32 vbi_mode(struct member *node)
{
	__u32 mode = 0;

	for (__u32 left = node->device.types & (RAW_VBI_TYPES | SLICED_VBI_TYPES); left;) {
		__u32 type = take_type(&left), request = type;

		if (member_ioctl(node, VIDIOC_STREAMOFF, &request))
			continue;
		if (mode)
			return 0;
		mode = type;
	}
	return mode;
}

static bool save_vbi_mode(struct setting *setting)
{
	__u32 types = setting->node->device.types;

	if ((types & RAW_VBI_TYPES) && (types & SLICED_VBI_TYPES))
		setting->saved.format.type = vbi_mode(setting->node);
	return setting->saved.format.type;
}

static enum match compare_vbi_mode(struct setting *setting, struct text *how)
{
	__u32 now = vbi_mode(setting->node);

	if (now == setting->saved.format.type)
		return SAME;
	if (how)
		text_add(how, "expected %s, got %s", SYMBOL(buf_type, setting->saved.format.type),
			 SYMBOL(buf_type, now));
	return DIFFERENT;
}

/* Some drivers take the mode from the last format, and others from the last buffer request. */
static int apply_vbi_mode(struct setting *setting)
{
	union argument value = setting->saved;
	struct v4l2_requestbuffers none = { .type = value.format.type, .memory = V4L2_MEMORY_MMAP };
	int err = member_ioctl(setting->node, VIDIOC_G_FMT, &value) ?: setting_set(setting, value);

	member_ioctl(setting->node, VIDIOC_REQBUFS, &none);
	return err;
}

/* The framebuffer bounds the overlay window, and the format the rectangles and the interval. */
const struct facet format_facets[] = {
	{ "framebuffer", NODE_VIDEO, .get = VIDIOC_G_FBUF, .set = VIDIOC_S_FBUF,
	  .tidy = tidy_framebuffer, .compare = compare_framebuffer },
	{ "format", NODE_V4L2, PER_PORT(FMT), .find = find_formats, .tidy = tidy_format,
	  .apply = apply_format },
	{ "HSV encoding", NODE_VIDEO, .set = VIDIOC_S_FMT, .find = find_captures,
	  .save = save_hsv_encoding, .compare = compare_hsv_encoding, .apply = apply_hsv_encoding },
	{ "VBI mode", NODE_VBI, .per_port = true, .set = VIDIOC_S_FMT, .save = save_vbi_mode,
	  .compare = compare_vbi_mode, .apply = apply_vbi_mode },
	{ "selection", NODE_VIDEO, PER_PORT(SELECTION), .find = find_selections,
	  .tidy = tidy_selection },
	{ "stream parameters", NODE_VIDEO | NODE_TOUCH, PER_PORT(PARM), .find = find_parameters },
	{ "JPEG parameters", NODE_VIDEO, .get = VIDIOC_G_JPEGCOMP, .set = VIDIOC_S_JPEGCOMP },
	{ 0 },
};
