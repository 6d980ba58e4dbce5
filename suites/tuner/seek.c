// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_S_HW_FREQ_SEEK. Real seeks are slow, so each starts near the end that it runs to. */
#include <fcntl.h>

#include "fixtures/tuner.h"

#define CMD VIDIOC_S_HW_FREQ_SEEK

SUITE(seek, .nodes = NODE_RADIO | NODE_VIDEO, .caps = V4L2_CAP_HW_FREQ_SEEK);

static const struct tuner *seeking_tuner(struct node *dev)
{
	const struct tuner *tuner = tuners_of(dev);

	while (tuner->noun && !(tuner->capability & SEEK_MODES))
		tuner++;
	NEEDS(tuner->noun, "no tuner has a seek mode");
	take_tuner(dev, tuner);
	return tuner;
}

/* It wraps around only if the hardware cannot do otherwise. */
static struct v4l2_hw_freq_seek seek_in(const struct tuner *tuner, struct range band, bool upward)
{
	return (struct v4l2_hw_freq_seek){
		.tuner = tuner->index,
		.type = tuner->type,
		.seek_upward = upward,
		.wrap_around = !(tuner->capability & V4L2_TUNER_CAP_HWSEEK_BOUNDED),
		.rangelow = band.low,
		.rangehigh = band.high,
	};
}

/* Whether a station was found. Finding none is legal. */
static bool run_seek(struct node *dev, struct v4l2_hw_freq_seek seek)
{
	int err = call(dev, CMD, &seek);

	if (err)
		CHECK_ERRNO(ENODATA, err, "a valid seek that does not succeed");
	return !err;
}

/* The band that reaches highest: FM, which is where tuners can seek. */
static struct range top_band(struct node *dev, const struct tuner *tuner)
{
	struct range top = { 0 };

	FOR_EACH_BAND(band, dev, tuner)
		if (band->high > top.high)
			top = *band;
	return top;
}

/* A range to search that leaves the tuner's lowest frequency outside, if there is one. */
static struct range upper_range(struct node *dev, const struct tuner *tuner)
{
	struct range band = top_band(dev, tuner);

	if (tuner->capability & V4L2_TUNER_CAP_HWSEEK_PROG_LIM)
		band.low = part_way(band, 7);
	return band;
}

CONTRACT(seek, a_tuner_has_a_seek_mode, REQUIRED, "vidioc-s-hw-freq-seek",
	 "With V4L2_CAP_HW_FREQ_SEEK, a tuner says whether its seek is bounded or wraps around.")
{
	__u32 flags = 0;

	FOR_EACH_TUNER(tuner, dev)
		flags |= tuner->capability;
	CHECK(flags & SEEK_MODES, "no tuner has HWSEEK_BOUNDED or HWSEEK_WRAP");
}

CONTRACT(seek, nonblocking_gives_eagain, REQUIRED, "vidioc-s-hw-freq-seek",
	 "On a non-blocking handle, a seek gives EAGAIN and does not take place.")
{
	const struct tuner *tuner = seeking_tuner(dev);
	struct v4l2_hw_freq_seek seek = seek_in(tuner, (struct range){ 0 }, true);
	__u32 start = tune(dev, tuner, part_way(top_band(dev, tuner), 7));

	if (fcntl(dev->fd, F_SETFL, O_NONBLOCK))
		BROKEN("O_NONBLOCK cannot be set: %s", errno_name(errno));
	trace(dev, "fcntl(F_SETFL, O_NONBLOCK)");
	CHECK_ERRNO(EAGAIN, call(dev, CMD, &seek), "a seek with O_NONBLOCK");
	CHECK_EQ(start, get_frequency(dev, tuner), "frequency afterwards");
}

