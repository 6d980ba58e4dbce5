// SPDX-License-Identifier: GPL-2.0-only
/* Strings, arrays and structs. */
#include "fixtures/control_value.h"
#include "fixtures/payload.h"

SUITE(ctrl_payload, .nodes = NODE_WITH_CONTROLS);

static bool has_payload(const struct control *control)
{
	return HAS_FLAG(control, HAS_PAYLOAD) && is_readable(control);
}

static void needs_payloads(struct node *dev)
{
	SUITE_NEEDS(choose_controls(dev, has_payload).count, "no string, array or struct controls");
}

static bool is_text(const struct control *control)
{
	return HAS_TYPE(control, STRING) && !control->info.nr_of_dims;
}

/* The bytes that the value takes. */
static __u32 length_of(const struct payload *payload)
{
	if (is_text(payload->control))
		return MIN(strnlen((char *)payload->bytes, payload->capacity) + 1,
			   payload->capacity);
	return payload->size;
}

/* The control has the value in @expected. */
static void check_payload_reads(const struct payload *expected, const char *when)
{
	struct payload got = payload_get(expected->control);
	__u32 length = length_of(expected), at = 0;

	if (is_text(got.control)) {
		CHECK(!strncmp((char *)expected->bytes, (char *)got.bytes, got.capacity),
		      "value %s: expected \"%s\", got \"%s\"", when,
		      tmp_clean(expected->bytes, length), tmp_clean(got.bytes, got.capacity));
	} else if (CHECK_EQ(length, got.size, "size %s", when)) {
		while (at < length && expected->bytes[at] == got.bytes[at])
			at++;
		if (at < length)
			CHECK_EQ(expected->bytes[at], got.bytes[at], "byte %u, in element %u, %s",
				 at, at / got.control->info.elem_size, when);
	}
	payload_free(&got);
}

/* Puts @original back, and frees it. */
static void finish_with(struct payload *original, struct payload *scratch)
{
	payload_call(original, VIDIOC_S_EXT_CTRLS);
	payload_free(original);
	payload_free(scratch);
}

static void check_value_is_valid(const struct payload *value)
{
	const struct control *control = value->control;
	const struct v4l2_query_ext_ctrl *info = &control->info;

	if (is_text(control)) {
		CHECK_RANGE(info->minimum, info->maximum,
			    strnlen((char *)value->bytes, value->capacity), "length of the string");
		return;
	}
	if (!HAS_TYPE(control, STRING))
		CHECK_EQ((__s64)info->elems * info->elem_size, value->size,
			 "size, elems times elem_size");
	for (__u32 i = 0; has_integer_type(control) && i < value->size / info->elem_size; i++)
		if (!CHECK_THAT(unless_valid(control, payload_element(value, i)), "element %u", i))
			break;
}

CONTRACT(ctrl_payload, get_returns_a_whole_valid_value, REQUIRED, "vidioc-g-ext-ctrls",
	 "With room for elems times elem_size bytes, G_EXT_CTRLS returns a terminated string of a "
	 "valid length or every element of an array, each in range, and writes nothing beyond.")
{
	needs_payloads(dev);
	FOR_EACH_CONTROL(control, dev, has_payload) {
		struct payload value = payload_get(control);

		check_value_is_valid(&value);
		CHECK(all_bytes_are(value.bytes + value.capacity, PAYLOAD_SLACK, POISON),
		      "G_EXT_CTRLS writes beyond the size that it was given, %u", value.capacity);
		payload_free(&value);
	}
}

static void check_too_small(const struct control *control, __u32 size, __u32 needed)
{
	struct payload small = payload_new(control);

	small.size = size;
	if (CHECK_ERRNO(ENOSPC, payload_call(&small, VIDIOC_G_EXT_CTRLS),
			"G_EXT_CTRLS with size %u for a value of %u bytes", size, needed) &&
	    CHECK(all_bytes_are(small.bytes + size, small.capacity - size, POISON),
		  "G_EXT_CTRLS writes beyond the size that it was given, %u", size) &&
	    CHECK_AT_LEAST(needed, small.size, "size returned with ENOSPC") &&
	    small.size <= small.capacity)
		CHECK_ERRNO(0, payload_call(&small, VIDIOC_G_EXT_CTRLS),
			    "G_EXT_CTRLS with the size that ENOSPC returned");
	payload_free(&small);
}

