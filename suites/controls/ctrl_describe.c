// SPDX-License-Identifier: GPL-2.0-only
/* That the description of each control is well formed, and fits the standard for its id. */
#include "fixtures/control_table.h"
#include "fixtures/control_value.h"

SUITE(ctrl_describe, .nodes = NODE_WITH_CONTROLS);

CONTRACT(ctrl_describe, fields_are_well_formed, REQUIRED, "vidioc-queryctrl",
	 "A control has a terminated ASCII name, a type and flags that the API defines, and zeros "
	 "in its reserved array.")
{
	FOR_EACH_CONTROL(control, dev, is_listed) {
		CHECK_RESERVED(control->info.reserved, "reserved");
		CHECK_KNOWN(ctrl_flags, control->info.flags, "flags");
		if (HAS_FLAG(control, DISABLED))
			continue;
		CHECK_THAT(unless_control_name(control->info.name), "name");
		/* A private control may have a struct of the driver's own. */
		if (!control_is_private(control->info.id) ||
		    control->info.type < V4L2_CTRL_COMPOUND_TYPES)
			CHECK_KNOWN(ctrl_type, control->info.type, "type");
	}
}

#define STRUCT(type, name)                                             \
	{                                                              \
		V4L2_CTRL_TYPE_##type, sizeof(struct v4l2_ctrl_##name) \
	}

static const struct {
	__u32 type;
	__u32 size;
} element_sizes[] = {
	{ V4L2_CTRL_TYPE_INTEGER, sizeof(__s32) },
	{ V4L2_CTRL_TYPE_BOOLEAN, sizeof(__s32) },
	{ V4L2_CTRL_TYPE_MENU, sizeof(__s32) },
	{ V4L2_CTRL_TYPE_INTEGER_MENU, sizeof(__s32) },
	{ V4L2_CTRL_TYPE_BITMASK, sizeof(__u32) },
	{ V4L2_CTRL_TYPE_INTEGER64, sizeof(__s64) },
	{ V4L2_CTRL_TYPE_U8, sizeof(__u8) },
	{ V4L2_CTRL_TYPE_U16, sizeof(__u16) },
	{ V4L2_CTRL_TYPE_U32, sizeof(__u32) },
	{ V4L2_CTRL_TYPE_AREA, sizeof(struct v4l2_area) },
	STRUCT(HDR10_CLL_INFO, hdr10_cll_info),
	STRUCT(HDR10_MASTERING_DISPLAY, hdr10_mastering_display),
	STRUCT(H264_SPS, h264_sps),
	STRUCT(H264_PPS, h264_pps),
	STRUCT(H264_SCALING_MATRIX, h264_scaling_matrix),
	STRUCT(H264_SLICE_PARAMS, h264_slice_params),
	STRUCT(H264_DECODE_PARAMS, h264_decode_params),
	STRUCT(H264_PRED_WEIGHTS, h264_pred_weights),
	STRUCT(FWHT_PARAMS, fwht_params),
	STRUCT(VP8_FRAME, vp8_frame),
	STRUCT(MPEG2_QUANTISATION, mpeg2_quantisation),
	STRUCT(MPEG2_SEQUENCE, mpeg2_sequence),
	STRUCT(MPEG2_PICTURE, mpeg2_picture),
	STRUCT(VP9_COMPRESSED_HDR, vp9_compressed_hdr),
	STRUCT(VP9_FRAME, vp9_frame),
	STRUCT(HEVC_SPS, hevc_sps),
	STRUCT(HEVC_PPS, hevc_pps),
	STRUCT(HEVC_SLICE_PARAMS, hevc_slice_params),
	STRUCT(HEVC_SCALING_MATRIX, hevc_scaling_matrix),
	STRUCT(HEVC_DECODE_PARAMS, hevc_decode_params),
	STRUCT(AV1_SEQUENCE, av1_sequence),
	STRUCT(AV1_TILE_GROUP_ENTRY, av1_tile_group_entry),
	STRUCT(AV1_FRAME, av1_frame),
	STRUCT(AV1_FILM_GRAIN, av1_film_grain),
};

static void check_dimensions(const struct control *control)
{
	const struct v4l2_query_ext_ctrl *info = &control->info;
	__u64 product = 1;

	if (!CHECK_AT_MOST(V4L2_CTRL_MAX_DIMS, info->nr_of_dims, "nr_of_dims"))
		return;
	for (__u32 i = 0; i < V4L2_CTRL_MAX_DIMS; i++) {
		CHECK(!info->dims[i] == (i >= info->nr_of_dims),
		      "dims[%u] is %u with nr_of_dims %u", i, info->dims[i], info->nr_of_dims);
		product *= i < info->nr_of_dims ? info->dims[i] : 1;
	}
	if (!HAS_FLAG(control, DYNAMIC_ARRAY))
		CHECK_EQ(product, info->elems, "elems, the product of the dimensions");
	else if (CHECK_EQ(1, info->nr_of_dims, "nr_of_dims of a dynamic array"))
		CHECK_RANGE(1, info->dims[0], info->elems, "elems of a dynamic array");
}

CONTRACT(ctrl_describe, sizes_are_coherent, REQUIRED, "vidioc-queryctrl",
	 "elem_size fits the type, exactly the first nr_of_dims dimensions are set, and elems is "
	 "their product or, in a dynamic array, lies between 1 and dims[0].")
{
	FOR_EACH_CONTROL(control, dev, is_control) {
		check_dimensions(control);
		if (HAS_TYPE(control, STRING))
			CHECK_EQ(control->info.maximum + 1, control->info.elem_size,
				 "elem_size, the maximum plus 1");
		else if (!HAS_TYPE(control, BUTTON))
			CHECK_AT_LEAST(1, control->info.elem_size, "elem_size");
		FOR_EACH(element, element_sizes)
			if (element->type == control->info.type)
				CHECK_EQ(element->size, control->info.elem_size,
					 "elem_size of type %s", SYMBOL(ctrl_type, element->type));
	}
}

