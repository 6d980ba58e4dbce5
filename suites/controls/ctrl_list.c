// SPDX-License-Identifier: GPL-2.0-only
/* The ways of finding a node's controls, and that they find the same ones. */
#include "fixtures/control_value.h"

SUITE(ctrl_list, .nodes = NODE_WITH_CONTROLS);

static struct control_list needs_next_flags(struct node *dev)
{
	struct control_list all = needs_controls(dev);
	struct control first;

	NEEDS(!query_control(dev, NEXT_OF_ANY_KIND, &first), "the driver predates the NEXT flags");
	return all;
}

static void check_next(struct node *dev, __u32 from, const struct control *expected)
{
	struct control next;
	int err = query_control(dev, from | NEXT_OF_ANY_KIND, &next);

	if (CHECK_ERRNO(expected ? 0 : EINVAL, err, "the control after id %#x", from) && expected)
		CHECK(next.info.id == expected->info.id,
		      "the control after id %#x: expected %s, got %s", from, control_name(expected),
		      control_name(&next));
}

CONTRACT(ctrl_list, next_finds_the_first_higher_id, REQUIRED, "vidioc-queryctrl",
	 "With the NEXT flags, any id leads to the first control with a higher one, whether or "
	 "not it is a control itself. The flags come back cleared, and EINVAL follows the last "
	 "control.")
{
	struct control_list all = needs_next_flags(dev);
	__u32 previous = 0;

	for (size_t i = 0; i < all.count; previous = all.items[i++].info.id) {
		__u32 id = all.items[i].info.id;

		CHECK(id & 0xffff, "%s: the low 16 bits of an id cannot all be 0",
		      control_name(&all.items[i]));
		/* The walk that made the list began each step at a control. */
		if (id - 1 != previous && id < V4L2_CID_PRIVATE_BASE)
			check_next(dev, id - 1, &all.items[i]);
		if (V4L2_CTRL_ID2WHICH(id) > previous && id < V4L2_CID_PRIVATE_BASE)
			check_next(dev, V4L2_CTRL_ID2WHICH(id), &all.items[i]);
	}
	check_next(dev, 0, &all.items[0]);
	check_next(dev, previous, NULL);
	check_next(dev, V4L2_CTRL_ID_MASK, NULL);
}

static void check_walk(struct control_list all, struct node *dev, bool compound)
{
	const char *flag = compound ? "NEXT_COMPOUND" : "NEXT_CTRL";
	struct control_list found = walk_controls(dev, compound ? V4L2_CTRL_FLAG_NEXT_COMPOUND :
								  V4L2_CTRL_FLAG_NEXT_CTRL);

	for (const struct control *each = all.items; each < all.items + all.count; each++)
		CHECK(!control_in(found, each->info.id) == (is_compound(each) != compound),
		      "%s alone %s %s, which is %s", flag,
		      control_in(found, each->info.id) ? "finds" : "misses", control_name(each),
		      is_compound(each) ? "compound" : "not compound");
	for (const struct control *each = found.items; each < found.items + found.count; each++)
		CHECK(control_in(all, each->info.id), "%s alone finds %s, but both flags miss it",
		      flag, control_name(each));
}

CONTRACT(ctrl_list, next_flags_choose_the_kind, REQUIRED, "vidioc-queryctrl",
	 "NEXT_CTRL finds the controls that are neither arrays nor of a compound type, "
	 "NEXT_COMPOUND finds the others, and both together find all.")
{
	struct control_list all = needs_next_flags(dev);
	struct v4l2_query_ext_ctrl first = { .id = NEXT_OF_ANY_KIND };

	NEEDS(call(dev, VIDIOC_QUERY_EXT_CTRL, &first) != ENOTTY, "no VIDIOC_QUERY_EXT_CTRL");
	check_walk(all, dev, false);
	check_walk(all, dev, true);
}

