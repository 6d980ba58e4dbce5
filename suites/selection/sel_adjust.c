// SPDX-License-Identifier: GPL-2.0-only
/* Setting the crop and the compose rectangle with VIDIOC_S_SELECTION, without flags. */
#include <fcntl.h>

#include "fixtures/pipeline.h"
#include "fixtures/selection.h"

SUITE(sel_adjust, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

#define PAGE "vidioc-g-selection"
#define CONFIGURATION "selection-api-configuration"

static void check_adjusted(struct node *dev, const struct area *area, struct v4l2_rect request)
{
	int err = try_set_rect(dev, area->active, 0, &request);

	if (!encoder_refused(dev, area, request, err) && CHECK_ERRNO(0, err, "adjusting it"))
		CHECK(request.width && request.height, "the result %s is empty", RECT(request));
}

CONTRACT(sel_adjust, any_request_is_adjusted, REQUIRED, CONFIGURATION,
	 "A rectangle that the hardware cannot do is adjusted to one that it can, never refused.")
{
	needs_settable_area(dev);
	for_each_rect_probe(dev, check_adjusted);
}

static void check_in_force(struct node *dev, const struct area *area, struct v4l2_rect result)
{
	if (try_set_rect(dev, area->active, 0, &result))
		return;

	struct v4l2_rect got = get_rect(dev, area->active);

	if (!CHECK_SAME(v4l2_rect, &result, &got, "G_SELECTION, against what S_SELECTION returned"))
		return;
	got = set_rect(dev, area->active, result);
	CHECK_SAME(v4l2_rect, &result, &got, "asking again for the result");
}

CONTRACT(sel_adjust, set_returns_rectangle_in_force, REQUIRED, PAGE,
	 "S_SELECTION returns what G_SELECTION then returns, and asking for that changes nothing.")
{
	needs_settable_area(dev);
	for_each_rect_probe(dev, check_in_force);
}

static void check_bounded(struct node *dev, const struct area *area, struct v4l2_rect request)
{
	try_set_rect(dev, area->active, 0, &request);
	FOR_EACH(each, areas)
		check_target_inside(dev, each->active, each->bounds);
}

CONTRACT(sel_adjust, result_lies_inside_bounds, REQUIRED, CONFIGURATION,
	 "Whatever is asked of one rectangle, both stay inside their bounds.")
{
	needs_settable_area(dev);
	for_each_rect_probe(dev, check_bounded);
}

static void check_closest(struct node *dev, const struct area *area)
{
	struct rect_probe probes[RECT_PROBES];
	struct v4l2_rect results[RECT_PROBES];
	bool granted[RECT_PROBES];

	rect_probes(probes, area_reach(dev, area));
	for (size_t i = 0; i < RECT_PROBES; i++) {
		results[i] = probes[i].rect;
		granted[i] = !try_set_rect(dev, area->active, 0, &results[i]);
	}
	for (size_t i = 0; i < RECT_PROBES; i++)
		for (size_t j = 0; granted[i] && j < RECT_PROBES; j++)
			if (granted[j] &&
			    !CHECK(!rect_is_nearer(probes[i].rect, results[j], results[i]),
				   "%s %s (%s) became %s, though the driver accepts the nearer %s",
				   TARGET(area->active), RECT(probes[i].rect), probes[i].name,
				   RECT(results[i]), RECT(results[j])))
				break;
}

CONTRACT(sel_adjust, adjustment_is_close, RECOMMENDED, PAGE,
	 "An adjusted rectangle is as close to the request as possible: none that the driver "
	 "accepts is nearer on every edge.")
{
	needs_settable_area(dev);
	FOR_EACH(area, areas)
		if (area_is_settable(dev, area))
			check_closest(dev, area);
}

static void check_oversized(struct node *dev, const struct area *area)
{
	/* The last two are small again when cut to 16 bits, or read as signed. */
	static const __u32 lengths[] = { 0x8000, 0x10020, 0xfffffff0 };
	struct v4l2_rect reach = area_reach(dev, area);
	struct v4l2_rect largest = set_rect(dev, area->active, reach);

	FOR_EACH(length, lengths) {
		struct v4l2_rect request = { reach.left, reach.top, *length, *length };
		struct v4l2_rect got = request;

		if (!try_set_rect(dev, area->active, 0, &got))
			CHECK(got.width >= largest.width && got.height >= largest.height,
			      "%s %s became %s, though the driver accepts the larger %s",
			      TARGET(area->active), RECT(request), RECT(got), RECT(largest));
	}
}

CONTRACT(sel_adjust, oversized_request_gets_the_most, RECOMMENDED, PAGE,
	 "A request that is far too large gets no less than a request for the whole does.")
{
	needs_settable_area(dev);
	FOR_EACH(area, areas)
		if (area_is_settable(dev, area))
			check_oversized(dev, area);
}

static struct v4l2_rect middle_of(struct node *dev, const struct area *area)
{
	return rect_part(area_reach(dev, area), 4, 4, 8, 8);
}

CONTRACT(sel_adjust, default_can_be_set, RECOMMENDED, "crop",
	 "Asking for the default rectangle, as applications do to reset it, gives just that.")
{
	needs_settable_area(dev);
	FOR_EACH(area, areas) {
		if (!area_is_settable(dev, area) || !has_rect(dev, area->preset))
			continue;
		set_rect(dev, area->active, middle_of(dev, area));

		struct v4l2_rect preset = get_rect(dev, area->preset);
		struct v4l2_rect got = set_rect(dev, area->active, preset);

		CHECK_SAME(v4l2_rect, &preset, &got, "%s set to %s", TARGET(area->active),
			   TARGET(area->preset));
	}
}

CONTRACT(sel_adjust, rectangles_survive_reopen, REQUIRED, "crop",
	 "The rectangles and the image size are the same on a second handle, and after closing "
	 "and reopening.")
{
	needs_settable_area(dev);
	NEEDS(!is_mem2mem(dev), "each handle of a memory-to-memory node has its own");
	FOR_EACH(area, areas)
		if (area_is_settable(dev, area))
			set_rect(dev, area->active, middle_of(dev, area));

	struct framing before = get_framing(dev);
	int err;
	struct node *other = node_try_open(dev, O_RDWR, &err);

	if (other) {
		check_framing(other, &before, "on a second handle");
		node_close(other);
	}
	node_reopen(dev);
	check_framing(dev, &before, "after reopening");
}

/* Only for less than it has, so that a driver which accepts cannot overrun its buffers. */
static void check_live_change(struct node *dev, const struct area *area)
{
	struct framing before = get_framing(dev), after;
	struct v4l2_rect rect = rect_part(before.rects[area - areas], 4, 4, 8, 8);
	int err = try_set_rect(dev, area->active, 0, &rect);

	context("setting %s while streaming", TARGET(area->active));
	if (err) {
		CHECK_ERRNO(EBUSY, err, "a refusal");
		check_framing(dev, &before, "after the refusal");
	} else {
		after = get_framing(dev);
		CHECK_SAME(v4l2_rect, &rect, &after.rects[area - areas], "the rectangle in force");
		CHECK_SAME(v4l2_format, &before.format, &after.format,
			   "the format, which must not change under a stream");
	}
	note("%s: %s", TARGET(area->active), err ? "refused" : "accepted");
}

CONTRACT(sel_adjust, busy_change_is_refused_or_applied, REQUIRED, PAGE,
	 "During a stream, a new rectangle either gives EBUSY and changes nothing, or applies and "
	 "leaves the format of the buffers alone. Afterwards it is not refused.")
{
	bool settable[ARRAY_SIZE(areas)];

	needs_settable_area(dev);
	NEEDS(!is_mem2mem(dev), "one queue of a memory-to-memory node is no stream");
	FOR_EACH(area, areas)
		settable[area - areas] = area_is_settable(dev, area);

	pipeline_prepare(dev);

	struct stream *stream = stream_allocate(dev, 2);

	NEEDS(!stream_try_start(stream), "%s", stream->problem);
	FOR_EACH(area, areas)
		if (settable[area - areas])
			check_live_change(dev, area);

	stream_release(stream);
	context("after the stream has ended");
	FOR_EACH(area, areas)
		if (settable[area - areas])
			set_rect(dev, area->active, middle_of(dev, area));
}
