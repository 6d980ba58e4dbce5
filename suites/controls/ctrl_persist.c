// SPDX-License-Identifier: GPL-2.0-only
/* That a control keeps its value until it is set, and that setting it does nothing unannounced. */
#include <stdlib.h>

#include "fixtures/control_value.h"
#include "fixtures/format.h"
#include "fixtures/pad.h"

SUITE(ctrl_persist, .nodes = NODE_WITH_CONTROLS);

/* Controls, with the value that each should keep as its origin. */
static struct control_list note_values(struct node *dev, control_filter *filter)
{
	struct control_list kept = choose_controls(dev, filter);

	for (size_t i = 0; i < kept.count; i++)
		kept.items[i].origin = get_control(&kept.items[i]);
	return kept;
}

/* Leaving the defaults first exposes a driver that goes back to them. */
static struct control_list move_all(struct node *dev, control_filter *filter)
{
	struct control_list all = choose_controls(dev, filter);
	__s64 value;

	/* It is the restore that puts them back, and that uses the extended ioctls. */
	needs_current_values(dev);
	for (size_t i = 0; i < all.count; i++) {
		refresh_control(&all.items[i]);
		if (filter(&all.items[i]))
			move_control(&all.items[i], &value);
	}
	free(all.items);
	return note_values(dev, filter);
}

/* A control whose range or flags have changed may have had to move. */
static void check_kept(struct control kept, struct node *handle, const char *when)
{
	__s64 value;

	kept.node = handle;
	if (!access_control(&kept, VIDIOC_G_EXT_CTRLS, &value) && value == kept.origin)
		check_held();
	else if (is_as_described(&kept) && is_steady(&kept))
		CHECK_EQ(kept.origin, get_control(&kept), "%s %s", control_name(&kept), when);
}

static void check_all_kept(struct control_list kept, struct node *handle, const char *when)
{
	for (size_t i = 0; i < kept.count; i++)
		check_kept(kept.items[i], handle, when);
}

/* A private control may stand for anything, such as a property of the current input. */
static bool is_standard_setting(const struct control *control)
{
	return is_standard_control(control) && is_number_setting(control);
}

static void needs_global_controls(struct node *dev)
{
	needs_controls(dev);
	NEEDS(!is_mem2mem(dev), "each handle of a memory-to-memory node has its own controls");
}

CONTRACT(ctrl_persist, values_are_shared_between_handles, REQUIRED, "control",
	 "What one handle sets, another reads, whichever was opened first.")
{
	needs_global_controls(dev);

	struct node *earlier = node_open_again(dev);

	FOR_EACH_CONTROL(control, dev, is_number_setting) {
		struct control seen = *control;
		__s64 value;

		seen.node = earlier;
		if (move_control(control, &value))
			CHECK_EQ(get_control(control), get_control(&seen),
				 "value through another handle");
	}

	struct control_list kept = move_all(dev, is_standard_setting);

	check_all_kept(kept, node_open_again(dev), "through a new handle");
}

CONTRACT(ctrl_persist, values_survive_reopening, REQUIRED, "control",
	 "Closing the node and opening it again changes no control.")
{
	needs_global_controls(dev);

	struct control_list kept = move_all(dev, is_standard_setting);

	node_reopen(dev);
	check_all_kept(kept, dev, "after close() and open()");
}

static void visit_ports(struct node *dev, struct control_list kept, bool output)
{
	unsigned int count = output ? dev->device->outputs : dev->device->inputs;
	unsigned int cmd = output ? VIDIOC_S_OUTPUT : VIDIOC_S_INPUT;
	__u32 start, port;

	if (count < 2 || call(dev, output ? VIDIOC_G_OUTPUT : VIDIOC_G_INPUT, &start))
		return;
	port = (start + 1) % count;
	if (call(dev, cmd, &port))
		return;
	/* Each port may have values of its own, so only those of the first are known. */
	for (size_t i = 0; i < kept.count; i++)
		kept.items[i].moved = !is_as_described(&kept.items[i]);
	if (call(dev, cmd, &start))
		return;
	for (size_t i = 0; i < kept.count; i++)
		if (!kept.items[i].moved)
			check_kept(kept.items[i], dev,
				   tmpf("after %s to %u and back", ioctl_name(cmd), port));
}