CONTRACT(ctrl_list, ids_lead_to_the_listed_controls, REQUIRED, "vidioc-queryctrl",
	 "Asking for a listed control by its id gives the same description, and counting through "
	 "the user class finds no control that the list lacks.")
{
	struct control found;

	FOR_EACH_CONTROL(control, dev, is_listed)
		if (CHECK_ERRNO(0, query_control(dev, control->info.id, &found), "asked for by id"))
			CHECK_SAME(v4l2_query_ext_ctrl, &control->info, &found.info,
				   "asked for by id");

	for (__u32 id = V4L2_CID_BASE; id < V4L2_CID_LASTP1; id++)
		if (!control_in(list_controls(dev), id) && !query_control(dev, id, &found))
			CHECK(HAS_FLAG(&found, DISABLED),
			      "id %#x leads to %s, which the NEXT flags do not find", id,
			      control_name(&found));
}

static void check_same_range(const struct control *control, const struct v4l2_queryctrl *plain)
{
	const struct v4l2_query_ext_ctrl *info = &control->info;

	/* In 32 bits, as the top bit of a bitmask is no sign. */
	CHECK_EQ((__s32)info->minimum, plain->minimum, "minimum from QUERYCTRL");
	CHECK_EQ((__s32)info->maximum, plain->maximum, "maximum from QUERYCTRL");
	if (!HAS_TYPE(control, BITMASK))
		CHECK_EQ((__s32)info->step, plain->step, "step from QUERYCTRL");
	if (!HAS_TYPE(control, STRING))
		CHECK_EQ((__s32)info->default_value, plain->default_value,
			 "default_value from QUERYCTRL");
}

CONTRACT(ctrl_list, both_queries_agree, REQUIRED, "vidioc-queryctrl",
	 "QUERYCTRL finds and describes each control as QUERY_EXT_CTRL does, as far as its fields "
	 "reach, and zeroes its reserved array.")
{
	struct control first;
	bool has_next = !query_control(dev, NEXT_OF_ANY_KIND, &first);
	__u32 previous = 0;

	FOR_EACH_CONTROL(control, dev, is_listed) {
		struct v4l2_queryctrl plain = {
			.id = has_next ? previous | V4L2_CTRL_FLAG_NEXT_CTRL : control->info.id,
		};

		if (is_compound(control))
			continue;
		previous = control->info.id;
		SPOIL(plain.reserved);
		if (!CHECK_ERRNO(0, call(dev, VIDIOC_QUERYCTRL, &plain), "QUERYCTRL") ||
		    !CHECK_SYMBOL(control, control->info.id, plain.id, "id from QUERYCTRL"))
			continue;
		CHECK_SYMBOL(ctrl_type, control->info.type, plain.type, "type from QUERYCTRL");
		CHECK_SYMBOL(ctrl_flags, control->info.flags, plain.flags, "flags from QUERYCTRL");
		CHECK(!strncmp(control->info.name, (char *)plain.name, sizeof(plain.name)),
		      "QUERYCTRL names it \"%s\"", CLEAN(plain.name));
		CHECK_RESERVED(plain.reserved, "reserved from QUERYCTRL");
		if (HAS_TYPE(control, STRING) ||
		    (is_number(control) && !HAS_TYPE(control, INTEGER64)))
			check_same_range(control, &plain);
	}
}

static const struct control *original_of(const struct control *alias)
{
	struct control_list all = list_controls(alias->node);

	for (const struct control *each = all.items; each < all.items + all.count; each++) {
		struct v4l2_query_ext_ctrl info = each->info;

		info.id = alias->info.id;
		if (!DIFFERENCE(v4l2_query_ext_ctrl, &info, &alias->info))
			return each;
	}
	return NULL;
}

