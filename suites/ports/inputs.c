// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_ENUMINPUT, VIDIOC_G_INPUT and VIDIOC_S_INPUT. */
#include "fixtures/port_rules.h"

SUITE(inputs, .nodes = NODE_VIDEO | NODE_VBI | NODE_TOUCH);

static const struct v4l2_input request;

static struct node *with_inputs(struct node *dev)
{
	SUITE_NEEDS(dev->device->inputs, "no inputs");
	return dev;
}

CONTRACT(inputs, list_ends_and_repeats, REQUIRED, "vidioc-enuminput",
	 "The inputs count from 0 until EINVAL, and are the same when asked for again.")
{
	check_list_ends(with_inputs(dev), VIDIOC_ENUMINPUT, &request);
	check_list_repeatable(dev, VIDIOC_ENUMINPUT, &request, "status");
}

CONTRACT(inputs, entries_are_well_formed, REQUIRED, "vidioc-enuminput",
	 "An input has its index, an ASCII name, a defined type and flags, and reserved zeroed.")
{
	check_list_echoes(with_inputs(dev), VIDIOC_ENUMINPUT, &request, NULL);
	FOR_EACH_PORT(input, dev, &input_api) {
		context("input %u", input->index);
		CHECK_ASCII(input->name, "name");
		CHECK_KNOWN(input_type, input->type, "type");
		CHECK_KNOWN(input_caps, input->capabilities, "capabilities");
		/* Only the current input has a valid status. */
		if (enter_port(dev, input))
			CHECK_KNOWN(input_status, current_port(dev).status, "status");
	}
}

CONTRACT(inputs, can_be_told_apart, RECOMMENDED, "vidioc-enuminput",
	 "No two inputs have the same name, and the type TOUCH marks those of a touch device.")
{
	bool touch = device_can(dev, V4L2_CAP_TOUCH);

	check_list_unique(with_inputs(dev), VIDIOC_ENUMINPUT, &request, "name");
	FOR_EACH_PORT(input, dev, &input_api)
		CHECK((input->type == V4L2_INPUT_TYPE_TOUCH) == touch,
		      "input %u has type %s, on a node %s V4L2_CAP_TOUCH", input->index,
		      SYMBOL(input_type, input->type), touch ? "with" : "without");
}

CONTRACT(inputs, description_ignores_selection, RECOMMENDED, "vidioc-enuminput",
	 "Apart from its status, an input is described the same whichever one is selected.")
{
	check_descriptions_ignore_selection(with_inputs(dev), &input_api);
}

CONTRACT(inputs, audioset_is_listed, REQUIRED, "vidioc-enuminput",
	 "Each bit of audioset stands for an audio input that ENUMAUDIO lists.")
{
	check_audiosets_are_listed(with_inputs(dev), &input_api);
}

CONTRACT(inputs, each_can_be_selected, REQUIRED, "vidioc-g-input",
	 "G_INPUT gives a listed input. S_INPUT takes each listed one, and G_INPUT then gives it.")
{
	check_ports_can_be_selected(with_inputs(dev), &input_api);
}

CONTRACT(inputs, bad_index_is_refused, REQUIRED, "vidioc-g-input",
	 "Selecting an input that is not listed gives EINVAL and keeps the current one.")
{
	check_bad_port_is_refused(with_inputs(dev), &input_api);
}

CONTRACT(inputs, selection_persists, REQUIRED, "func-close",
	 "The selected input belongs to the device: it survives a close, and all handles see it.")
{
	check_selected_port_persists(with_inputs(dev), &input_api);
}
