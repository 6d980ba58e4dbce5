// SPDX-License-Identifier: GPL-2.0-only
/* struct v4l2_sdr_format. */
#include "fixtures/data_format.h"

SUITE(sdr, .nodes = NODE_SDR, .types = SDR_TYPES, .each = EACH_TYPE);

static void check_size(struct node *dev UNUSED, const struct v4l2_format *format)
{
	__u32 code = data_code(format), size = format->fmt.sdr.buffersize;

	CHECK(size && size % sdr_sample_size(code) == 0,
	      "buffersize %u is no whole number of %s samples, which take %u bytes", size,
	      FOURCC(code), sdr_sample_size(code));
}

CONTRACT(sdr, buffer_holds_whole_samples, RECOMMENDED, "dev-sdr",
	 "buffersize is not 0, and is a whole number of samples of the format.")
{
	for_each_data_format(dev, check_size);
}

static void check_size_ignored(struct node *dev, const struct v4l2_format *granted)
{
	const __u32 sizes[] = { 1, UINT32_MAX };

	FOR_EACH(size, sizes) {
		struct v4l2_format format = *granted;

		format.fmt.sdr.buffersize = *size;
		if (CHECK_ERRNO(0, propose_data(dev, &format), "a buffersize of %u", *size))
			CHECK_EQ(data_size(granted), data_size(&format),
				 "buffersize, where the request had %u", *size);
	}
}

CONTRACT(sdr, driver_sets_the_buffer_size, REQUIRED, "dev-sdr",
	 "The buffersize in a request has no effect.")
{
	for_each_data_format(dev, check_size_ignored);
}