CONTRACT(ctrl_list, private_base_ids_are_aliases, REQUIRED, "control",
	 "Counting up from V4L2_CID_PRIVATE_BASE ends with EINVAL, and each id on the way stands "
	 "for a listed control, whose value G_CTRL returns.")
{
	struct control_list all = needs_next_flags(dev);
	struct control alias;
	__u32 id = V4L2_CID_PRIVATE_BASE;
	int err;

	for (; !(err = query_control(dev, id, &alias)); id++) {
		const struct control *original = original_of(&alias);
		struct v4l2_control value = { .id = id };
		__u32 index = id - V4L2_CID_PRIVATE_BASE;

		context("PRIVATE_BASE + %u, \"%s\"", index, CLEAN(alias.info.name));
		REQUIRE(index < all.count + V4L2_CID_MAX_CTRLS, "the private ids never end");
		CHECK(alias.info.id == id || (original && alias.info.id == original->info.id),
		      "the id came back as %#x", alias.info.id);
		if (HAS_FLAG(&alias, DISABLED) ||
		    !CHECK(original, "the NEXT flags find no control like it"))
			continue;
		if (is_plain(original) && is_steady(original) &&
		    CHECK_ERRNO(0, call(dev, VIDIOC_G_CTRL, &value), "G_CTRL"))
			CHECK_EQ((__s32)get_control(original), value.value, "value from G_CTRL");
	}
	context_end();
	CHECK_ERRNO(EINVAL, err, "the id after the last private one");
}

static void check_id_refused(struct node *dev, __u32 id)
{
	struct v4l2_ext_control item = { .id = id };
	struct v4l2_ext_controls batch = { .which = V4L2_CTRL_ID2WHICH(id),
					   .count = 1,
					   .controls = &item };
	const struct {
		unsigned int cmd;
		void *arg;
	} requests[] = {
		{ VIDIOC_QUERYCTRL, &(struct v4l2_queryctrl){ .id = id } },
		{ VIDIOC_QUERY_EXT_CTRL, &(struct v4l2_query_ext_ctrl){ .id = id } },
		{ VIDIOC_QUERYMENU, &(struct v4l2_querymenu){ .id = id } },
		{ VIDIOC_G_CTRL, &(struct v4l2_control){ .id = id } },
		{ VIDIOC_S_CTRL, &(struct v4l2_control){ .id = id } },
		{ VIDIOC_G_EXT_CTRLS, &batch },
		{ VIDIOC_TRY_EXT_CTRLS, &batch },
		{ VIDIOC_S_EXT_CTRLS, &batch },
	};

	FOR_EACH(request, requests) {
		int err = call(dev, request->cmd, request->arg);

		/* If it is a control after all, nothing is known about writing it. */
		if (err != ENOTTY && !CHECK_ERRNO(EINVAL, err, "%s with the unlisted id %#x",
						  ioctl_name(request->cmd), id))
			return;
	}
}

CONTRACT(ctrl_list, unlisted_id_is_refused, REQUIRED, "vidioc-g-ctrl",
	 "Every control ioctl gives EINVAL for an id that is no control of the node.")
{
	struct control_list all = needs_controls(dev);

	check_id_refused(dev, 0);
	check_id_refused(dev, unlisted_id(dev, V4L2_CID_BASE));
	check_id_refused(dev, unlisted_id(dev, all.items[all.count - 1].info.id));
	/* A driver that looks only at the low bits would take this for its last control. */
	check_id_refused(dev, 0x07ff0000 | (all.items[all.count - 1].info.id & 0xffff));
}

CONTRACT(ctrl_list, each_class_has_a_descriptor, RECOMMENDED, "extended-controls",
	 "Each class begins with an entry of type CTRL_CLASS, whose id is the class plus 1, and no "
	 "other entry has that type.")
{
	struct control_list all = needs_next_flags(dev);

	FOR_EACH_CONTROL(control, dev, is_listed) {
		__u32 class = V4L2_CTRL_ID2WHICH(control->info.id);

		if (control->info.id == class + 1)
			CHECK_SYMBOL(ctrl_type, V4L2_CTRL_TYPE_CTRL_CLASS, control->info.type,
				     "type");
		else
			CHECK(!HAS_TYPE(control, CTRL_CLASS),
			      "it has type CTRL_CLASS, which belongs to id %#x", class + 1);
		/* The control framework adds no descriptor for the sake of a compound type. */
		if (control->info.id < V4L2_CID_PRIVATE_BASE && !is_compound(control))
			CHECK(control_in(all, class + 1), "its class has no descriptor, id %#x",
			      class + 1);
	}
}
