// SPDX-License-Identifier: GPL-2.0-only
/* A bad pointer gives EFAULT, whichever ioctl it is passed to and wherever in the argument. */
#include <sys/mman.h>

#include "fixtures/first_io.h"
#include "fixtures/specimen.h"

SUITE(pointers, .nodes = NODE_ANY);

/* More than any argument, or any array behind one that is copied here. */
#define AREA_SIZE 65536
#define MAX_CONTROLS 1024

/* An area that starts with @size bytes of @content, and then has only the given @access. */
static void *protected_copy(const void *content, size_t size, int access)
{
	static void *area;

	if (!area)
		area = mmap(NULL, AREA_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (area == MAP_FAILED || mprotect(area, AREA_SIZE, PROT_READ | PROT_WRITE))
		BROKEN("no memory for a bad pointer: %s", errno_name(errno));
	if (size)
		memcpy(area, content, size);
	if (mprotect(area, AREA_SIZE, access))
		BROKEN("mprotect() failed with %s", errno_name(errno));
	return area;
}

static uintptr_t unmapped(void)
{
	return (uintptr_t)protected_copy(NULL, 0, PROT_NONE);
}

/* A call that fails with a good pointer as well may give either errno. */
static void check_efault(struct node *dev, struct specimen *specimen, int err, const char *how)
{
	if (err == EFAULT || !err || err != specimen_call(dev, specimen))
		CHECK_ERRNO(EFAULT, err, "%s with %s", ioctl_name(specimen->cmd), how);
}

static void check_address(struct node *dev, struct specimen *list, unsigned int cmd,
			  uintptr_t address)
{
	const char *how = address ? "an unmapped argument" : "a null argument";
	struct specimen *specimen = find_specimen(list, cmd);
	int err;

	/* An ioctl that only answers does its work first, so it has to be a harmless one. */
	if (!specimen && !(_IOC_DIR(cmd) & _IOC_WRITE))
		return;
	err = call_address(dev, cmd, address);
	if (specimen)
		check_efault(dev, specimen, err, how);
	else if (err != ENOTTY)
		CHECK_ERRNO(EFAULT, err, "%s with %s", ioctl_name(cmd), how);
}

CONTRACT(pointers, unreadable_argument_gives_efault, REQUIRED, "gen-errors",
	 "Every ioctl that the node has gives EFAULT if its argument is null or unmapped.")
{
	struct specimen *list = list_specimens(dev);
	uintptr_t nowhere = unmapped();

	FOR_EACH(info, uapi_ioctls) {
		bool is_media = _IOC_TYPE(info->cmd) == _IOC_TYPE(MEDIA_IOC_DEVICE_INFO);

		if (!_IOC_SIZE(info->cmd) || is_media != (dev->device->kind == NODE_MEDIA))
			continue;
		check_address(dev, list, info->cmd, 0);
		check_address(dev, list, info->cmd, nowhere);
	}
}

CONTRACT(pointers, unwritable_argument_gives_efault, REQUIRED, "gen-errors",
	 "Every ioctl that writes its argument back gives EFAULT if that is in read-only memory.")
{
	FOR_EACH_SPECIMEN(specimen, list_specimens(dev), SPECIMEN_ALL) {
		void *arg;

		if (!(_IOC_DIR(specimen->cmd) & _IOC_READ))
			continue;
		arg = protected_copy(specimen->arg, _IOC_SIZE(specimen->cmd), PROT_READ);
		check_efault(dev, specimen, call_verbatim(dev, specimen->cmd, arg),
			     "a read-only argument");
	}
}

#define INNER(cmd, name, field, optional)                                                     \
	{                                                                                     \
		cmd, #field, offsetof(struct name, field), sizeof(((struct name *)0)->field), \
			optional                                                              \
	}

/* NOLINTBEGIN(bugprone-sizeof-expression): the size of the pointer is meant */
static const struct inner {
	unsigned int cmd;
	const char *name;
	size_t offset;
	size_t size;
	/* Whether null means "not wanted". */
	bool optional;
} inners[] = {
	INNER(VIDIOC_G_EXT_CTRLS, v4l2_ext_controls, controls, false),
	INNER(VIDIOC_TRY_EXT_CTRLS, v4l2_ext_controls, controls, false),
	INNER(VIDIOC_S_EXT_CTRLS, v4l2_ext_controls, controls, false),
	INNER(VIDIOC_G_EDID, v4l2_edid, edid, false),
	INNER(VIDIOC_S_EDID, v4l2_edid, edid, false),
	INNER(VIDIOC_QUERYBUF, v4l2_buffer, m.planes, false),
	INNER(VIDIOC_PREPARE_BUF, v4l2_buffer, m.planes, false),
	INNER(VIDIOC_QBUF, v4l2_buffer, m.planes, false),
	INNER(VIDIOC_DQBUF, v4l2_buffer, m.planes, false),
	INNER(VIDIOC_SUBDEV_G_ROUTING, v4l2_subdev_routing, routes, false),
	INNER(VIDIOC_SUBDEV_S_ROUTING, v4l2_subdev_routing, routes, false),
	INNER(MEDIA_IOC_ENUM_LINKS, media_links_enum, pads, true),
	INNER(MEDIA_IOC_ENUM_LINKS, media_links_enum, links, true),
	INNER(MEDIA_IOC_G_TOPOLOGY, media_v2_topology, ptr_entities, true),
	INNER(MEDIA_IOC_G_TOPOLOGY, media_v2_topology, ptr_interfaces, true),
	INNER(MEDIA_IOC_G_TOPOLOGY, media_v2_topology, ptr_pads, true),
	INNER(MEDIA_IOC_G_TOPOLOGY, media_v2_topology, ptr_links, true),
};
/* NOLINTEND(bugprone-sizeof-expression) */

static void check_inner(struct node *dev, struct specimen *specimen, const struct inner *inner,
			uintptr_t address)
{
	char *arg = specimen_copy(specimen);
	__u64 wide = address;

	memcpy(arg + inner->offset, inner->size == sizeof(wide) ? (void *)&wide : &address,
	       inner->size);
	check_efault(dev, specimen, call_verbatim(dev, specimen->cmd, arg),
		     tmpf("%s %s", inner->name, address ? "unmapped" : "null"));
}

CONTRACT(pointers, bad_array_gives_efault, REQUIRED, "gen-errors",
	 "A bad pointer to controls, planes, EDID blocks, routes, or the arrays of a media graph "
	 "gives EFAULT.")
{
	struct specimen *list = list_specimens(dev);

	if (V4L2_TYPE_IS_MULTIPLANAR(dev->type))
		try_request_buffers(dev, 1, NULL);
	FOR_EACH(inner, inners) {
		struct specimen *specimen = find_specimen(list, inner->cmd);

		if (!specimen ||
		    all_bytes_are((char *)specimen->arg + inner->offset, inner->size, 0))
			continue;
		check_inner(dev, specimen, inner, unmapped());
		if (!inner->optional)
			check_inner(dev, specimen, inner, 0);
	}
}

static int access_payload(struct node *dev, unsigned int cmd, struct v4l2_ext_control item,
			  void *payload)
{
	struct v4l2_ext_controls batch = { .which = V4L2_CTRL_ID2WHICH(item.id),
					   .count = 1,
					   .controls = &item };

	item.ptr = payload;
	return call_verbatim(dev, cmd, &batch);
}

/* A set is left out: if the bad pointer went unnoticed, it would write an unknown value. */
static void check_payload(struct node *dev, const struct v4l2_query_ext_ctrl *control)
{
	struct v4l2_ext_control item = { .id = control->id,
					 .size = control->elems * control->elem_size };
	static char value[AREA_SIZE];

	if (item.size > sizeof(value) || access_payload(dev, VIDIOC_G_EXT_CTRLS, item, value))
		return;
	context("control \"%s\"", CLEAN(control->name));
	CHECK_ERRNO(EFAULT, access_payload(dev, VIDIOC_G_EXT_CTRLS, item, NULL),
		    "VIDIOC_G_EXT_CTRLS with a null payload");
	CHECK_ERRNO(
		EFAULT,
		access_payload(dev, VIDIOC_G_EXT_CTRLS, item, protected_copy(NULL, 0, PROT_READ)),
		"VIDIOC_G_EXT_CTRLS with a read-only payload");
	if (!access_payload(dev, VIDIOC_TRY_EXT_CTRLS, item, value))
		CHECK_ERRNO(EFAULT,
			    access_payload(dev, VIDIOC_TRY_EXT_CTRLS, item,
					   protected_copy(NULL, 0, PROT_NONE)),
			    "VIDIOC_TRY_EXT_CTRLS with an unmapped payload");
}

CONTRACT(pointers, bad_payload_gives_efault, REQUIRED, "gen-errors",
	 "A bad pointer to the value of a string, array or compound control gives EFAULT.")
{
	struct v4l2_query_ext_ctrl control = { 0 };

	for (int i = 0; i < MAX_CONTROLS; i++) {
		control.id |= V4L2_CTRL_FLAG_NEXT_CTRL | V4L2_CTRL_FLAG_NEXT_COMPOUND;
		if (call(dev, VIDIOC_QUERY_EXT_CTRL, &control))
			return;
		if (control.flags & V4L2_CTRL_FLAG_HAS_PAYLOAD)
			check_payload(dev, &control);
	}
}
