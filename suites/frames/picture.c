// SPDX-License-Identifier: GPL-2.0-only
/* A test pattern of colour bars, read as the format says that it is laid out. */
#include <stdlib.h>

#include "fixtures/bars.h"
#include "fixtures/control_value.h"
#include "fixtures/format_sweep.h"
#include "fixtures/recording.h"
#include "harness/contract/evidence.h"

SUITE(picture, .nodes = NODE_VIDEO, .caps = V4L2_CAP_STREAMING, .types = VIDEO_CAPTURE_TYPES,
      .each = EACH_TYPE);

/* A width that few DMA engines can do without padding. */
#define AWKWARD ((struct v4l2_area){ 312, 180 })
/* A sensor may take so many frames to switch its pattern on. */
#define SETTLING_FRAMES 4
#define MOST_PATTERNS 3

/* What one format showed. */
struct sighting {
	struct image image;
	struct bars bars;
};

struct viewing {
	struct recording *recording;
	struct picture picture;
	/* That at which the bars were found, or 0. */
	__u32 stride;
	/* The first format that showed the usual bars, or NULL. */
	const struct sighting *standard;
	/* Those before it that showed others, which cannot be judged until then. */
	struct sighting *odd;
	size_t odd_count;
	bool has_pipeline;
};

static struct picture last_picture(struct recording *recording)
{
	const struct v4l2_buffer *frame = recorded_last(recording);
	const struct stream_buffer *buffer = &recording->stream->buffers[frame->index];
	struct image image = image_of(&recording->format);
	struct picture picture = { .fourcc = image.mode.pixelformat,
				   .width = image.mode.width,
				   .height = image.mode.height };

	for (unsigned int i = 0; i < MIN(buffer->plane_count, ARRAY_SIZE(picture.buffers)); i++) {
		__u32 length = buffer->memory[i].length;
		__u32 offset = MIN(buffer_plane(frame, i).data_offset, length);

		picture.buffers[i].data =
			(const __u8 *)stream_map(recording->stream, frame->index, i) + offset;
		picture.buffers[i].size = length - offset;
		picture.buffers[i].stride = image.planes[i].stride;
	}
	return picture;
}

/* Streams in the current format until bars show. False if the stream does not start. */
static bool look(struct viewing *viewing)
{
	struct recording *recording = viewing->recording;
	struct picture *picture = &viewing->picture;

	viewing->stride = 0;
	if (recording_start(recording, FEW_BUFFERS))
		return false;
	do {
		recording_needs(recording, recording->count + 1);
		*picture = last_picture(recording);
	} while (recording->count < SETTLING_FRAMES &&
		 bars_find_line(picture, picture->buffers[0].stride) < 0);
	viewing->stride = bars_find_stride(picture);
	return true;
}

static bool is_test_pattern(const struct control *control)
{
	return HAS_TYPE(control, MENU) &&
	       (control->info.id == V4L2_CID_TEST_PATTERN ||
		!strcasecmp(CLEAN(control->info.name), "Test Pattern")) &&
	       is_writable(control) && may_write(control);
}

/* The standard control, or a private one of the same name. */
static bool find_test_pattern(struct node *node, struct control *control)
{
	struct control_list list;

	if (!query_control(node, V4L2_CID_TEST_PATTERN, control))
		return is_test_pattern(control);
	list = list_controls(node);
	for (size_t i = 0; i < list.count; i++) {
		*control = list.items[i];
		if (is_test_pattern(control))
			return true;
	}
	return false;
}

/* A coded format has no lines to look at. */
static void needs_lines(struct node *dev)
{
	struct v4l2_fmtdesc entry = { .type = dev->type };
	struct mode mode = get_image(dev).mode;

	if (bars_have_lines(mode.pixelformat))
		return;
	ENUMERATE(dev, VIDIOC_ENUM_FMT, &entry) {
		mode.pixelformat = entry.pixelformat;
		if (bars_have_lines(mode.pixelformat) && set_mode(dev, mode))
			return;
	}
	SUITE_NEEDS(false, "no format has plain lines");
}