CONTRACT(ctrl_describe, flags_fit_the_type, REQUIRED, "vidioc-queryctrl",
	 "HAS_PAYLOAD is set on exactly the arrays, strings and compound types, and every button "
	 "has EXECUTE_ON_WRITE.")
{
	FOR_EACH_CONTROL(control, dev, is_control) {
		bool payload = is_compound(control) || HAS_TYPE(control, STRING);

		CHECK(HAS_FLAG(control, HAS_PAYLOAD) == payload,
		      "type %s with nr_of_dims %u %s HAS_PAYLOAD",
		      SYMBOL(ctrl_type, control->info.type), control->info.nr_of_dims,
		      payload ? "needs" : "cannot have");
		if (HAS_TYPE(control, BUTTON))
			CHECK(HAS_FLAG(control, EXECUTE_ON_WRITE),
			      "a button needs EXECUTE_ON_WRITE; its flags are %s",
			      SYMBOL(ctrl_flags, control->info.flags));
	}
}

static void check_on_step(const struct control *control, __s64 value, const char *name)
{
	CHECK(!(((__u64)value - (__u64)control->info.minimum) % control->info.step),
	      "the %s, %lld, is not the minimum, %lld, plus a multiple of the step, %llu", name,
	      (long long)value, (long long)control->info.minimum,
	      (unsigned long long)control->info.step);
}

CONTRACT(ctrl_describe, maximum_and_default_lie_on_steps, RECOMMENDED, "vidioc-queryctrl",
	 "The maximum and the default are a whole number of steps above the minimum, so that they "
	 "can be set.")
{
	FOR_EACH_CONTROL(control, dev, is_control) {
		if (!control->info.step ||
		    !(has_integer_type(control) || HAS_TYPE(control, STRING)))
			continue;
		check_on_step(control, control->info.maximum, "maximum");
		if (has_default(control))
			check_on_step(control, control->info.default_value, "default");
	}
}

static bool is_documented(const struct control *control)
{
	return !HAS_FLAG(control, DISABLED) && standard_control(control->info.id);
}

CONTRACT(ctrl_describe, standard_ids_have_their_type, REQUIRED, "control",
	 "A standard control, of any class, has the type and the dimensions that the documentation "
	 "gives it, and is flagged read-only, write-only or dynamic where that says so.")
{
	FOR_EACH_CONTROL(control, dev, is_documented) {
		const struct standard_control *standard = standard_control(control->info.id);

		if (!standard->other_type || control->info.type != standard->other_type)
			CHECK_SYMBOL(ctrl_type, standard->type, control->info.type, "type");
		/* A stateless decoder may take several of a struct at once. */
		if (standard->dimensions || standard->type < V4L2_CTRL_COMPOUND_TYPES)
			CHECK_EQ(standard->dimensions, control->info.nr_of_dims, "nr_of_dims");
		CHECK((control->info.flags & standard->flags) == standard->flags,
		      "it needs the flag %s; its flags are %s", SYMBOL(ctrl_flags, standard->flags),
		      SYMBOL(ctrl_flags, control->info.flags));
		if (standard->is_readable)
			CHECK(!HAS_FLAG(control, WRITE_ONLY), "it cannot be write-only");
	}
}

static void check_items(const struct control *control, __u32 last)
{
	for (__s64 index = last + 1; index <= menu_end(control); index++) {
		if (!menu_has(control, index))
			continue;
		if (kernel_is_newer_than_spec())
			note("%s has items that are newer than the documentation",
			     control_name(control));
		else
			check_failed("the menu has index %lld, but its enum ends at %u",
				     (long long)index, last);
		return;
	}
	check_held();
}

CONTRACT(ctrl_describe, standard_ids_keep_their_form, REQUIRED, "control",
	 "A standard menu has no item beyond its enum, and RDS texts and lists have their "
	 "documented step and size.")
{
	FOR_EACH_CONTROL(control, dev, is_documented) {
		const struct standard_control *standard = standard_control(control->info.id);
		const struct v4l2_query_ext_ctrl *info = &control->info;

		if (standard->has_items && HAS_TYPE(control, MENU))
			check_items(control, standard->last_item);
		if (standard->step)
			CHECK(!(info->step % standard->step) && !(info->minimum % standard->step),
			      "the minimum, %lld, and the step, %llu, must be multiples of %u",
			      (long long)info->minimum, (unsigned long long)info->step,
			      standard->step);
		if (standard->most_elements)
			CHECK_AT_MOST(standard->most_elements, info->dims[0], "dims[0]");
	}
}

CONTRACT(ctrl_describe, standard_ids_keep_their_range, RECOMMENDED, "ext-ctrls-codec",
	 "A standard control whose valid values are documented, such as a quantizer, a colour or "
	 "an angle, offers no others.")
{
	FOR_EACH_CONTROL(control, dev, is_documented) {
		const struct standard_control *standard = standard_control(control->info.id);

		if (!standard->most)
			continue;
		CHECK_RANGE(standard->least, standard->most, control->info.minimum, "minimum");
		CHECK_RANGE(standard->least, standard->most, control->info.maximum, "maximum");
	}
}
