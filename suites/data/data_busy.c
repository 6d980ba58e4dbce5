// SPDX-License-Identifier: GPL-2.0-only
/* VBI, SDR and metadata formats, and the buffers that are made for them. */
#include "fixtures/data_format.h"
#include "fixtures/stream.h"

SUITE(data_busy, .nodes = NODE_VIDEO | NODE_VBI | NODE_SDR, .caps = V4L2_CAP_STREAMING,
      .types = DATA_TYPES, .each = EACH_TYPE | EACH_PORT);

/* Setting the format is also what switches a VBI node between raw and sliced. */
static struct stream *allocate(struct node *dev, struct v4l2_format *format)
{
	*format = get_data_format(dev);
	needs_settable_data(dev);
	if (type_is(dev, SLICED_VBI_TYPES))
		format->fmt.sliced.service_set = V4L2_SLICED_VBI_525 | V4L2_SLICED_VBI_625;
	must(dev, VIDIOC_S_FMT, format);
	return stream_allocate(dev, STREAM_BUFFERS);
}

CONTRACT(data_busy, buffers_hold_the_format, REQUIRED, "vidioc-reqbufs",
	 "The buffers that the driver allocates are as large as the format says that its data is.")
{
	struct v4l2_format format;
	struct stream *stream = allocate(dev, &format);

	for (unsigned int i = 0; i < stream->count; i++)
		CHECK_AT_LEAST(data_size(&format), stream->buffers[i].memory[0].length,
			       "length of buffer %u", i);
}

CONTRACT(data_busy, try_is_never_busy, REQUIRED, "vidioc-g-fmt",
	 "TRY_FMT does not give EBUSY while buffers exist.")
{
	struct v4l2_format format;
	int err;

	allocate(dev, &format);
	err = call(dev, VIDIOC_TRY_FMT, &format);
	NEEDS(err != ENOTTY && err != EINVAL, "no TRY_FMT");
	CHECK_ERRNO(0, err, "TRY_FMT while buffers exist");
}

static void check_fixed(struct node *dev, const struct v4l2_format *request)
{
	struct v4l2_format before = get_format(dev), format = *request, after;
	int err = call(dev, VIDIOC_S_FMT, &format);

	after = get_format(dev);
	CHECK_SAME(v4l2_format, &before, &after, "the format after S_FMT in mid-stream (%s)",
		   errno_name(err));
}

CONTRACT(
	data_busy, format_is_fixed_while_streaming, REQUIRED, "vidioc-g-fmt",
	"While a capture queue streams, S_FMT does not change its raw VBI, SDR or metadata format.")
{
	struct v4l2_format format;
	struct stream *stream;

	NEEDS(!type_is(dev, SLICED_VBI_TYPES), "sliced services may change in mid-stream");
	NEEDS(!is_output(dev), "an output would need meaningful data");
	stream = allocate(dev, &format);
	NEEDS(!stream_try_start(stream), "%s", stream->problem);
	for_each_data_request(dev, check_fixed);
}
