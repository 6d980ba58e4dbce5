// SPDX-License-Identifier: GPL-2.0-only
/* The frame interval of a pad, and the intervals that it lists. */
#include "fixtures/pad_rules.h"

/* The ioctls belong on one pad of a sub-device, which each test finds for itself. */
SUITE(pad_interval, .nodes = NODE_SUBDEV);

#define PAGE "vidioc-subdev-g-frame-interval"
#define LIST_PAGE "vidioc-subdev-enum-frame-interval"
#define GET VIDIOC_SUBDEV_G_FRAME_INTERVAL
#define SET VIDIOC_SUBDEV_S_FRAME_INTERVAL
#define ENUM VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL

/* The first few are intervals that some device could have. */
#define PLAIN_PROBES 6

static const struct v4l2_fract probes[] = {
	{ 1, 15 }, { 1, 60 }, { 1, 1000 }, { 10, 1 },	      { 1001, 30000 },	 { 1, 25 },
	{ 0, 0 },  { 0, 30 }, { 1, 0 },	   { 1, UINT32_MAX }, { UINT32_MAX, 1 },
};

static int interval_call(struct node *dev, unsigned int cmd, __u32 which, struct v4l2_fract *value)
{
	struct v4l2_subdev_frame_interval arg = { .pad = dev->pad,
						  .which = which,
						  .interval = *value };
	int err = call(dev, cmd, &arg);

	*value = arg.interval;
	return err;
}

static struct v4l2_fract get_interval(struct node *dev, __u32 which)
{
	struct v4l2_subdev_frame_interval arg = { .pad = dev->pad, .which = which };

	must(dev, GET, &arg);
	return arg.interval;
}

static struct v4l2_fract set_interval(struct node *dev, __u32 which, struct v4l2_fract value)
{
	struct v4l2_fract result = value;
	int err = interval_call(dev, SET, which, &result);

	if (err)
		FAIL("setting %s: expected it to be taken or adjusted, got %s", FRACT(value),
		     errno_name(err));
	return result;
}

static void check_interval(struct v4l2_fract expected, struct v4l2_fract got, const char *what)
{
	CHECK(fract_is_close(expected, got), "%s: expected %s, got %s", what, FRACT(expected),
	      FRACT(got));
}

/* The request for the intervals of the format in force. */
static struct v4l2_subdev_frame_interval_enum list_request(struct node *dev)
{
	struct v4l2_mbus_framefmt format;

	pad_get_format(dev, ACTIVE, &format);
	return (struct v4l2_subdev_frame_interval_enum){ .pad = dev->pad,
							 .which = ACTIVE,
							 .code = format.code,
							 .width = format.width,
							 .height = format.height };
}

static bool answers(struct node *dev, unsigned int cmd)
{
	struct v4l2_subdev_frame_interval_enum entry = list_request(dev);
	int err = cmd == ENUM ? call(dev, ENUM, &entry) :
				interval_call(dev, GET, ACTIVE, &entry.interval);

	return err != ENOTTY && err != EINVAL;
}

/* How many pads answer @cmd. The handle is left addressing the last of them. */
static unsigned int find_pad(struct node *dev, unsigned int cmd)
{
	unsigned int count = 0;

	for (__u32 pad = 0; pad < dev->device->pads; pad++) {
		struct node each = on_pad(dev, pad);

		if (answers(&each, cmd)) {
			dev->pad = pad;
			count++;
		}
	}
	return count;
}

static void needs_pad(struct node *dev, unsigned int cmd)
{
	unsigned int count = find_pad(dev, cmd);

	SUITE_NEEDS(count || find_pad(dev, cmd == GET ? ENUM : GET), "no frame intervals");
	NEEDS(count, "no %s", ioctl_name(cmd));
	NEEDS(count == 1, "%s works on several pads, where its behaviour is undefined",
	      ioctl_name(cmd));
}

static void needs_settable(struct node *dev)
{
	needs_pad(dev, GET);
	NEEDS(!subdev_is_read_only(dev), "the node is read-only");

	struct v4l2_fract now = get_interval(dev, ACTIVE);

	NEEDS(interval_call(dev, SET, ACTIVE, &now) != ENOTTY, "the interval cannot be set");
}

