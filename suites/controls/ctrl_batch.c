// SPDX-License-Identifier: GPL-2.0-only
/* Several controls in one extended ioctl: classes, all or nothing, and error_idx. */
#include "fixtures/control_value.h"

SUITE(ctrl_batch, .nodes = NODE_WITH_CONTROLS);

#define CURRENT V4L2_CTRL_WHICH_CUR_VAL
/* More than the control framework handles without allocating. */
#define BATCH_MAX 6

static const unsigned int ext_ioctls[] = { VIDIOC_G_EXT_CTRLS, VIDIOC_TRY_EXT_CTRLS,
					   VIDIOC_S_EXT_CTRLS };

static __u32 class_of(const struct control *control)
{
	return V4L2_CTRL_ID2WHICH(control->info.id);
}

static bool stands_alone(const struct control *control)
{
	return is_number(control) && !HAS_FLAG(control, UPDATE) &&
	       control->info.id < V4L2_CID_PRIVATE_BASE &&
	       control->info.minimum < control->info.maximum && is_setting(control);
}

/* The kind that is least likely to depend on another, or another on it. */
static bool is_simple(const struct control *control)
{
	return has_integer_type(control) && stands_alone(control);
}

static bool is_simple_or_switch(const struct control *control)
{
	return is_simple(control) ||
	       (HAS_TYPE(control, BOOLEAN) && !is_automatic(control) && stands_alone(control));
}

/* Controls, each with its value as its origin, and a request that would change them all. */
struct batch {
	struct control controls[BATCH_MAX];
	struct v4l2_ext_control items[BATCH_MAX];
	__u32 count;
};

/* Of the first class that has enough or, if @mixed, one of each class. */
static struct batch gather_batch(struct node *dev, control_filter *filter, __u32 least, bool mixed)
{
	/* Trying a second control could move the first away from its origin. */
	const __u32 most = least == 1 ? 1 : BATCH_MAX;
	struct batch batch = { .count = 0 };

	FOR_EACH_CONTROL(control, dev, filter) {
		bool same = batch.count &&
			    class_of(control) == class_of(&batch.controls[batch.count - 1]);
		__s64 value;

		/* A sensor has one integer in the user class, and its blanking and gain in another. */
		if (!mixed && !same && batch.count < least)
			batch.count = 0;
		if (batch.count == most || (batch.count && mixed == same) ||
		    !move_control(control, &value))
			continue;
		put_back(control);
		batch.controls[batch.count] = *control;
		batch.items[batch.count++] = pack_number(control, value);
	}
	return batch;
}

static struct batch needs_batch(struct node *dev, __u32 least, bool mixed)
{
	struct batch batch = gather_batch(dev, is_simple, least, mixed);

	/* Each integer in a webcam's camera class drives a motor or is under an automatic mode. */
	if (mixed && batch.count < least)
		batch = gather_batch(dev, is_simple_or_switch, least, mixed);
	NEEDS(batch.count >= least, "it takes %u %s control%s that can be changed", least,
	      mixed ? "integer or boolean" : "integer",
	      least == 1 ? "" :
	      mixed	 ? "s of different classes" :
			   "s of one class");
	return batch;
}

static void check_batch_is_served(struct node *dev, struct batch batch, __u32 which)
{
	struct v4l2_ext_control read[BATCH_MAX] = { 0 };
	struct v4l2_ext_controls request = { .which = which,
					     .count = batch.count,
					     .controls = read };
	int err = ext_controls(dev, VIDIOC_S_EXT_CTRLS, which, batch.items, batch.count, NULL);

	for (__u32 i = 0; i < batch.count; i++) {
		read[i].id = batch.controls[i].info.id;
		SPOIL(read[i].value64);
	}
	must(dev, VIDIOC_G_EXT_CTRLS, &request);
	CHECK_SYMBOL(ctrl_which, which, request.which, "which from G_EXT_CTRLS");
	CHECK_EQ(batch.count, request.count, "count from G_EXT_CTRLS");
	CHECK_RESERVED(request.reserved, "reserved from G_EXT_CTRLS");
	NEEDS(err != EINVAL, "values that are valid one by one are in conflict together");
	CHECK_ERRNO(0, err, "S_EXT_CTRLS with %u valid controls", batch.count);

	for (__u32 i = 0; !err && i < batch.count; i++) {
		const struct control *control = &batch.controls[i];

		context("%s, at index %u of %u", control_name(control), i, batch.count);
		CHECK_SYMBOL(control, control->info.id, batch.items[i].id, "id from S_EXT_CTRLS");
		CHECK_SYMBOL(control, control->info.id, read[i].id, "id from G_EXT_CTRLS");
		CHECK_EQ(0, batch.items[i].reserved2[0], "reserved2 from S_EXT_CTRLS");
		CHECK_EQ(0, read[i].reserved2[0], "reserved2 from G_EXT_CTRLS");
		CHECK_EQ(get_control(control), unpack_number(control, &read[i]),
			 "value when read with the others");
		if (is_as_described(control))
			check_control_reads(control, unpack_number(control, &batch.items[i]),
					    "after it was set with the others");
	}
}