CONTRACT(ctrl_payload, short_buffer_gives_enospc_and_size, REQUIRED, "vidioc-g-ext-ctrls",
	 "G_EXT_CTRLS with too small a size gives ENOSPC, and sets the size to one that works.")
{
	needs_payloads(dev);
	FOR_EACH_CONTROL(control, dev, has_payload) {
		struct payload value = payload_get(control);
		__u32 needed = length_of(&value);

		check_too_small(control, 0, needed);
		/* A text that the hardware supplies may have shrunk since. */
		if (needed > 1 && (!is_text(control) || is_steady(control)))
			check_too_small(control, needed - 1, needed);
		payload_free(&value);
	}
}

static void fill_text(struct payload *text, size_t length)
{
	for (size_t i = 0; i < length; i++)
		text->bytes[i] = 'A' + (length + i) % 26;
	text->bytes[length] = '\0';
	text->size = length + 1;
}

/* Valid elements that differ from their neighbours, so that a wrong order or stride shows. */
static void fill_array(struct payload *array, __u32 count)
{
	const struct v4l2_query_ext_ctrl *info = &array->control->info;
	__u64 step = MAX(info->step, 1);
	__u64 steps = MIN(((__u64)info->maximum - (__u64)info->minimum) / step, 250) + 1;

	for (__u32 i = 0; i < count; i++)
		payload_set_element(array, i, (__u64)info->minimum + (i + 1) % steps * step);
	array->size = count * info->elem_size;
}

static bool is_payload_setting(const struct control *control)
{
	return has_payload(control) && (is_text(control) || !HAS_TYPE(control, STRING)) &&
	       is_setting(control);
}

static bool is_text_setting(const struct control *control)
{
	return is_text(control) && is_payload_setting(control);
}

static bool is_array_setting(const struct control *control)
{
	return has_integer_type(control) && is_payload_setting(control);
}

static __s64 longest(const struct control *text)
{
	return text->info.maximum -
	       (text->info.maximum - text->info.minimum) % MAX(text->info.step, 1);
}

/* Any valid value that is unlike the current one, where the type lets one be made up. */
static struct payload other_payload(const struct control *control)
{
	struct payload value = payload_get(control);

	if (is_text(control))
		fill_text(&value, MIN(longest(control), value.capacity - 1));
	else if (has_integer_type(control))
		fill_array(&value, value.capacity / control->info.elem_size);
	else if (HAS_TYPE(control, AREA))
		((struct v4l2_area *)value.bytes)->width++;
	return value;
}

CONTRACT(ctrl_payload, set_reads_back_and_try_does_not, REQUIRED, "vidioc-g-ext-ctrls",
	 "A string, array or struct is read back as S_EXT_CTRLS returned it, and TRY_EXT_CTRLS "
	 "leaves it alone.")
{
	needs_payloads(dev);
	FOR_EACH_CONTROL(control, dev, is_payload_setting) {
		struct payload original = payload_get(control), value = other_payload(control);

		payload_call(&value, VIDIOC_TRY_EXT_CTRLS);
		check_payload_reads(&original, "after TRY_EXT_CTRLS with another");
		/* The driver may know more about a valid value than the description tells. */
		if (!payload_call(&value, VIDIOC_S_EXT_CTRLS))
			check_payload_reads(&value, "after S_EXT_CTRLS");
		finish_with(&original, &value);
	}
}

/* The set of @request is refused and changes nothing, or leaves a valid value. */
static void check_refused_or_mended(struct payload *request, const char *what)
{
	const struct control *control = request->control;
	struct payload before = payload_get(control), after;
	int err = payload_call(request, VIDIOC_S_EXT_CTRLS);

	context("%s, set to %s", control_name(control), what);
	if (err) {
		CHECK(err == ERANGE || err == EINVAL || err == EBUSY,
		      "expected success or ERANGE, got %s", errno_name(err));
		check_payload_reads(&before, "after that was refused");
		payload_free(&before);
		return;
	}
	after = payload_get(control);
	check_value_is_valid(&after);
	if (is_text(control) && control->info.step)
		CHECK(!((length_of(&after) - 1 - control->info.minimum) % control->info.step),
		      "the string now has %u characters, which is between two steps",
		      length_of(&after) - 1);
	finish_with(&before, &after);
}

