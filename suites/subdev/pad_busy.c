// SPDX-License-Identifier: GPL-2.0-only
/* Changing a pad while frames flow through it. */
#include "fixtures/pipeline.h"
#include "fixtures/subdev_state.h"

SUITE(pad_busy, .nodes = NODE_SUBDEV, .each = EACH_PAD);

/* A way to change a pad is a struct crop_api, or NULL for its format. */
#define BY_SELECTION (&crop_apis[0])
#define BY_CROP (&crop_apis[1])
#define BY_FORMAT NULL

static const struct crop_api *const ways[] = { BY_FORMAT, BY_SELECTION, BY_CROP };

static const char *setter(const struct crop_api *way)
{
	return way ? way->setter : "SUBDEV_S_FMT";
}

static const char *getter(const struct crop_api *way)
{
	return way ? way->getter : "SUBDEV_G_FMT";
}

static int get(struct node *dev, const struct crop_api *way, __u32 which, struct pad_state *value)
{
	return way ? way->get(dev, which, &value->crop) :
		     pad_get_format(dev, which, &value->format);
}

static int set(struct node *dev, const struct crop_api *way, __u32 which, struct pad_state *value)
{
	return way ? way->set(dev, which, &value->crop) :
		     pad_set_format(dev, which, &value->format);
}

static const char *difference(const struct crop_api *way, const struct pad_state *expected,
			      const struct pad_state *got)
{
	return way ? DIFFERENCE(v4l2_rect, &expected->crop, &got->crop) :
		     DIFFERENCE(v4l2_mbus_framefmt, &expected->format, &got->format);
}

static const char *size(const struct crop_api *way, const struct pad_state *value)
{
	return way ? RECT(value->crop) : tmpf("%ux%u", value->format.width, value->format.height);
}

static struct pad_state shrunk(struct pad_state value, unsigned int divisor)
{
	value.format.width = MAX(value.format.width / divisor, 1);
	value.format.height = MAX(value.format.height / divisor, 1);
	value.crop.width = MAX(value.crop.width / divisor, 1);
	value.crop.height = MAX(value.crop.height / divisor, 1);
	return value;
}

/* A driver that accepts a larger frame in mid-stream could write past the end of its buffers. */
static bool nothing_grew(struct node *dev, const struct pad_state *from, const struct pad_state *to)
{
	for (unsigned int pad = 0; pad < dev->device->pads; pad++)
		if (to[pad].format.width > from[pad].format.width ||
		    to[pad].format.height > from[pad].format.height)
			return false;
	return true;
}

/* A pipeline through the pad that is known to stream, and is idle now. */
static struct pipeline *idle_pipeline(struct node *dev)
{
	struct pipeline *pipeline = pipeline_start_small(dev);

	pipeline_stop(pipeline);
	return pipeline;
}

/* What became of asking the idle pad for something smaller. */
struct rehearsal {
	int err;
	/* Whether @request is one that the pad takes, and that changes it. */
	bool changes;
	struct pad_state request;
};

/* Without this, a driver that adjusts the request back to what it has would seem to ignore it. */
static struct rehearsal rehearse(struct node *dev, const struct crop_api *way)
{
	/* A sensor goes to its nearest mode, which for half the size may be the one it is in. */
	static const unsigned int divisors[] = { 2, 4, 64 };
	const struct pad_state *before = subdev_state(dev);
	struct rehearsal result = { 0 };

	FOR_EACH(divisor, divisors) {
		struct pad_state request = shrunk(before[dev->pad], *divisor);
		const struct pad_state *after;

		result.err = set(dev, way, ACTIVE, &request);
		after = subdev_state(dev);
		result.request = after[dev->pad];
		result.changes = !result.err && nothing_grew(dev, before, after) &&
				 difference(way, &before[dev->pad], &result.request);
		NEEDS(subdev_state_restore(dev, before), "the idle pad could not be set back: %s",
		      subdev_state_difference(dev, before));
		if (result.err || result.changes)
			break;
	}
	return result;
}