CONTRACT(ctrl_batch, each_control_is_served, REQUIRED, "vidioc-g-ext-ctrls",
	 "One call sets or gets every control in its array, and leaves the ids, the count and the "
	 "zeros in the reserved fields as they are.")
{
	struct batch batch = needs_batch(dev, 2, false);

	check_batch_is_served(dev, batch, class_of(&batch.controls[0]));
}

CONTRACT(ctrl_batch, classes_can_be_mixed, RECOMMENDED, "vidioc-g-ext-ctrls",
	 "With V4L2_CTRL_WHICH_CUR_VAL, one call can hold controls of several classes.")
{
	needs_current_values(dev);
	check_batch_is_served(dev, needs_batch(dev, 2, true), CURRENT);
}

CONTRACT(ctrl_batch, wrong_class_is_refused, REQUIRED, "extended-controls",
	 "A control that is not of the class in \"which\", or a \"which\" that means nothing, "
	 "gives EINVAL and changes nothing.")
{
	struct batch batch = needs_batch(dev, 1, false);
	const struct control *control = &batch.controls[0];
	const __u32 classes[] = {
		class_of(control) == V4L2_CTRL_CLASS_USER ? V4L2_CTRL_CLASS_CAMERA :
							    V4L2_CTRL_CLASS_USER,
		0x07ff0000,
	};

	context("%s", control_name(control));
	FOR_EACH(class, classes) {
		FOR_EACH(cmd, ext_ioctls) {
			struct v4l2_ext_control item = batch.items[0];

			CHECK_ERRNO(EINVAL, ext_controls(dev, *cmd, *class, &item, 1, NULL),
				    "%s with which %s", ioctl_name(*cmd),
				    SYMBOL(ctrl_which, *class));
		}
	}
	check_control_reads(control, control->origin, "afterwards");
}

static void check_probe(struct node *dev, __u32 which, int expected, const char *why)
{
	FOR_EACH(cmd, ext_ioctls)
		CHECK_ERRNO(expected, ext_controls(dev, *cmd, which, NULL, 0, NULL),
			    "%s with count 0 and which %s, %s", ioctl_name(*cmd),
			    SYMBOL(ctrl_which, which), why);
}

CONTRACT(ctrl_batch, empty_array_probes_a_class, RECOMMENDED, "extended-controls",
	 "A call with a count of 0 and no array succeeds for V4L2_CTRL_WHICH_CUR_VAL and for a "
	 "class that the node has, and gives EINVAL for one that it lacks.")
{
	struct control_list all = needs_controls(dev);

	check_probe(dev, CURRENT, 0, "which every current driver has");
	for (__u32 class = V4L2_CTRL_CLASS_USER; class <= V4L2_CTRL_CLASS_COLORIMETRY;
	     class += 0x10000) {
		bool listed = false;

		for (size_t i = 0; i < all.count; i++)
			listed |= class_of(&all.items[i]) == class;
		if (!listed)
			check_probe(dev, class, EINVAL, "of which the node has no control");
		else if (control_in(all, class + 1))
			check_probe(dev, class, 0, "which the node lists");
	}
}

/* An entry that a set has to refuse. */
struct spoiler {
	const char *what;
	struct v4l2_ext_control item;
	/* Whether a driver may come upon it only once it has begun to write. */
	bool may_be_late;
};

struct spoilers {
	struct spoiler items[3];
	size_t count;
};

