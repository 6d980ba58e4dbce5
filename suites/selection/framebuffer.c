// SPDX-License-Identifier: GPL-2.0-only
/*
 * VIDIOC_G_FBUF and VIDIOC_S_FBUF. A framebuffer address is only ever handed back as the driver
 * gave it, since older kernels let a capture overlay write there.
 */
#include <fcntl.h>
#include <glob.h>
#include <linux/fb.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "fixtures/format.h"
#include "fixtures/privilege.h"

SUITE(framebuffer, .nodes = NODE_VIDEO);

#define PAGE "vidioc-g-fbuf"
#define OVERLAY_CAPS (V4L2_CAP_VIDEO_OVERLAY | V4L2_CAP_VIDEO_OUTPUT_OVERLAY)
#define CHROMAKEYS (V4L2_FBUF_FLAG_CHROMAKEY | V4L2_FBUF_FLAG_SRC_CHROMAKEY)
#define FLAGS(flags) SYMBOL(fbuf_flags, flags)

/* The ways to clip or blend that a flag switches on. */
static const struct {
	__u32 flag;
	__u32 capability;
} methods[] = {
	{ V4L2_FBUF_FLAG_CHROMAKEY, V4L2_FBUF_CAP_CHROMAKEY },
	{ V4L2_FBUF_FLAG_SRC_CHROMAKEY, V4L2_FBUF_CAP_SRC_CHROMAKEY },
	{ V4L2_FBUF_FLAG_LOCAL_ALPHA, V4L2_FBUF_CAP_LOCAL_ALPHA },
	{ V4L2_FBUF_FLAG_LOCAL_INV_ALPHA, V4L2_FBUF_CAP_LOCAL_INV_ALPHA },
	{ V4L2_FBUF_FLAG_GLOBAL_ALPHA, V4L2_FBUF_CAP_GLOBAL_ALPHA },
};

static struct v4l2_framebuffer get_fbuf(struct node *dev)
{
	struct v4l2_framebuffer fbuf;

	must(dev, VIDIOC_G_FBUF, &fbuf);
	return fbuf;
}

static struct v4l2_framebuffer needs_fbuf(struct node *dev)
{
	struct v4l2_framebuffer fbuf;

	SUITE_NEEDS(!call(dev, VIDIOC_G_FBUF, &fbuf), "no VIDIOC_G_FBUF");
	return fbuf;
}

static struct v4l2_framebuffer needs_osd(struct node *dev)
{
	struct v4l2_framebuffer fbuf = needs_fbuf(dev);

	NEEDS(device_can(dev, V4L2_CAP_VIDEO_OUTPUT_OVERLAY), "no output overlay");
	return fbuf;
}

static bool is_destructive(const struct node *dev, const struct v4l2_framebuffer *fbuf)
{
	return !device_can(dev, V4L2_CAP_VIDEO_OUTPUT_OVERLAY) &&
	       !(fbuf->capability & V4L2_FBUF_CAP_EXTERNOVERLAY);
}

/* @fbuf with no method of clipping or blending switched on but @flags. */
static struct v4l2_framebuffer with_only(struct v4l2_framebuffer fbuf, __u32 flags)
{
	FOR_EACH(method, methods)
		fbuf.flags &= ~method->flag;
	fbuf.flags |= flags;
	return fbuf;
}

CONTRACT(framebuffer, exists_with_one_kind_of_overlay, REQUIRED, PAGE,
	 "A node answers G_FBUF just if it has an overlay, and never has both kinds.")
{
	struct v4l2_framebuffer fbuf;
	int err = call(dev, VIDIOC_G_FBUF, &fbuf);

	if (!device_can(dev, OVERLAY_CAPS)) {
		SUITE_NEEDS(err != ENOTTY, "no overlay");
		CHECK_ERRNO(EINVAL, err, "VIDIOC_G_FBUF on a node without an overlay");
		return;
	}
	CHECK_ERRNO(0, err, "VIDIOC_G_FBUF on a node with an overlay");
	CHECK((dev->device->caps & OVERLAY_CAPS) != OVERLAY_CAPS,
	      "the node announces both VIDEO_OVERLAY and VIDEO_OUTPUT_OVERLAY");
}