static void check_applied(struct node *dev, const struct crop_api *way,
			  const struct pad_state *before, const struct pad_state *answer)
{
	struct pad_state now;

	if (!CHECK_ERRNO(0, get(dev, way, ACTIVE, &now), "%s afterwards", getter(way)))
		return;
	if (CHECK(difference(way, before, &now),
		  "it succeeded, but %s still gives %s: apply the change, or return EBUSY",
		  getter(way), size(way, &now)))
		CHECK_THAT(difference(way, answer, &now), "%s, against what %s returned",
			   getter(way), setter(way));
}

static void check_flowing(struct pipeline *pipeline)
{
	CHECK(stream_flows(pipeline->stream), "the stream into %s did not go on: %s",
	      route_end(&pipeline->route)->name, pipeline->stream->problem);
}

static void check_refused_or_applied(struct node *dev, const struct crop_api *way)
{
	struct pipeline *pipeline = idle_pipeline(dev);
	struct rehearsal idle = rehearse(dev, way);
	struct pad_state answer = idle.request;
	const struct pad_state *before;
	int err;

	NEEDS(!idle.err, "%s gives %s even on the idle pad", setter(way), errno_name(idle.err));
	NEEDS(idle.changes, "%s cannot make even the idle pad smaller", setter(way));
	pipeline_restart(pipeline);
	before = subdev_state(dev);
	NEEDS(before[dev->pad].format.width || before[dev->pad].crop.width,
	      "the busy pad cannot be read");
	/* A stream that would have stalled anyway must not be blamed on the request. */
	NEEDS(stream_flows(pipeline->stream), "the stream stalls by itself: %s",
	      pipeline->stream->problem);

	context("%s from %s to %s while streaming", setter(way), size(way, &before[dev->pad]),
		size(way, &answer));
	err = set(dev, way, ACTIVE, &answer);
	REQUIRE(!err || err == EBUSY, "expected EBUSY or success, got %s", errno_name(err));
	if (err)
		CHECK_THAT(subdev_state_difference(dev, before), "it gave EBUSY, yet changed");
	else
		check_applied(dev, way, &before[dev->pad], &answer);
	check_flowing(pipeline);
	note("%s, streaming %s", err ? "refused with EBUSY" : "accepted",
	     route_name(&pipeline->route));
}

CONTRACT(pad_busy, crop_is_refused_or_applied, REQUIRED, "vidioc-subdev-g-crop",
	 "While frames flow through a pad, an active SUBDEV_S_CROP either fails with EBUSY and "
	 "changes nothing, or really applies. The stream goes on.")
{
	NEEDS(pad_can_crop(dev), "the pad has no crop that can be set");
	check_refused_or_applied(dev, BY_CROP);
}

CONTRACT(pad_busy, selection_is_refused_or_applied, REQUIRED, "vidioc-subdev-g-selection",
	 "While frames flow through a pad, an active crop by SUBDEV_S_SELECTION either fails with "
	 "EBUSY and changes nothing, or really applies. The stream goes on.")
{
	NEEDS(pad_can_crop(dev), "the pad has no crop that can be set");
	check_refused_or_applied(dev, BY_SELECTION);
}

CONTRACT(pad_busy, format_is_refused_or_applied, REQUIRED, "vidioc-subdev-g-fmt",
	 "While frames flow through a pad, an active SUBDEV_S_FMT either fails with EBUSY and "
	 "changes nothing, or really applies. The stream goes on.")
{
	NEEDS(pad_has_format(dev), "the pad has no format");
	check_refused_or_applied(dev, BY_FORMAT);
}