/* The name of an item only suggests it. The picture decides. */
static bool switch_to_bars(struct viewing *viewing, struct node *node)
{
	unsigned int tries = 0;
	struct control control;

	if (!find_test_pattern(node, &control))
		return false;
	needs_lines(viewing->recording->node);
	for (__s64 index = control.info.minimum;
	     index <= menu_end(&control) && tries < MOST_PATTERNS && !viewing->stride; index++) {
		struct v4l2_querymenu item = { .id = control.info.id, .index = index };
		__s64 value = index;

		if (call(node, VIDIOC_QUERYMENU, &item) || !names_bars(CLEAN(item.name)) ||
		    set_control(&control, &value))
			continue;
		tries++;
		look(viewing);
		if (!viewing->stride)
			note("the pattern \"%s\" shows no vertical bars", CLEAN(item.name));
		stream_release(viewing->recording->stream);
	}
	if (!viewing->stride)
		put_back(&control);
	return viewing->stride;
}

/* Takes the pattern from as far up the pipeline as there is one. */
static struct format_sweep needs_bars(struct node *dev, struct viewing *viewing)
{
	struct format_sweep sweep = { .dev = dev, .size = AWKWARD, .context = viewing };
	struct pipeline *pipeline;

	*viewing = (struct viewing){ .recording = recording_new(dev) };
	pipeline = sweep.pipeline = sweep_prepare(dev);
	for (size_t i = 0; pipeline && i < pipeline->route.length; i++) {
		struct node *node =
			pipeline_node(pipeline, pipeline->route.links[i]->source->entity);

		if (node && switch_to_bars(viewing, node))
			return sweep;
	}
	SUITE_NEEDS(switch_to_bars(viewing, dev),
		    "no test pattern shows vertical bars; a driver's own control takes --allow "
		    "private");
	return sweep;
}

static bool look_again(struct viewing *viewing)
{
	bool started = look(viewing);

	if (started && !viewing->stride)
		note("%s showed no bars at any stride", FOURCC(viewing->picture.fourcc));
	return started;
}

/* Two, since one alone may also begin where a line should. */
static void cite_lines(const struct picture *picture, __u32 stride)
{
	size_t size = layout_least_stride(pixel_layout(picture->fourcc), 0, picture->width);
	long first = bars_find_line(picture, stride);

	for (long y = first; y < first + 2; y++)
		cite_bytes(picture->buffers[0].data + y * stride, size,
			   tmpf("line %ld of the bars, at a stride of %u", y, stride));
}

static bool check_stride(void *context)
{
	struct viewing *viewing = context;
	bool started = look_again(viewing);

	if (viewing->stride) {
		cite_lines(&viewing->picture, viewing->stride);
		CHECK(viewing->stride == viewing->picture.buffers[0].stride,
		      "bytesperline is %u, but the lines of the test pattern are %u bytes apart",
		      viewing->picture.buffers[0].stride, viewing->stride);
	}
	stream_release(viewing->recording->stream);
	return started;
}

/* A driver may grant the padding that an application asks for, and not program it. */
static void check_padded_stride(struct node *dev, struct viewing *viewing)
{
	struct image image = get_image(dev);

	for (unsigned int i = 0; i < VIDEO_MAX_PLANES; i++) {
		image.planes[i].stride += image.planes[i].stride / 4;
		image.planes[i].size = 0;
	}
	negotiate_image(dev, VIDIOC_S_FMT, &image, &image);
	context("%s, asked for padding", mode_name(get_image(dev).mode));
	check_stride(viewing);
}

static bool has_new_lines(const struct listed_format *format)
{
	return format->first_of_its_kind && bars_have_lines(format->mode.pixelformat);
}

CONTRACT(picture, lines_are_a_stride_apart, REQUIRED, "pixfmt-v4l2",
	 "In each layout, the lines of a test pattern are bytesperline apart, padded or not.")
{
	struct viewing viewing;
	struct format_sweep sweep = needs_bars(dev, &viewing);

	check_padded_stride(dev, &viewing);
	sweep.wanted = has_new_lines;
	sweep.visit = check_stride;
	sweep_formats(&sweep);
}

static bool has_known_colours(const struct listed_format *format)
{
	return bars_have_colours(format->mode.pixelformat);
}

