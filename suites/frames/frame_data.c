// SPDX-License-Identifier: GPL-2.0-only
/* What VBI and SDR buffers hold, and how fast they come. */
#include <stdio.h>

#include "fixtures/data_format.h"
#include "fixtures/frame_rules.h"
#include "fixtures/tuner.h"

SUITE(frame_data, .nodes = NODE_VBI | NODE_SDR, .caps = V4L2_CAP_STREAMING,
      .types = RAW_VBI_TYPES | SLICED_VBI_TYPES | SDR_TYPES, .each = EACH_TYPE);

CONTRACT(frame_data, vbi_buffer_is_one_frame, REQUIRED, "dev-raw-vbi",
	 "A VBI buffer holds both fields, so one comes for each frame of the video standard.")
{
	struct recording *recording;

	NEEDS(!type_is(dev, SDR_TYPES), "not a VBI queue");
	recording = record_frames(dev, STREAM_BUFFERS, 1);
	NEEDS(recording->period, "the standard does not tell the frame rate");
	check_frame_period(recording, recording->period, "the video standard");
}

/* In hertz, or 0. */
static int64_t sampling_rate(struct node *dev)
{
	for (const struct tuner *tuner = tuners_of(dev); tuner->noun; tuner++) {
		int64_t frequency;

		if (tuner->type != V4L2_TUNER_SDR)
			continue;
		frequency = get_frequency(dev, tuner);
		if (tuner->capability & V4L2_TUNER_CAP_1HZ)
			return frequency;
		return frequency * (tuner->capability & V4L2_TUNER_CAP_LOW ? 125 : 125000) / 2;
	}
	return 0;
}

CONTRACT(frame_data, samples_come_at_the_sdr_frequency, REQUIRED, "dev-sdr",
	 "The frequency of the V4L2_TUNER_SDR tuner is the rate at which samples come, within 10%.")
{
	struct recording *recording;
	int64_t rate, period;
	__u32 size, samples;
	char origin[80];

	NEEDS(type_is(dev, SDR_TYPES), "not an SDR queue");
	rate = sampling_rate(dev);
	NEEDS(rate, "no sampling rate is reported");
	recording = record_frames(dev, STREAM_BUFFERS, 2);
	size = sdr_sample_size(data_code(&recording->format));
	NEEDS(size > 1, "the size of a sample is not documented");
	NEEDS(recorded(recording, 0)->bytesused == recorded(recording, 1)->bytesused,
	      "the buffers differ in size");

	samples = recorded(recording, 0)->bytesused / size;
	period = samples * NS_PER_S / rate;
	NEEDS(period, "the buffers are empty");
	snprintf(origin, sizeof(origin), "a buffer of %u samples at %lld Hz", samples,
		 (long long)rate);
	check_frame_period(recording, period, origin);
}