static void retune(struct node *dev, struct control_list kept)
{
	struct v4l2_frequency frequency = { .tuner = 0 };
	struct v4l2_tuner tuner = { .index = 0 };

	if (!device_can(dev, V4L2_CAP_TUNER) || call(dev, VIDIOC_G_TUNER, &tuner))
		return;
	frequency.type = tuner.type;
	if (call(dev, VIDIOC_G_FREQUENCY, &frequency))
		return;
	frequency.frequency =
		frequency.frequency == tuner.rangelow ? tuner.rangehigh : tuner.rangelow;
	if (!call(dev, VIDIOC_S_FREQUENCY, &frequency))
		check_all_kept(kept, dev, "after S_FREQUENCY");
}

CONTRACT(ctrl_persist, values_survive_switching_and_tuning, RECOMMENDED, "control",
	 "Tuning, or going to another input or output and back, changes no standard control whose "
	 "range stays the same.")
{
	needs_controls(dev);
	NEEDS(device_can(dev, V4L2_CAP_TUNER) || dev->device->inputs > 1 ||
		      dev->device->outputs > 1,
	      "nothing to switch or to tune");

	struct control_list kept = move_all(dev, is_standard_setting);

	retune(dev, kept);
	visit_ports(dev, kept, false);
	visit_ports(dev, kept, true);
}

/* It exists to change other controls. */
static bool is_preset(const struct control *control)
{
	return is_automatic(control) || control->info.id == V4L2_CID_SCENE_MODE ||
	       control->info.id == V4L2_CID_AUTO_N_PRESET_WHITE_BALANCE;
}

CONTRACT(ctrl_persist, side_effects_are_flagged, RECOMMENDED, "vidioc-queryctrl",
	 "Setting a standard control that lacks V4L2_CTRL_FLAG_UPDATE changes no other of its "
	 "class, unless that one's range or flags change too.")
{
	struct control_list kept = note_values(dev, is_standard_setting);

	FOR_EACH_CONTROL(control, dev, is_standard_setting) {
		__u32 id = control->info.id;
		__s64 value;

		if (HAS_FLAG(control, UPDATE) || is_preset(control))
			continue;
		for (size_t i = 0; i < kept.count; i++)
			access_control(&kept.items[i], VIDIOC_G_EXT_CTRLS, &kept.items[i].origin);
		if (!move_control(control, &value))
			continue;
		for (const struct control *other = kept.items; other < kept.items + kept.count;
		     other++)
			if (other->info.id != id &&
			    V4L2_CTRL_ID2WHICH(other->info.id) == V4L2_CTRL_ID2WHICH(id))
				check_kept(*other, dev,
					   "after setting it, without the UPDATE flag");
	}
}

/* What applications size and interpret their buffers by. Free the result. */
static char *layout_of(struct node *dev)
{
	struct text layout = { 0 };
	struct node each = *dev;

	for (each.pad = 0; dev->device->kind == NODE_SUBDEV && each.pad < dev->device->pads;
	     each.pad++) {
		struct v4l2_mbus_framefmt format;

		if (!pad_get_format(&each, ACTIVE, &format))
			text_add(&layout, "%s%s %ux%u on pad %u", layout.length ? ", " : "",
				 SYMBOL(bus_code, format.code), format.width, format.height,
				 each.pad);
	}
	for (__u32 types = dev->device->types & VIDEO_TYPES; types; types &= types - 1) {
		struct v4l2_format format = { .type = __builtin_ctz(types) };

		if (!call(dev, VIDIOC_G_FMT, &format))
			text_add(&layout, "%s%s", layout.length ? ", " : "",
				 mode_name(mode_of(&format)));
	}
	return layout.data;
}

CONTRACT(ctrl_persist, layout_changes_are_flagged, RECOMMENDED, "vidioc-queryctrl",
	 "A control that changes the size or the pixel format of buffers, or the format of a pad, "
	 "has V4L2_CTRL_FLAG_MODIFY_LAYOUT.")
{
	needs_controls(dev);
	NEEDS(layout_of(dev), "no image format");

	FOR_EACH_CONTROL(control, dev, is_number_setting) {
		char *before = layout_of(dev), *after;
		__s64 value;

		after = move_control(control, &value) ? layout_of(dev) : NULL;
		if (before && after)
			CHECK(HAS_FLAG(control, MODIFY_LAYOUT) || !strcmp(before, after),
			      "setting %lld turns %s into %s, but MODIFY_LAYOUT is not set",
			      (long long)value, before, after);
		free(before);
		free(after);
	}
}