CONTRACT(ctrl_payload, string_keeps_to_its_lengths, REQUIRED, "vidioc-queryctrl",
	 "A string that is too short, too long or between two steps is refused, or made to fit.")
{
	needs_payloads(dev);
	FOR_EACH_CONTROL(control, dev, is_text_setting) {
		const __s64 lengths[] = { control->info.minimum - 1, control->info.maximum + 1,
					  control->info.step > 1 ? control->info.minimum + 1 : -1 };
		struct payload text = payload_new(control);

		FOR_EACH(length, lengths) {
			if (*length < 0 || *length > text.capacity)
				continue;
			fill_text(&text, *length);
			check_refused_or_mended(&text, tmpf("%lld characters", (long long)*length));
		}
		payload_free(&text);
	}
}

CONTRACT(ctrl_payload, elements_keep_to_their_range, REQUIRED, "vidioc-g-ext-ctrls",
	 "An array whose last element is out of range is refused, or that element is adjusted.")
{
	needs_payloads(dev);
	FOR_EACH_CONTROL(control, dev, is_array_setting) {
		const __s64 outside[] = { (__u64)control->info.minimum - 1,
					  (__u64)control->info.maximum + 1 };
		struct payload array = payload_new(control);
		__u32 count =
			MAX(1, MIN(control->info.elems, array.capacity / control->info.elem_size));

		FOR_EACH(value, outside) {
			fill_array(&array, count);
			payload_set_element(&array, count - 1, *value);
			/* It wraps round if the range is the whole of the type. */
			if (unless_valid(control, payload_element(&array, count - 1)))
				check_refused_or_mended(&array,
							tmpf("end with %lld", (long long)*value));
		}
		payload_free(&array);
	}
}

CONTRACT(ctrl_payload, partial_array_is_refused, REQUIRED, "vidioc-g-ext-ctrls",
	 "An array of fixed size, or a struct, cannot be set in part: the call fails and changes "
	 "nothing.")
{
	needs_payloads(dev);
	FOR_EACH_CONTROL(control, dev, is_payload_setting) {
		if (is_text(control) || HAS_FLAG(control, DYNAMIC_ARRAY))
			continue;

		struct payload original = payload_get(control), part = other_payload(control);
		__u32 size =
			part.capacity - (control->info.elems > 1 ? control->info.elem_size : 1);

		part.size = size;
		CHECK(payload_call(&part, VIDIOC_S_EXT_CTRLS),
		      "S_EXT_CTRLS with %u of %u bytes: expected an error, got success", size,
		      part.capacity);
		check_payload_reads(&original, "after a partial set");
		finish_with(&original, &part);
	}
}

/* Only the driver knows what a valid struct is, so one that it gave is repeated. */
static void fill_dynamic(struct payload *array, const struct payload *model, __u32 count)
{
	size_t size = array->control->info.elem_size;

	if (has_integer_type(array->control)) {
		fill_array(array, count);
		return;
	}
	for (__u32 i = 0; i < count; i++)
		memcpy(array->bytes + i * size, model->bytes, size);
	array->size = count * size;
}

CONTRACT(ctrl_payload, dynamic_array_takes_its_size, REQUIRED, "vidioc-queryctrl",
	 "A dynamic array has as many elements as were set last, which elems then reports. It "
	 "cannot be given none, or more than dims[0].")
{
	needs_payloads(dev);
	FOR_EACH_CONTROL(control, dev, is_payload_setting) {
		if (!HAS_FLAG(control, DYNAMIC_ARRAY))
			continue;

		const __u32 most = control->info.dims[0];
		const __u32 counts[] = { most, 1, (most + 1) / 2, 0, most + 1 };
		struct payload original = payload_get(control), array = payload_new(control);

		FOR_EACH(count, counts) {
			int err;

			fill_dynamic(&array, &original, *count);
			err = payload_call(&array, VIDIOC_S_EXT_CTRLS);
			refresh_control(control);
			if (err || !*count || *count > most)
				CHECK_RANGE(1, most, control->info.elems,
					    "elems after a request for %u", *count);
			else if (CHECK_EQ(*count, control->info.elems,
					  "elems after setting %u elements", *count))
				check_payload_reads(&array,
						    tmpf("after setting %u elements", *count));
		}
		finish_with(&original, &array);
	}
}