static void check_flags(const struct v4l2_framebuffer *fbuf)
{
	CHECK_KNOWN(fbuf_flags, fbuf->flags, "flags");
	CHECK((fbuf->flags & CHROMAKEYS) != CHROMAKEYS,
	      "flags has CHROMAKEY and SRC_CHROMAKEY, which exclude each other");
	FOR_EACH(method, methods)
		CHECK(!(fbuf->flags & method->flag) || (fbuf->capability & method->capability),
		      "flags has %s, which capability (%s) lacks", FLAGS(method->flag),
		      SYMBOL(fbuf_caps, fbuf->capability));
}

CONTRACT(framebuffer, flags_fit_capabilities, REQUIRED, PAGE,
	 "The capabilities and flags are defined ones that agree. An output overlay is not "
	 "destructive, and priv is zero.")
{
	struct v4l2_framebuffer fbuf = needs_fbuf(dev);

	CHECK_KNOWN(fbuf_caps, fbuf.capability, "capability");
	check_flags(&fbuf);
	CHECK_RESERVED(fbuf.fmt.priv, "fmt.priv");
	if (device_can(dev, V4L2_CAP_VIDEO_OUTPUT_OVERLAY))
		CHECK(!(fbuf.flags & V4L2_FBUF_FLAG_PRIMARY),
		      "flags has PRIMARY, but an output overlay is never destructive");
	else if (kernel_at_least(6, 4))
		CHECK(!fbuf.base, "base is %p; expected NULL for a capture overlay", fbuf.base);
}

CONTRACT(framebuffer, osd_layout_is_valid, REQUIRED, PAGE,
	 "An output overlay reports the address, format and size of its framebuffer.")
{
	struct v4l2_framebuffer fbuf = needs_osd(dev);

	CHECK(fbuf.base, "base is NULL; expected the address of the framebuffer");
	CHECK(fbuf.fmt.width && fbuf.fmt.height, "the framebuffer of %ux%u is empty",
	      fbuf.fmt.width, fbuf.fmt.height);
	CHECK_KNOWN(fourcc, fbuf.fmt.pixelformat, "fmt.pixelformat");
	CHECK_AT_LEAST(fbuf.fmt.width, fbuf.fmt.bytesperline, "fmt.bytesperline for a width of %u",
		       fbuf.fmt.width);
	CHECK_AT_LEAST((int64_t)fbuf.fmt.bytesperline * fbuf.fmt.height, fbuf.fmt.sizeimage,
		       "fmt.sizeimage for %u lines of %u bytes", fbuf.fmt.height,
		       fbuf.fmt.bytesperline);
	CHECK(fbuf.fmt.colorspace, "fmt.colorspace is DEFAULT; expected the driver to name one");
	CHECK_KNOWN(colorspace, fbuf.fmt.colorspace, "fmt.colorspace");
}

static unsigned long fb_address(const char *path)
{
	struct fb_fix_screeninfo info = { 0 };
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	NEEDS(fd >= 0, "%s cannot be opened: %s", path, errno_name(errno));
	if (ioctl(fd, FBIOGET_FSCREENINFO, &info))
		info.smem_start = 0;
	close(fd);
	return info.smem_start;
}

CONTRACT(framebuffer, osd_leads_to_its_fb_device, RECOMMENDED, "dev-osd",
	 "The address of an output overlay is the smem_start of one of the /dev/fb devices.")
{
	struct v4l2_framebuffer fbuf = needs_osd(dev);
	bool found = false;
	glob_t nodes;

	NEEDS(fbuf.base, "the framebuffer has no address");
	NEEDS(!glob("/dev/fb[0-9]*", 0, NULL, &nodes), "there is no /dev/fb device");
	for (size_t i = 0; i < nodes.gl_pathc && !found; i++) {
		unsigned long address = fb_address(nodes.gl_pathv[i]);

		trace(dev, "%s has smem_start %#lx", nodes.gl_pathv[i], address);
		found = address == (unsigned long)fbuf.base;
	}
	globfree(&nodes);
	CHECK(found, "no /dev/fb device has smem_start %p, which is base", fbuf.base);
}

