// SPDX-License-Identifier: GPL-2.0-only
/* Which part of a buffer a capture device writes to. */
#include "fixtures/image.h"
#include "fixtures/pipeline.h"
#include "fixtures/selection.h"

SUITE(sel_padding, .nodes = NODE_VIDEO, .types = VIDEO_CAPTURE_TYPES, .each = EACH_TYPE);

/* Checks the first plane, in which a pixel takes @bytes. */
static void check_untouched(const __u8 *plane, const struct image *image, unsigned int bytes,
			    struct v4l2_rect padded)
{
	for (__u32 y = 0; y < image->mode.height; y++) {
		const __u8 *line = plane + (size_t)y * image->planes[0].stride;

		for (__u32 at = 0; at < image->mode.width * bytes; at++) {
			struct v4l2_rect pixel = { (__s32)(at / bytes), (__s32)y, 1, 1 };

			if (line[at] != POISON && !rect_contains(padded, pixel))
				FAIL("the pixel at (%d,%d) was written, outside COMPOSE_PADDED %s",
				     pixel.left, pixel.top, RECT(padded));
		}
	}
	check_held();
}

CONTRACT(sel_padding, pixels_outside_are_untouched, REQUIRED, "selection-api-configuration",
	 "A capture changes no pixel of the buffer outside COMPOSE_PADDED.")
{
	const struct area *area = buffer_area(dev);

	NEEDS(!is_mem2mem(dev), "one queue of a memory-to-memory node is no stream");
	NEEDS(has_rect(dev, V4L2_SEL_TGT_COMPOSE_PADDED), "no COMPOSE_PADDED");
	NEEDS(area_is_settable(dev, area), "COMPOSE cannot be set");
	pipeline_prepare(dev);
	/* 7/16 of a usual width is no whole number of bursts, so there is something to pad. */
	set_rect(dev, area->active, rect_part(area_reach(dev, area), 4, 4, 7, 7));

	struct v4l2_rect padded = get_rect(dev, V4L2_SEL_TGT_COMPOSE_PADDED);
	struct image image = get_image(dev);
	const struct pixel_layout *layout = pixel_layout(image.mode.pixelformat);

	NEEDS(layout && !layout->tile_height && !(layout->bytes % layout->pixels),
	      "the pixels of %s are not whole bytes in lines", FOURCC(image.mode.pixelformat));
	NEEDS(image.field == V4L2_FIELD_NONE || V4L2_FIELD_IS_INTERLACED(image.field),
	      "the lines of the buffer are not those of a frame");

	struct stream *stream = stream_allocate(dev, STREAM_BUFFERS);
	unsigned int bytes = layout->bytes / layout->pixels;
	size_t size = (size_t)image.planes[0].stride * image.mode.height;

	NEEDS(image.planes[0].stride >= image.mode.width * bytes, "bytesperline is too small");
	for (unsigned int i = 0; i < stream->count; i++) {
		NEEDS(size <= stream->buffers[i].memory[0].length, "the buffers are too small");
		memset(stream_map(stream, i, 0), POISON, size);
	}
	NEEDS(!stream_try_start(stream) && stream_wait(stream, 1), "the node does not stream: %s",
	      stream->problem);
	NEEDS(!V4L2_TYPE_IS_MULTIPLANAR(dev->type) || !stream->last->planes[0].data_offset,
	      "the image does not begin the buffer");
	check_untouched(stream_map(stream, stream->last->info.index, 0), &image, bytes, padded);
}
