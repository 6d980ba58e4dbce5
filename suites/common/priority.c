// SPDX-License-Identifier: GPL-2.0-only
/* Application priority. */
#include "fixtures/first_io.h"
#include "fixtures/specimen.h"

SUITE(priority, .nodes = NODE_V4L2);

#define BACKGROUND V4L2_PRIORITY_BACKGROUND
#define DEFAULT V4L2_PRIORITY_DEFAULT
#define RECORD V4L2_PRIORITY_RECORD

static int try_priority(struct node *dev, __u32 priority)
{
	return call(dev, VIDIOC_S_PRIORITY, &priority);
}

static void set_priority(struct node *dev, __u32 priority)
{
	int err = try_priority(dev, priority);

	SUITE_NEEDS(err != ENOTTY, "no VIDIOC_S_PRIORITY");
	if (err)
		FAIL("VIDIOC_S_PRIORITY for %s: expected success, got %s",
		     SYMBOL(priority, priority), errno_name(err));
}

static __u32 get_priority(struct node *dev)
{
	__u32 priority;

	must(dev, VIDIOC_G_PRIORITY, &priority);
	return priority;
}

CONTRACT(priority, new_handle_has_the_default, REQUIRED, "app-pri",
	 "A new handle has the default priority, whatever the last one had.")
{
	static const __u32 earlier[] = { BACKGROUND, RECORD };

	FOR_EACH(priority, earlier) {
		set_priority(dev, *priority);
		node_reopen(dev);
		CHECK_SYMBOL(priority, DEFAULT, get_priority(dev),
			     "priority of a new handle, after one with %s was closed",
			     SYMBOL(priority, *priority));
	}
}

CONTRACT(priority, invalid_value_is_refused, REQUIRED, "vidioc-g-priority",
	 "S_PRIORITY gives EINVAL for a value that is no priority, and keeps the one in force.")
{
	static const __u32 values[] = { V4L2_PRIORITY_UNSET, RECORD + 1, 0x100 + DEFAULT, ~0U };

	set_priority(dev, RECORD);
	FOR_EACH(value, values) {
		CHECK_ERRNO(EINVAL, try_priority(dev, *value), "VIDIOC_S_PRIORITY for %u", *value);
		if (!CHECK_SYMBOL(priority, RECORD, get_priority(dev), "priority afterwards"))
			return;
	}
}

CONTRACT(priority, highest_is_reported, RECOMMENDED, "vidioc-g-priority",
	 "G_PRIORITY tells every handle the highest priority that any of them has.")
{
	struct node *low = node_open_again(dev);

	set_priority(low, BACKGROUND);
	CHECK_SYMBOL(priority, DEFAULT, get_priority(low), "priority beside a default handle");
	set_priority(dev, RECORD);
	CHECK_SYMBOL(priority, RECORD, get_priority(low), "priority beside a recording handle");
}

CONTRACT(priority, record_is_exclusive_until_released, REQUIRED, "vidioc-g-priority",
	 "Only one handle has V4L2_PRIORITY_RECORD. Another that asks gets EBUSY, until the first "
	 "lowers its priority or is closed.")
{
	struct node *other = node_open_again(dev);

	set_priority(dev, RECORD);
	REQUIRE(try_priority(other, RECORD) == EBUSY,
		"a second handle asked for RECORD, and did not get EBUSY");
	set_priority(dev, DEFAULT);
	if (!CHECK_ERRNO(0, try_priority(other, RECORD), "asking for RECORD after it was given up"))
		return;
	node_close(other);
	CHECK_ERRNO(0, try_priority(dev, RECORD), "asking for RECORD after its holder was closed");
}

/* A call that fails for the holder too may give either errno. */
static void check_blocked(struct node *low, struct node *holder, struct specimen *change)
{
	int err = specimen_call(low, change);

	if (err == EBUSY || !err || err != specimen_call(holder, change))
		CHECK_ERRNO(EBUSY, err, "%s", specimen_name(change));
}

/* The sweep's STREAMON has no buffers, and so fails in any case. */
static void check_start_blocked(struct node *low, struct node *holder)
{
	__u32 type = low->type;

	if (!type || only_outputs(low) || try_request_buffers(low, 1, NULL))
		return;
	set_priority(holder, RECORD);
	CHECK_ERRNO(EBUSY, call(low, VIDIOC_STREAMON, &type), "VIDIOC_STREAMON with buffers");
}

CONTRACT(priority, changes_give_ebusy, REQUIRED, "app-pri",
	 "While another handle has a higher priority, every ioctl that changes the device gives "
	 "EBUSY.")
{
	struct port_round round = { .dev = dev };
	struct node *background = node_open_again(dev), *ordinary = node_open_again(dev);

	set_priority(background, BACKGROUND);
	/* Standards, timings and audio inputs can be set only on the ports that have them. */
	do {
		struct specimen *list = list_specimens(dev);

		context("at BACKGROUND priority, beside a default handle");
		FOR_EACH_SPECIMEN(change, list, SPECIMEN_CHANGES)
			check_blocked(background, dev, change);
		set_priority(dev, RECORD);
		context("at the default priority, beside a handle with RECORD");
		FOR_EACH_SPECIMEN(change, list, SPECIMEN_CHANGES)
			check_blocked(ordinary, dev, change);
		set_priority(dev, DEFAULT);
	} while ((dev->device->types & VIDEO_TYPES) && port_round_next(&round));
	check_start_blocked(ordinary, dev);
}

/* Raises @holder to RECORD for each call, which fares no worse on @caller than it does without. */
static void check_unaffected(struct node *caller, struct node *holder, unsigned int kinds)
{
	struct specimen *list = list_specimens(caller);

	set_priority(holder, RECORD);
	FOR_EACH_SPECIMEN(specimen, list, kinds) {
		int err = specimen_call(caller, specimen);
		bool refused_anyway = false;

		if (err && err != ENOTTY) {
			set_priority(holder, DEFAULT);
			refused_anyway = specimen_call(caller, specimen);
			set_priority(holder, RECORD);
		}
		if (err != ENOTTY && !refused_anyway)
			CHECK_ERRNO(0, err, "%s", specimen_name(specimen));
	}
}

CONTRACT(priority, reads_keep_working, RECOMMENDED, "app-pri",
	 "Gets, queries, enumerations and tries work whatever priority another handle has.")
{
	context("beside a handle with RECORD");
	check_unaffected(node_open_again(dev), dev, SPECIMEN_READS);
}

CONTRACT(priority, holder_keeps_control, REQUIRED, "app-pri",
	 "The handle with the highest priority can still change the device.")
{
	node_open_again(dev);
	context("on the handle with RECORD");
	check_unaffected(dev, dev, SPECIMEN_SET);
}

CONTRACT(priority, closing_unblocks_the_others, REQUIRED, "app-pri",
	 "Once the handle with the higher priority is closed, the others can change the device "
	 "again.")
{
	struct specimen *list = list_specimens(dev);
	struct node *holder = node_open_again(dev);

	/* What is refused in any case says nothing about priorities. */
	FOR_EACH_SPECIMEN(set, list, SPECIMEN_SET)
		set->withheld = specimen_call(dev, set) != 0;
	set_priority(holder, RECORD);
	node_close(holder);
	FOR_EACH_SPECIMEN(set, list, SPECIMEN_SET)
		CHECK_ERRNO(0, specimen_call(dev, set), "%s after a handle with RECORD was closed",
			    specimen_name(set));
}
