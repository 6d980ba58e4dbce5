// SPDX-License-Identifier: GPL-2.0-only
/* Symptoms that are taken without a probe. One more can never make a program accuse a driver. */
#include "harness/reproduce/script.h"

#define FEW_RESULTS 24

bool has_citations(void)
{
	return period_is_cited() || (tape->fact_count && tape->facts[0].cited_as[0]);
}

void pin_answer(struct spot spot)
{
	FOR_EACH_FACT(fact)
		if (is_symptom(fact) && fact->spot.places[RECORDED] == spot.places[RECORDED])
			return;
	if (tape->fact_count < MAX_FACTS)
		tape->facts[tape->fact_count++] =
			(struct fact){ .spot = spot, .role = ROLE_QUOTED };
}

void pin_events(void)
{
	FOR_EACH_FACT(fact) {
		const struct event *event = &tape->events[fact->spot.event];

		if (is_symptom(fact) && fact->spot.block >= 0 && is_ioctl(event, VIDIOC_DQEVENT) &&
		    !event->threaded)
			pin_answer(spot_in(event, SPOT_ERRNO, 0, 0));
	}
}

static bool is_result(const struct event *event)
{
	return is_ioctl(event, VIDIOC_DQBUF) && !event->recorded.err && known_after(event) &&
	       !is_output_call(event);
}

/* A codec's results are judged together at the end, and are the same in every run. */
bool pin_codec_results(void)
{
	unsigned int count = 0;

	FOR_EACH_EVENT(event)
		count += is_result(event);
	if (!(tape->request.device.caps & (V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE)) ||
	    count < 2 || count > FEW_RESULTS)
		return false;
	FOR_EACH_EVENT(event) {
		if (!is_result(event))
			continue;
		if (event->block_count > 1)
			pin_answer(spot_in(event, 1, offsetof(struct v4l2_plane, bytesused),
					   sizeof(__u32)));
		else
			pin_answer(spot_in(event, 0, offsetof(struct v4l2_buffer, bytesused),
					   sizeof(__u32)));
		if (finding_has("timestamp"))
			pin_answer(spot_in(event, 0,
					   offsetof(struct v4l2_buffer, timestamp.tv_usec),
					   sizeof(((struct v4l2_buffer *)0)->timestamp.tv_usec)));
	}
	return true;
}