CONTRACT(pad_interval, one_pad_has_the_interval, RECOMMENDED, PAGE,
	 "The interval ioctls work on a single pad of a sub-device.")
{
	unsigned int getters = find_pad(dev, GET), lists = find_pad(dev, ENUM);

	SUITE_NEEDS(getters || lists, "no frame intervals");
	CHECK_AT_MOST(1, getters, "the number of pads that have an interval");
	CHECK_AT_MOST(1, lists, "the number of pads that list intervals");
}

CONTRACT(
	pad_interval, list_is_well_formed, REQUIRED, LIST_PAGE,
	"The list holds valid intervals, ends with EINVAL, is the same each time, returns the "
	"request's own fields and zeroes reserved. A missing pad or an unknown \"which\" gives EINVAL.")
{
	needs_pad(dev, ENUM);

	struct v4l2_subdev_frame_interval_enum entry = list_request(dev);

	check_pad_list(dev, ENUM, &entry, "pad which code width height");
	check_pad_and_which_refused(dev, ENUM, &entry);
	ENUMERATE(dev, ENUM, &entry)
		CHECK(fract_is_valid(entry.interval), "index %u is %s, which is no interval",
		      entry.index, FRACT(entry.interval));
}

CONTRACT(pad_interval, invalid_format_is_refused, REQUIRED, LIST_PAGE,
	 "Asking for the intervals of a code or size that the pad cannot have gives EINVAL.")
{
	needs_pad(dev, ENUM);

	struct v4l2_subdev_frame_interval_enum code = list_request(dev), wide = code, high = code;

	code.code = NO_BUS_CODE;
	wide.width = high.height = 1 << 24;
	CHECK_ERRNO(EINVAL, call(dev, ENUM, &code), "the intervals of code %#x", NO_BUS_CODE);
	CHECK_ERRNO(EINVAL, call(dev, ENUM, &wide), "the intervals of width %u", 1 << 24);
	CHECK_ERRNO(EINVAL, call(dev, ENUM, &high), "the intervals of height %u", 1 << 24);
}

CONTRACT(pad_interval, listed_intervals_can_be_set, RECOMMENDED, LIST_PAGE,
	 "For each size, each listed interval is listed once and can be set.")
{
	size_t count;

	needs_settable(dev);
	NEEDS(pad_has_format(dev) && answers(dev, ENUM), "the pad lists no intervals");

	struct v4l2_mbus_framefmt format = pad_format(dev, ACTIVE);
	struct v4l2_subdev_frame_size_enum *sizes = pad_sizes(dev, ACTIVE, format.code, &count);

	/* The size in force comes first. */
	for (size_t i = 0; i <= count; i++) {
		if (i) {
			format.width = sizes[i - 1].max_width;
			format.height = sizes[i - 1].max_height;
			pad_set_format(dev, ACTIVE, &format);
		}

		struct v4l2_subdev_frame_interval_enum entry = list_request(dev);

		context("%s", pad_format_name(format));
		check_list_unique(dev, ENUM, &entry, "interval");
		ENUMERATE(dev, ENUM, &entry)
			check_interval(entry.interval, set_interval(dev, ACTIVE, entry.interval),
				       "setting a listed interval");
	}
}

CONTRACT(pad_interval, any_request_is_adjusted, REQUIRED, PAGE,
	 "An interval that the hardware cannot do is adjusted, never refused. The set returns a "
	 "valid interval, which a get then returns on any handle.")
{
	needs_settable(dev);

	struct node *other = node_open_again(dev);

	FOR_EACH(probe, probes) {
		struct v4l2_fract result = *probe;

		context("asking for %s", FRACT(*probe));
		if (!CHECK_ERRNO(0, interval_call(dev, SET, ACTIVE, &result), "adjusting it"))
			continue;
		CHECK(fract_is_valid(result), "the result %s is no interval", FRACT(result));
		check_interval(result, get_interval(other, ACTIVE), "a get afterwards");
	}
}

/* Whether @a lies between @wanted and @b, and so is nearer both as a period and as a rate. */
static bool is_nearer(struct v4l2_fract wanted, struct v4l2_fract a, struct v4l2_fract b)
{
	return !fract_is_close(a, b) && fract_compare(wanted, a) * fract_compare(a, b) >= 0;
}