CONTRACT(seek, wrong_tuner_or_mode_is_refused, REQUIRED, "vidioc-s-hw-freq-seek",
	 "A seek gives EINVAL for a missing tuner, a wrong type, or a wrap_around that the tuner "
	 "does not announce.")
{
	const struct tuner *tuner = seeking_tuner(dev);
	struct v4l2_hw_freq_seek seek = seek_in(tuner, (struct range){ 0 }, true);

	tune(dev, tuner, tuner->range.high);
	check_refused_from(dev, CMD, &seek, "tuner", count_tuners(tuners_of(dev)));
	check_other_types_refused(dev, CMD, &seek, &seek.type);
	if ((tuner->capability & SEEK_MODES) == SEEK_MODES)
		return;
	seek.wrap_around = !seek.wrap_around;
	CHECK_ERRNO(EINVAL, call(dev, CMD, &seek), "wrap_around %u, with only %s", seek.wrap_around,
		    SYMBOL(tuner_caps, tuner->capability & SEEK_MODES));
}

CONTRACT(seek, wrong_range_is_refused, REQUIRED, "vidioc-s-hw-freq-seek",
	 "A seek gives EINVAL for a range that is within no band or, without HWSEEK_PROG_LIM, is "
	 "not exactly a band.")
{
	const struct tuner *tuner = seeking_tuner(dev);
	struct range band = top_band(dev, tuner);
	struct v4l2_hw_freq_seek seek = seek_in(tuner, band, true);

	tune(dev, tuner, band.high);
	seek.rangehigh = band.high + band.high / 8;
	CHECK_ERRNO(EINVAL, call(dev, CMD, &seek), "a rangehigh above every band");
	seek = seek_in(tuner, (struct range){ tuner->range.low / 2, band.high }, true);
	if (seek.rangelow)
		CHECK_ERRNO(EINVAL, call(dev, CMD, &seek), "a rangelow below every band");
	seek = seek_in(tuner, (struct range){ band.low + 1, band.high - 1 }, true);
	if (!(tuner->capability & V4L2_TUNER_CAP_HWSEEK_PROG_LIM))
		CHECK_ERRNO(EINVAL, call(dev, CMD, &seek),
			    "part of a band, without HWSEEK_PROG_LIM");
}

CONTRACT(seek, runs_in_its_direction, REQUIRED, "vidioc-s-hw-freq-seek",
	 "A seek gives ENODATA, or ends within the band. Unless it wraps around, it ends on the "
	 "side of the starting frequency that seek_upward names.")
{
	const struct tuner *tuner = seeking_tuner(dev);
	struct range band = top_band(dev, tuner);

	for (int upward = 0; upward < 2; upward++) {
		struct v4l2_hw_freq_seek seek = seek_in(tuner, band, upward);
		__u32 start = tune(dev, tuner, part_way(band, upward ? 7 : 1));
		struct range ahead = band;

		if (!run_seek(dev, seek))
			continue;
		if (!seek.wrap_around)
			*(upward ? &ahead.low : &ahead.high) = start;
		ahead = widened(tuner, ahead);
		CHECK_RANGE(ahead.low, ahead.high, get_frequency(dev, tuner),
			    "frequency after a seek %s from %s", upward ? "up" : "down",
			    frequency_name(tuner, start));
	}
}

CONTRACT(seek, start_is_clamped_to_the_range, REQUIRED, "vidioc-s-hw-freq-seek",
	 "A seek that succeeds ends within its range, even if the tuner was outside it.")
{
	const struct tuner *tuner = seeking_tuner(dev);
	struct range range = upper_range(dev, tuner), near = widened(tuner, range);

	NEEDS(tune(dev, tuner, tuner->range.low) < near.low, "there is only one range to search");
	NEEDS(run_seek(dev, seek_in(tuner, range, true)), "no station was found");
	CHECK_RANGE(near.low, near.high, get_frequency(dev, tuner), "frequency after the seek");
}

CONTRACT(seek, failure_restores_the_frequency, REQUIRED, "vidioc-s-hw-freq-seek",
	 "After a seek that finds nothing, the tuner is back at its original frequency.")
{
	const struct tuner *tuner = seeking_tuner(dev);
	struct range range = upper_range(dev, tuner);
	const __u32 starts[] = { tuner->range.low, range.low + (range.high - range.low) / 128 };
	bool failed = false;

	FOR_EACH(start, starts) {
		__u32 original = tune(dev, tuner, *start);

		if (run_seek(dev, seek_in(tuner, range, false)))
			continue;
		failed = true;
		CHECK_EQ(original, get_frequency(dev, tuner), "frequency after the seek");
	}
	NEEDS(failed, "each seek found a station");
}