static struct v4l2_framebuffer needs_settable_flags(struct node *dev)
{
	struct v4l2_framebuffer fbuf = needs_fbuf(dev);

	NEEDS(!is_destructive(dev, &fbuf), "the overlay is destructive");
	needs_allowance(ALLOW_OVERLAY);
	return fbuf;
}

static void check_selects(struct node *dev, struct v4l2_framebuffer fbuf, __u32 flag)
{
	struct v4l2_framebuffer request = with_only(fbuf, flag), got;

	if (!CHECK_ERRNO(0, call(dev, VIDIOC_S_FBUF, &request), "VIDIOC_S_FBUF with flags %s",
			 FLAGS(request.flags)))
		return;
	got = get_fbuf(dev);
	CHECK_SYMBOL(fbuf_flags, with_only(got, flag).flags, got.flags, "flags afterwards");
}

CONTRACT(framebuffer, announced_methods_can_be_chosen, RECOMMENDED, PAGE,
	 "Each chroma key and alpha method in the capabilities can be switched on and off again.")
{
	struct v4l2_framebuffer fbuf = needs_settable_flags(dev);

	FOR_EACH(method, methods) {
		if (!(fbuf.capability & method->capability))
			continue;
		check_selects(dev, fbuf, method->flag);
		check_selects(dev, fbuf, 0);
	}
}

static void check_never_sticks(struct node *dev, struct v4l2_framebuffer request)
{
	int err = call(dev, VIDIOC_S_FBUF, &request);
	struct v4l2_framebuffer got = get_fbuf(dev);

	context("after asking for flags %s", FLAGS(request.flags));
	if (err)
		CHECK_ERRNO(EINVAL, err, "a refusal");
	check_flags(&got);
}

CONTRACT(framebuffer, unsuitable_flags_never_stick, RECOMMENDED, PAGE,
	 "Both chroma keys at once, a method that the device lacks and an undefined flag are "
	 "dropped, or give EINVAL.")
{
	struct v4l2_framebuffer fbuf = needs_settable_flags(dev);

	check_never_sticks(dev, with_only(fbuf, CHROMAKEYS));
	check_never_sticks(dev, with_only(fbuf, BIT(31)));
	FOR_EACH(method, methods)
		if (!(fbuf.capability & method->capability))
			check_never_sticks(dev, with_only(fbuf, method->flag));
}

CONTRACT(framebuffer, osd_takes_only_flags, REQUIRED, PAGE,
	 "S_FBUF on an output overlay needs only the flags, and leaves the layout to the driver.")
{
	struct v4l2_framebuffer before = needs_osd(dev), after;
	struct v4l2_framebuffer request = { .flags = before.flags };

	needs_allowance(ALLOW_OVERLAY);
	must(dev, VIDIOC_S_FBUF, &request);
	after = get_fbuf(dev);
	CHECK_SAME(v4l2_framebuffer, &before, &after, "G_FBUF afterwards");
}

CONTRACT(
	framebuffer, only_destructive_needs_privilege, REQUIRED, PAGE,
	"Without privileges, S_FBUF gives EPERM for a destructive overlay and works for any other.")
{
	struct v4l2_framebuffer fbuf = needs_fbuf(dev);
	bool destructive = is_destructive(dev, &fbuf);

	needs_allowance(ALLOW_OVERLAY);
	drop_privileges(dev);
	CHECK_ERRNO(destructive ? EPERM : 0, call(dev, VIDIOC_S_FBUF, &fbuf),
		    "VIDIOC_S_FBUF on a %s overlay, without privileges",
		    destructive ? "destructive" : "non-destructive");
}