CONTRACT(
	pad_interval, adjustment_is_close, RECOMMENDED, PAGE,
	"An adjusted interval is as close to the request as possible: the driver accepts none that "
	"lies between the two.")
{
	struct v4l2_fract results[PLAIN_PROBES];

	needs_settable(dev);
	for (size_t i = 0; i < PLAIN_PROBES; i++)
		results[i] = set_interval(dev, ACTIVE, probes[i]);
	for (size_t i = 0; i < PLAIN_PROBES; i++)
		FOR_EACH(accepted, results)
			if (!CHECK(!is_nearer(probes[i], *accepted, results[i]),
				   "%s became %s, though the driver accepts the nearer %s",
				   FRACT(probes[i]), FRACT(results[i]), FRACT(*accepted)))
				break;
}

CONTRACT(pad_interval, interval_never_changes_format, REQUIRED, PAGE,
	 "Setting the interval never changes the format.")
{
	needs_settable(dev);
	NEEDS(pad_has_format(dev), "the pad has no format");

	/* The largest size is the slowest, which tempts a driver to go to a smaller one. */
	struct v4l2_mbus_framefmt format = pad_format_scaled(pad_format(dev, ACTIVE), 256);

	pad_set_format(dev, ACTIVE, &format);
	format = pad_format(dev, ACTIVE);
	for (size_t i = 0; i < PLAIN_PROBES; i++) {
		set_interval(dev, ACTIVE, probes[i]);
		if (!CHECK_THAT(pad_format_difference(format, pad_format(dev, ACTIVE)),
				"the format, after asking for %s", FRACT(probes[i])))
			break;
	}
}

CONTRACT(
	pad_interval, try_stays_in_its_handle, REQUIRED, PAGE,
	"A TRY interval is adjusted as an active one and reads back, but changes neither the device "
	"nor another handle.")
{
	struct v4l2_fract theirs = { 0 };

	needs_settable(dev);

	struct node *other = node_open_again(dev);

	NEEDS(subdev_claim(dev, V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH) &&
		      subdev_claim(other, V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH),
	      "the kernel has no TRY intervals");
	NEEDS(interval_call(other, GET, TRY, &theirs) != EINVAL, "the driver has no TRY interval");
	subdev_try_from_active(dev);
	for (size_t i = 0; i < PLAIN_PROBES; i++) {
		struct v4l2_fract active = get_interval(dev, ACTIVE);
		struct v4l2_fract tried = set_interval(dev, TRY, probes[i]);

		context("trying %s", FRACT(probes[i]));
		check_interval(tried, get_interval(dev, TRY), "the TRY interval afterwards");
		check_interval(active, get_interval(dev, ACTIVE), "the active interval");
		check_interval(theirs, get_interval(other, TRY), "another handle's TRY interval");
		check_interval(set_interval(dev, ACTIVE, probes[i]), tried,
			       "the TRY result, against the active one");
	}
}

CONTRACT(
	pad_interval, which_needs_the_client_cap, REQUIRED, "vidioc-subdev-g-client-cap",
	"Without INTERVAL_USES_WHICH, the interval ioctls act on the device whatever \"which\" holds.")
{
	needs_settable(dev);
	for (size_t i = 0; i < 2; i++) {
		struct v4l2_fract result = set_interval(dev, TRY, probes[i]);

		check_interval(result, get_interval(dev, ACTIVE),
			       "the interval after a set with which=0");
		check_interval(result, get_interval(dev, 0x100), "the interval with which=0x100");
	}
}

CONTRACT(pad_interval, requests_are_checked, REQUIRED, PAGE,
	 "A get returns a valid interval. A missing pad or an unknown \"which\" gives EINVAL, and "
	 "reserved is zeroed.")
{
	static const unsigned int cmds[] = { GET, SET };

	needs_pad(dev, GET);

	bool has_which = subdev_claim(dev, V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH);
	struct v4l2_subdev_frame_interval request = { .pad = dev->pad,
						      .which = ACTIVE,
						      .interval = get_interval(dev, ACTIVE) };

	CHECK(fract_is_valid(request.interval), "%s is no interval", FRACT(request.interval));
	FOR_EACH(cmd, cmds) {
		if (CHECK_ZEROES(dev, *cmd, &request, reserved))
			continue;
		if (has_which)
			check_pad_and_which_refused(dev, *cmd, &request);
		else if (dev->device->entity_id)
			check_refused_from(dev, *cmd, &request, "pad", dev->device->pads);
	}
}