static bool is_read_only(const struct control *control)
{
	return is_number(control) && is_readable(control) && HAS_FLAG(control, READ_ONLY);
}

static bool has_hole(const struct control *control)
{
	return is_menu(control) && is_number_setting(control) && menu_hole(control) >= 0;
}

static struct spoilers spoilers_of(struct node *dev, const struct control *good)
{
	struct control_list fixed = choose_controls(dev, is_read_only);
	struct control_list menus = choose_controls(dev, has_hole);
	struct spoilers found = { .count = 1 };

	found.items[0].what = "an unlisted id";
	found.items[0].item.id = unlisted_id(dev, good->info.id);
	if (fixed.count)
		found.items[found.count++] =
			(struct spoiler){ "a read-only control",
					  pack_number(fixed.items, get_control(fixed.items)),
					  false };
	if (menus.count)
		found.items[found.count++] =
			(struct spoiler){ "a missing menu item",
					  pack_number(menus.items, menu_hole(menus.items)), true };
	return found;
}

/* Puts @bad at index @at, beside the first control of @batch. Returns error_idx. */
static __u32 spoil(const struct batch *batch, unsigned int cmd, const struct spoiler *bad, __u32 at)
{
	struct v4l2_ext_control items[2];
	__u32 error_idx;

	items[at] = bad->item;
	items[!at] = batch->items[0];
	context("%s with %s at index %u of 2", ioctl_name(cmd), bad->what, at);
	if (ext_controls(batch->controls[0].node, cmd, CURRENT, items, 2, &error_idx))
		return error_idx;
	/* A try may adjust a value. */
	if (bad->may_be_late && cmd == VIDIOC_TRY_EXT_CTRLS)
		return at;
	FAIL("expected an error, got success");
}

CONTRACT(ctrl_batch, one_bad_control_sets_none, REQUIRED, "vidioc-g-ext-ctrls",
	 "If one entry has an unlisted id, is read-only or names a missing menu item, S_EXT_CTRLS "
	 "fails and sets none of the others, before it or after it.")
{
	needs_current_values(dev);

	struct batch batch = needs_batch(dev, 1, false);
	const struct control *good = &batch.controls[0];
	struct spoilers bad = spoilers_of(dev, good);

	for (size_t i = 0; i < bad.count; i++) {
		for (__u32 at = 0; at < 2; at++) {
			__s64 before = get_control(good);

			spoil(&batch, VIDIOC_S_EXT_CTRLS, &bad.items[i], at);
			CHECK_EQ(before, get_control(good), "%s, the other entry, afterwards",
				 control_name(good));
		}
	}
}

CONTRACT(ctrl_batch, error_idx_follows_the_ioctl, REQUIRED, "vidioc-g-ext-ctrls",
	 "When an entry fails validation, TRY_EXT_CTRLS sets error_idx to its index, while "
	 "G_EXT_CTRLS and S_EXT_CTRLS set it to the count, to say that nothing was touched.")
{
	needs_current_values(dev);

	struct batch batch = needs_batch(dev, 1, false);
	struct spoilers spoilers = spoilers_of(dev, &batch.controls[0]);
	struct control_list hidden = choose_controls(dev, is_write_only);
	const struct spoiler unreadable = {
		.what = "a write-only control",
		.item.id = hidden.count ? hidden.items[0].info.id : 0,
	};

	for (__u32 at = 0; at < 2; at++) {
		CHECK_EQ(2, spoil(&batch, VIDIOC_G_EXT_CTRLS, &spoilers.items[0], at), "error_idx");
		if (hidden.count)
			CHECK_EQ(2, spoil(&batch, VIDIOC_G_EXT_CTRLS, &unreadable, at),
				 "error_idx");
		for (size_t i = 0; i < spoilers.count; i++) {
			const struct spoiler *bad = &spoilers.items[i];
			__u32 error_idx;

			CHECK_EQ(at, spoil(&batch, VIDIOC_TRY_EXT_CTRLS, bad, at), "error_idx");
			error_idx = spoil(&batch, VIDIOC_S_EXT_CTRLS, bad, at);
			if (!bad->may_be_late || error_idx != at)
				CHECK_EQ(2, error_idx, "error_idx");
		}
	}
}