CONTRACT(pad_busy, gets_keep_working, REQUIRED, "vidioc-subdev-g-fmt",
	 "A format or crop that can be read from an idle pad can be read while frames flow through "
	 "it. Only a set may give EBUSY.")
{
	static const __u32 whiches[] = { ACTIVE, TRY };
	bool works[ARRAY_SIZE(ways)][ARRAY_SIZE(whiches)];
	struct pipeline *pipeline;
	struct pad_state value;

	NEEDS(pad_has_format(dev) || pad_has_crop(dev), "the pad has no format or crop");
	pipeline = idle_pipeline(dev);
	FOR_EACH(way, ways)
		FOR_EACH(which, whiches)
			works[way - ways][which - whiches] = !get(dev, *way, *which, &value);

	pipeline_restart(pipeline);
	FOR_EACH(way, ways)
		FOR_EACH(which, whiches)
			if (works[way - ways][which - whiches])
				CHECK_ERRNO(0, get(dev, *way, *which, &value),
					    "%s (%s) while streaming", getter(*way),
					    SYMBOL(which, *which));
}

CONTRACT(pad_busy, try_keeps_working, REQUIRED, "vidioc-subdev-g-fmt",
	 "A TRY format or crop is not applied to the device, so it can be set while frames flow, "
	 "and leaves the active configuration and the stream alone.")
{
	bool works[ARRAY_SIZE(ways)];
	const struct pad_state *active;
	struct pipeline *pipeline;
	struct pad_state request;

	NEEDS(pad_has_format(dev) || pad_has_crop(dev), "the pad has no format or crop");
	pipeline = idle_pipeline(dev);
	active = subdev_state(dev);
	FOR_EACH(way, ways) {
		request = active[dev->pad];
		works[way - ways] = !set(dev, *way, TRY, &request);
	}
	NEEDS(!all_bytes_are(works, sizeof(works), false), "even the idle pad takes no TRY");

	pipeline_restart(pipeline);
	active = subdev_state(dev);
	FOR_EACH(way, ways) {
		if (!works[way - ways])
			continue;
		context("%s (TRY) while streaming", setter(*way));
		request = shrunk(active[dev->pad], 2);
		CHECK_ERRNO(0, set(dev, *way, TRY, &request), "the call");
		if (!CHECK_THAT(subdev_state_difference(dev, active),
				"it changed the active state"))
			return;
	}
	context("after TRY requests");
	check_flowing(pipeline);
}

/* The attempt in mid-stream catches an error path that leaves a lock or a flag behind. */
static void check_works_after_stream(struct node *dev, const struct crop_api *way,
				     struct pipeline *pipeline, const struct pad_state *request)
{
	const struct pad_state *before = subdev_state(dev);
	struct pad_state answer = *request;

	pipeline_restart(pipeline);
	set(dev, way, ACTIVE, &answer);
	pipeline_stop(pipeline);
	subdev_state_restore(dev, before);

	answer = *request;
	if (CHECK_ERRNO(0, set(dev, way, ACTIVE, &answer), "the call"))
		check_applied(dev, way, &before[dev->pad], &answer);
	NEEDS(subdev_state_restore(dev, before), "the idle pad could not be set back");
}

CONTRACT(pad_busy, change_works_after_stream, REQUIRED, "vidioc-subdev-g-fmt",
	 "Once the stream has stopped and its buffers are freed, the pad is no longer busy: its "
	 "format and crop can be changed again.")
{
	struct pipeline *pipeline;
	bool judged = false;

	NEEDS(pad_has_format(dev) || pad_has_crop(dev), "the pad has no format or crop");
	pipeline = idle_pipeline(dev);
	FOR_EACH(way, ways) {
		struct rehearsal idle = rehearse(dev, *way);

		context("%s after STREAMOFF and REQBUFS(0)", setter(*way));
		/* Finding the pipeline took a stream, so the rehearsal comes after one too. */
		if (idle.err == EBUSY)
			FAIL("expected success, got EBUSY: the pad is still busy");
		if (idle.changes)
			check_works_after_stream(dev, *way, pipeline, &idle.request);
		judged |= idle.changes;
	}
	NEEDS(judged, "the pad's format and crop cannot be made smaller");
}
