// SPDX-License-Identifier: GPL-2.0-only
#include "harness/reproduce/recent.h"

#include <fnmatch.h>
#include <string.h>

static const char *const constants[] = {
	"*AV1*",
	"MEDIA_BUS_FMT_*666*",
	"MEDIA_BUS_FMT_META_*",
	"MEDIA_BUS_FMT_RGB565_1X24_CPADHI",
	"MEDIA_BUS_FMT_Y16_1X16",
	"MEDIA_ENT_F_CONN_*",
	"V4L2_BUF_CAP_SUPPORTS_MAX_NUM_BUFFERS",
	"V4L2_BUF_CAP_SUPPORTS_REMOVE_BUFS",
	"V4L2_CAP_EDID",
	"V4L2_CID_HDR_SENSOR_MODE",
	"V4L2_CID_MPEG_VIDEO_AVERAGE_QP",
	"V4L2_FMT_FLAG_META_LINE_BASED",
	"V4L2_META_FMT_GENERIC_*",
	"V4L2_META_FMT_R*",
	"V4L2_PIX_FMT_*1010*",
	"V4L2_PIX_FMT_*48*",
	"V4L2_PIX_FMT_*8L128",
	"V4L2_PIX_FMT_ABGR64_12",
	"V4L2_PIX_FMT_AJPG",
	"V4L2_PIX_FMT_HEXTILE",
	"V4L2_PIX_FMT_MT2110?",
	"V4L2_PIX_FMT_NV15_4L4",
	"V4L2_PIX_FMT_PISP_*",
	"V4L2_PIX_FMT_RV?0",
	"V4L2_PIX_FMT_SPK",
	"V4L2_PIX_FMT_Y1?P",
	"V4L2_PIX_FMT_Y21?",
	"V4L2_PIX_FMT_[PY]012*",
	"V4L2_SUBDEV_CAP_STREAMS",
	"V4L2_SUBDEV_CLIENT_CAP_*",
	"V4L2_SUBDEV_ROUTE_FL_*",
	"VIDIOC_REMOVE_BUFS",
	"VIDIOC_SUBDEV_?_CLIENT_CAP",
	"VIDIOC_SUBDEV_?_ROUTING",
};

static const struct {
	const struct uapi_struct *type;
	const char *ioctl;
} structs[] = {
	{ &uapi_v4l2_remove_buffers, "VIDIOC_REMOVE_BUFS" },
	{ &uapi_v4l2_subdev_client_capability, "VIDIOC_SUBDEV_G_CLIENT_CAP" },
	{ &uapi_v4l2_subdev_route, "VIDIOC_SUBDEV_G_ROUTING" },
	{ &uapi_v4l2_subdev_routing, "VIDIOC_SUBDEV_G_ROUTING" },
};

bool constant_is_recent(const char *name)
{
	FOR_EACH(glob, constants)
		if (!fnmatch(*glob, name, 0))
			return true;
	return false;
}

const char *struct_came_with(const struct uapi_struct *type)
{
	FOR_EACH(each, structs)
		if (each->type == type)
			return each->ioctl;
	return NULL;
}

/* A new field takes the place of part of "reserved", which so becomes shorter. */
bool field_is_recent(const struct uapi_struct *type, const struct uapi_field *field)
{
	const struct uapi_field *first = NULL;

	if (type == &uapi_v4l2_meta_format)
		first = uapi_field(type, "width");
	else if (type == &uapi_v4l2_create_buffers)
		first = uapi_field(type, "max_num_buffers");
	else if (!strncmp(type->name, "v4l2_subdev_", strlen("v4l2_subdev_")))
		first = uapi_field(type, "stream");
	return first && field >= first;
}