/* The white bar may be at 100% or at 75%. */
static bool has_levels(const struct bars *bars, int black, int white)
{
	return bars->black == black &&
	       (bars->white == white || abs(bars->white - (black + 3 * white) / 4) <= 1);
}

/* Only the very levels of the other range count: brightness and contrast can give any others. */
static void check_range(const struct sighting *seen)
{
	const __u32 *color = seen->image.color;
	enum pixel_model model = pixel_format(seen->image.mode.pixelformat)->model;
	bool is_full = has_levels(&seen->bars, 0, 255),
	     is_limited = has_levels(&seen->bars, 16, 235);
	__u32 range = color[COLOR_QUANTIZATION] ?:
			      V4L2_MAP_QUANTIZATION_DEFAULT(model == MODEL_RGB, color[COLOR_SPACE],
							    color[COLOR_ENCODING]);

	if (model != MODEL_OTHER && (is_full || is_limited))
		CHECK(is_full == (range == V4L2_QUANTIZATION_FULL_RANGE),
		      "black is %d and white %d, but the format's quantization means %s",
		      seen->bars.black, seen->bars.white, SYMBOL(quantization, range));
}

static void check_order(const struct sighting *seen, const struct sighting *standard)
{
	if (seen->bars.order == BARS_SWAPPED)
		check_failed("the bars read %s for YCGMRB: red and blue, or Cb and Cr, are in each "
			     "other's place",
			     seen->bars.colours);
	else if (standard)
		CHECK(seen->bars.order == BARS_STANDARD,
		      "the bars read %s, but %s in %s; check the order and place of the components",
		      seen->bars.colours, standard->bars.colours,
		      FOURCC(standard->image.mode.pixelformat));
	else
		note("the bars are not the usual ones, but %s", seen->bars.colours);
}

static void cite_colours(const struct picture *picture, __u32 line)
{
	const __u8 *bytes;
	size_t size;

	for (unsigned int part = 0; (bytes = bars_line_part(picture, line, part, &size)); part++)
		cite_bytes(bytes, size, tmpf("line %u of the bars, part %u", line, part));
}

static void judge_colours(struct viewing *viewing)
{
	const struct picture *picture = &viewing->picture;
	__u32 line = bars_find_line(picture, viewing->stride);
	struct sighting seen = { image_of(&viewing->recording->format), bars_read(picture, line) };

	if (!viewing->standard && seen.bars.order == BARS_UNKNOWN) {
		*APPEND(viewing->odd, viewing->odd_count) = seen;
		return;
	}
	if (!viewing->standard && seen.bars.order == BARS_STANDARD)
		viewing->standard = memcpy(zalloc(1, sizeof(seen)), &seen, sizeof(seen));
	cite_colours(picture, line);
	check_order(&seen, viewing->standard);
	/* At the end of a pipeline, the application declares the range. */
	if (!viewing->has_pipeline && seen.bars.order == BARS_STANDARD) {
		cite_colours(picture, line);
		check_range(&seen);
	}
}

static bool check_colours(void *context)
{
	struct viewing *viewing = context;
	bool started = look_again(viewing);

	if (viewing->stride && viewing->stride == viewing->picture.buffers[0].stride)
		judge_colours(viewing);
	stream_release(viewing->recording->stream);
	return started;
}

/* What a pattern shows is the hardware's choice, so this rests on the custom of colour bars. */
CONTRACT(picture, colours_are_as_declared, RECOMMENDED, "pixfmt",
	 "Read as each format says, colour bars are yellow, cyan, green, magenta, red and blue, "
	 "with black and white of the declared range.")
{
	struct viewing viewing;
	struct format_sweep sweep = needs_bars(dev, &viewing);

	viewing.has_pipeline = sweep.pipeline;
	sweep.wanted = has_known_colours;
	sweep.visit = check_colours;
	sweep_formats(&sweep);
	for (size_t i = 0; i < viewing.odd_count; i++) {
		context("%s", mode_name(viewing.odd[i].image.mode));
		check_order(&viewing.odd[i], viewing.standard);
	}
	free(viewing.odd);
}
