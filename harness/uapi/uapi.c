// SPDX-License-Identifier: GPL-2.0-only
/* Looking things up in the generated tables. */
#include "harness/uapi/uapi.h"

#include <string.h>

const struct uapi_ioctl *uapi_ioctl(unsigned int cmd)
{
	FOR_EACH(info, uapi_ioctls)
		if (info->cmd == cmd)
			return info;
	return NULL;
}

const char *ioctl_name(unsigned int cmd)
{
	const struct uapi_ioctl *info = uapi_ioctl(cmd);

	return info ? info->name : tmpf("ioctl 0x%08x", cmd);
}

const struct uapi_field *uapi_field(const struct uapi_struct *type, const char *name)
{
	for (size_t i = 0; type && i < type->count; i++)
		if (!strcmp(type->fields[i].name, name))
			return &type->fields[i];
	return NULL;
}

__u64 uapi_read(const struct uapi_field *field, const void *base, size_t index)
{
	bool is_signed = field->kind == FIELD_SIGNED;
	union {
		__u8 u8;
		__u16 u16;
		__u32 u32;
		__u64 u64;
	} value = { .u64 = 0 };

	/* Many of the structs are packed. */
	memcpy(&value, (const char *)base + field->offset + index * field->size,
	       MIN(field->size, sizeof(value)));
	switch (field->size) {
	case 1:
		return is_signed ? (__u64)(__s8)value.u8 : value.u8;
	case 2:
		return is_signed ? (__u64)(__s16)value.u16 : value.u16;
	case 4:
		return is_signed ? (__u64)(__s32)value.u32 : value.u32;
	default:
		return value.u64;
	}
}

#define TYPES(a, b) "type", BIT(V4L2_BUF_TYPE_##a) | BIT(V4L2_BUF_TYPE_##b)

/* The unions whose member in use depends on another field. In the rest, the first one is. */
static const struct selector {
	const struct uapi_struct *type;
	const char *member;
	const char *field;
	__u32 values;
} selectors[] = {
	{ &uapi_v4l2_format, "fmt.pix", TYPES(VIDEO_CAPTURE, VIDEO_OUTPUT) },
	{ &uapi_v4l2_format, "fmt.pix_mp", TYPES(VIDEO_CAPTURE_MPLANE, VIDEO_OUTPUT_MPLANE) },
	{ &uapi_v4l2_format, "fmt.win", TYPES(VIDEO_OVERLAY, VIDEO_OUTPUT_OVERLAY) },
	{ &uapi_v4l2_format, "fmt.vbi", TYPES(VBI_CAPTURE, VBI_OUTPUT) },
	{ &uapi_v4l2_format, "fmt.sliced", TYPES(SLICED_VBI_CAPTURE, SLICED_VBI_OUTPUT) },
	{ &uapi_v4l2_format, "fmt.sdr", TYPES(SDR_CAPTURE, SDR_OUTPUT) },
	{ &uapi_v4l2_format, "fmt.meta", TYPES(META_CAPTURE, META_OUTPUT) },
	{ &uapi_v4l2_streamparm, "parm.capture", TYPES(VIDEO_CAPTURE, VIDEO_CAPTURE_MPLANE) },
	{ &uapi_v4l2_streamparm, "parm.output", TYPES(VIDEO_OUTPUT, VIDEO_OUTPUT_MPLANE) },
	{ &uapi_v4l2_frmsizeenum, "discrete", "type", BIT(V4L2_FRMSIZE_TYPE_DISCRETE) },
	{ &uapi_v4l2_frmsizeenum, "stepwise", "type", ~BIT(V4L2_FRMSIZE_TYPE_DISCRETE) },
	{ &uapi_v4l2_frmivalenum, "discrete", "type", BIT(V4L2_FRMIVAL_TYPE_DISCRETE) },
	{ &uapi_v4l2_frmivalenum, "stepwise", "type", ~BIT(V4L2_FRMIVAL_TYPE_DISCRETE) },
	{ &uapi_v4l2_event, "u.vsync", "type", BIT(V4L2_EVENT_VSYNC) },
	{ &uapi_v4l2_event, "u.ctrl", "type", BIT(V4L2_EVENT_CTRL) },
	{ &uapi_v4l2_event, "u.frame_sync", "type", BIT(V4L2_EVENT_FRAME_SYNC) },
	{ &uapi_v4l2_event, "u.src_change", "type", BIT(V4L2_EVENT_SOURCE_CHANGE) },
	{ &uapi_v4l2_event, "u.motion_det", "type", BIT(V4L2_EVENT_MOTION_DET) },
};

bool uapi_in_use(const struct uapi_struct *type, const struct uapi_field *field, const void *base)
{
	if (!field->alternative)
		return true;
	FOR_EACH(selector, selectors) {
		if (selector->type == type && !strcmp(selector->member, field->name)) {
			__u64 value = uapi_read(uapi_field(type, selector->field), base, 0);

			return value < 32 && (selector->values & BIT(value));
		}
	}
	return field->alternative == 1;
}

static const char *exact_name(const struct uapi_symbols *symbols, __u64 value)
{
	for (size_t i = 0; i < symbols->count; i++)
		if (symbols->items[i].value == value)
			return symbols->items[i].name;
	return NULL;
}

bool uapi_is_known(const struct uapi_symbols *symbols, __u64 value)
{
	if (symbols->style != SYMBOLS_FLAGS)
		return exact_name(symbols, value);
	for (size_t i = 0; i < symbols->count; i++)
		value &= ~symbols->items[i].value;
	return !value;
}

const struct uapi_symbol *uapi_widest_flag(const struct uapi_symbols *symbols, __u64 value)
{
	const struct uapi_symbol *widest = NULL;

	for (const struct uapi_symbol *item = symbols->items;
	     item < symbols->items + symbols->count; item++)
		if (item->value && !(item->value & ~value) &&
		    (!widest ||
		     __builtin_popcountll(item->value) > __builtin_popcountll(widest->value)))
			widest = item;
	return widest;
}

static const char *show_flags(const struct uapi_symbols *symbols, __u64 value)
{
	struct text text = { 0 };

	while (value) {
		const struct uapi_symbol *widest = uapi_widest_flag(symbols, value);

		text_add(&text, "%s%s", text.length ? "|" : "",
			 widest ? widest->name : tmpf("0x%llx", (unsigned long long)value));
		value &= widest ? ~widest->value : 0;
	}
	return text.length ? tmp_take(&text) : "0";
}

const char *uapi_symbol(const struct uapi_symbols *symbols, __u64 value)
{
	const char code[] = { (char)value, (char)(value >> 8), (char)(value >> 16),
			      (char)(value >> 24 & 0x7f) };
	const char *name;

	if (symbols->style == SYMBOLS_FLAGS)
		return show_flags(symbols, value);
	name = exact_name(symbols, value);
	if (name)
		return name;
	if (symbols->style == SYMBOLS_FOURCC && !memchr(code, 0, sizeof(code)))
		return tmpf("'%s'%s", CLEAN(code), value >> 31 ? "-BE" : "");
	return tmpf(value < 256 ? "%llu" : "0x%llx", (unsigned long long)value);
}
