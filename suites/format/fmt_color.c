// SPDX-License-Identifier: GPL-2.0-only
/* The colorimetry of an image format, and asking for a conversion with SET_CSC. */
#include "fixtures/image_probe.h"

#define SET_CSC V4L2_PIX_FMT_FLAG_SET_CSC

SUITE(fmt_color, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

static const struct {
	const char *name;
	const struct uapi_symbols *values;
	__u32 flag;
} fields[COLOR_FIELDS] = {
	[COLOR_SPACE] = { "colorspace", &uapi_symbols_colorspace, V4L2_FMT_FLAG_CSC_COLORSPACE },
	[COLOR_XFER_FUNC] = { "xfer_func", &uapi_symbols_xfer_func, V4L2_FMT_FLAG_CSC_XFER_FUNC },
	[COLOR_ENCODING] = { "ycbcr_enc or hsv_enc", &uapi_symbols_encoding,
			     V4L2_FMT_FLAG_CSC_YCBCR_ENC },
	[COLOR_QUANTIZATION] = { "quantization", &uapi_symbols_quantization,
				 V4L2_FMT_FLAG_CSC_QUANTIZATION },
};

/* A listed format, and the driver's answer to a request that says nothing about colour. */
struct subject {
	struct node *dev;
	__u32 flags;
	struct image plain;
};

/* Elsewhere the application knows what the source delivers, and the driver takes its word. */
static bool driver_knows_colors(const struct node *dev)
{
	return !is_output(dev) && !is_mem2mem(dev) && !device_can(dev, V4L2_CAP_IO_MC);
}

static void needs_own_colors(const struct node *dev)
{
	NEEDS(driver_knows_colors(dev), "the application describes the colours on this node");
}

static enum pixel_model model_of(const struct image *image)
{
	return pixel_format(image->mode.pixelformat)->model;
}

static bool is_hsv_encoding(__u32 value)
{
	return value == V4L2_HSV_ENC_180 || value == V4L2_HSV_ENC_256;
}

static bool is_new_kind(const struct listed_formats *list, size_t index)
{
	const struct listed_format *format = &list->items[index];
	const struct pixel_format *facts = pixel_format(format->mode.pixelformat);

	if (!format->first_of_its_kind)
		return false;
	for (size_t i = 0; facts->layout.planes && i < index; i++)
		if (list->items[i].first_of_its_kind && list->items[i].flags == format->flags &&
		    pixel_format(list->items[i].mode.pixelformat)->model == facts->model)
			return false;
	return true;
}

static bool list_converts(const struct listed_formats *list)
{
	for (size_t i = 0; i < list->count; i++)
		FOR_EACH(field, fields)
			if (list->items[i].flags & field->flag)
				return true;
	return false;
}

/*
 * One format for each colour model and set of flags. A conversion is explored with TRY_FMT only:
 * DEFAULT means "unchanged" in a request, so S_FMT would have no way back to it.
 */
static void for_each_subject(struct node *dev, void (*check)(const struct subject *))
{
	struct listed_formats list = list_formats(dev);

	if (list_converts(&list) && !is_output(dev))
		needs_try_format(dev);
	for (size_t i = 0; i < list.count; i++) {
		struct subject subject = { dev, list.items[i].flags,
					   image_request(list.items[i].mode) };
		__u32 code = subject.plain.mode.pixelformat;

		if (!is_new_kind(&list, i) || propose_image(dev, &subject.plain, &subject.plain) ||
		    subject.plain.mode.pixelformat != code)
			continue;
		context("%s", FOURCC(code));
		check(&subject);
	}
}

/* Asks for the plain format with one field changed. A refusal leaves it as it was. */
static struct image with_color(const struct subject *subject, __u32 flags, enum color_field field,
			       __u32 value)
{
	struct image asked = subject->plain, got;

	asked.flags |= flags;
	asked.color[field] = value;
	return propose_image(subject->dev, &asked, &got) ? subject->plain : got;
}

/* A value other than the plain one that the driver grants, or 0, which is DEFAULT. */
static __u32 other_value_granted(const struct subject *subject, __u32 flags, enum color_field field)
{
	const struct uapi_symbols *values = fields[field].values;

	for (size_t i = 0; i < values->count; i++) {
		__u32 value = values->items[i].value;

		if (value && value != subject->plain.color[field] &&
		    with_color(subject, flags, field, value).color[field] == value)
			return value;
	}
	return 0;
}

static void check_defined(const struct image *got, const char *when)
{
	__u32 encoding = got->color[COLOR_ENCODING];

	for (int field = 0; field < COLOR_FIELDS; field++)
		CHECK_THAT(unless_known(fields[field].values, got->color[field]), "%s %s",
			   fields[field].name, when);
	if (model_of(got) == MODEL_HSV)
		CHECK(!encoding || is_hsv_encoding(encoding), "hsv_enc %s is %s, a Y'CbCr encoding",
		      when, SYMBOL(encoding, encoding));
	else if (model_of(got) == MODEL_YUV)
		CHECK(!is_hsv_encoding(encoding), "ycbcr_enc %s is %u, an HSV encoding", when,
		      encoding);
}

static void check_answers_defined(const struct subject *subject)
{
	__u32 foreign =
		model_of(&subject->plain) == MODEL_HSV ? V4L2_YCBCR_ENC_709 : V4L2_HSV_ENC_256;
	struct image got = with_color(subject, SET_CSC, COLOR_ENCODING, foreign);

	check_defined(&subject->plain, "by default");
	check_defined(&got, "after asking for an encoding of the other kind");
	for (int field = 0; field < COLOR_FIELDS; field++) {
		got = with_color(subject, SET_CSC, field, 0x7f);
		check_defined(&got, "after asking for an undefined value");
	}
}

CONTRACT(fmt_color, values_are_defined, REQUIRED, "colorspaces-defs",
	 "Whatever is asked, the four colorimetry fields come back with defined values, and the "
	 "encoding is of the kind that the pixel format has: Y'CbCr or HSV.")
{
	struct image current = get_image(dev);

	check_defined(&current, "from VIDIOC_G_FMT");
	for_each_subject(dev, check_answers_defined);
}

static void check_filled_in(const struct subject *subject)
{
	CHECK(subject->plain.color[COLOR_SPACE] != V4L2_COLORSPACE_DEFAULT,
	      "colorspace came back as DEFAULT; expected the one that the images have");
}

CONTRACT(fmt_color, capture_colorspace_is_filled_in, REQUIRED, "pixfmt-v4l2",
	 "A capture driver names the colorspace of its images, and never returns DEFAULT.")
{
	needs_own_colors(dev);
	CHECK(get_image(dev).color[COLOR_SPACE] != V4L2_COLORSPACE_DEFAULT,
	      "VIDIOC_G_FMT gave colorspace DEFAULT; expected the one that the images have");
	for_each_subject(dev, check_filled_in);
}

/* The encoding of anything but Y'CbCr and HSV is ignored, so it may be handed back. */
static bool matters(const struct subject *subject, enum color_field field)
{
	enum pixel_model model = model_of(&subject->plain);

	return field != COLOR_ENCODING || model == MODEL_YUV || model == MODEL_HSV;
}

static void check_not_granted(const struct subject *subject, __u32 flags, enum color_field field,
			      const char *although)
{
	__u32 value = matters(subject, field) ? other_value_granted(subject, flags, field) : 0;

	CHECK(!value, "%s changed from %s to %s on request, although %s", fields[field].name,
	      uapi_symbol(fields[field].values, subject->plain.color[field]),
	      uapi_symbol(fields[field].values, value), although);
}

static void check_only_announced(const struct subject *subject)
{
	for (int field = 0; field < COLOR_FIELDS; field++) {
		check_not_granted(subject, 0, field, "SET_CSC was not set");
		if (!(subject->flags & fields[field].flag))
			check_not_granted(subject, SET_CSC, field,
					  "VIDIOC_ENUM_FMT does not announce that conversion");
	}
}

CONTRACT(
	fmt_color, capture_converts_only_as_announced, REQUIRED, "pixfmt-v4l2",
	"A capture driver sets the colorimetry itself. It takes a value from the request only with "
	"SET_CSC, and only if the format has the CSC flag for that field.")
{
	needs_own_colors(dev);
	for_each_subject(dev, check_only_announced);
}

static void check_applied(const struct subject *subject, enum color_field field, __u32 value)
{
	struct image asked = subject->plain, got;

	asked.flags |= SET_CSC;
	asked.color[field] = value;
	if (!CHECK_ERRNO(0, negotiate_image(subject->dev, VIDIOC_S_FMT, &asked, &got),
			 "VIDIOC_S_FMT"))
		return;
	CHECK_THAT(unless_symbol(fields[field].values, value, get_image(subject->dev).color[field]),
		   "%s from VIDIOC_G_FMT after the conversion was set", fields[field].name);
	asked.color[field] = subject->plain.color[field];
	negotiate_image(subject->dev, VIDIOC_S_FMT, &asked, &got);
}

/* The V4L2 core drops such a request before any driver sees it, so this is no finding. */
static void note_if_lost_alone(const struct subject *subject, enum color_field field, __u32 value)
{
	struct image image = image_request(subject->plain.mode);

	image.flags = SET_CSC;
	image.color[field] = value;
	if (!propose_image(subject->dev, &image, &image) && image.color[field] != value)
		note("%s is converted only if the request names a colorspace too",
		     fields[field].name);
}

static void check_announced(const struct subject *subject)
{
	for (int field = 0; field < COLOR_FIELDS; field++) {
		__u32 value;

		if (!(subject->flags & fields[field].flag) || !matters(subject, field))
			continue;
		value = other_value_granted(subject, SET_CSC, field);
		if (!CHECK(value, "flags has %s, but no other %s is granted with SET_CSC",
			   SYMBOL(fmt_flags, fields[field].flag), fields[field].name))
			continue;
		note_if_lost_alone(subject, field, value);
		/* There would be no way back to DEFAULT. */
		if (subject->plain.color[field])
			check_applied(subject, field, value);
	}
}

CONTRACT(fmt_color, announced_conversion_works, RECOMMENDED, "vidioc-enum-fmt",
	 "Where a format has a CSC flag, SET_CSC gives some other value for that field, and G_FMT "
	 "then reports it.")
{
	NEEDS(!is_output(dev), "only capture converts colours on request");
	for_each_subject(dev, check_announced);
}

static void check_idle_flag(const struct subject *subject)
{
	struct image asked = image_request(subject->plain.mode), without, with;

	if (is_output(subject->dev)) {
		asked.color[COLOR_SPACE] = V4L2_COLORSPACE_BT2020;
		asked.color[COLOR_QUANTIZATION] = V4L2_QUANTIZATION_FULL_RANGE;
	}
	if (propose_image(subject->dev, &asked, &without))
		return;
	asked.flags = SET_CSC;
	if (CHECK_ERRNO(0, propose_image(subject->dev, &asked, &with), "a request with SET_CSC"))
		CHECK_SAME_IMAGE(subject->dev, &without, &with, "the same request with SET_CSC");
}

CONTRACT(fmt_color, set_csc_alone_changes_nothing, REQUIRED, "pixfmt-v4l2",
	 "SET_CSC has no effect on an output, nor on capture with every field left at DEFAULT.")
{
	for_each_subject(dev, check_idle_flag);
}

static void check_range(const struct subject *subject, const struct image *asked)
{
	struct image got;
	__u32 encoding, range;

	if (propose_image(subject->dev, asked, &got))
		return;
	/* Handing back the application's own description claims nothing. */
	if (!driver_knows_colors(subject->dev) &&
	    !memcmp(got.color, asked->color, sizeof(got.color)))
		return;
	encoding = got.color[COLOR_ENCODING];
	range = got.color[COLOR_QUANTIZATION];
	if (model_of(&got) == MODEL_HSV)
		CHECK(range != V4L2_QUANTIZATION_LIM_RANGE,
		      "quantization is LIM_RANGE, but HSV is always full range");
	else
		CHECK(range != V4L2_QUANTIZATION_FULL_RANGE || (encoding != V4L2_YCBCR_ENC_XV601 &&
								encoding != V4L2_YCBCR_ENC_XV709),
		      "quantization is FULL_RANGE, but %s is always limited range",
		      SYMBOL(encoding, encoding));
}

static void check_ranges(const struct subject *subject)
{
	struct image asked = subject->plain;

	asked.flags |= SET_CSC;
	if (model_of(&asked) == MODEL_HSV) {
		asked.color[COLOR_QUANTIZATION] = V4L2_QUANTIZATION_LIM_RANGE;
		check_range(subject, &asked);
	} else if (model_of(&asked) == MODEL_YUV) {
		asked.color[COLOR_ENCODING] = V4L2_YCBCR_ENC_XV709;
		asked.color[COLOR_QUANTIZATION] = V4L2_QUANTIZATION_FULL_RANGE;
		check_range(subject, &asked);
	}
}

CONTRACT(fmt_color, quantization_fits_the_encoding, REQUIRED, "colorspaces-details",
	 "The driver never chooses limited range for HSV, nor full range for the xvYCC encodings.")
{
	for_each_subject(dev, check_ranges);
}
