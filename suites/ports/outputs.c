// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_ENUMOUTPUT, VIDIOC_G_OUTPUT and VIDIOC_S_OUTPUT. */
#include "fixtures/port_rules.h"

SUITE(outputs, .nodes = NODE_VIDEO | NODE_VBI);

static const struct v4l2_output request;

static struct node *with_outputs(struct node *dev)
{
	SUITE_NEEDS(dev->device->outputs, "no outputs");
	return dev;
}

CONTRACT(outputs, list_ends_and_repeats, REQUIRED, "vidioc-enumoutput",
	 "The outputs count from 0 until EINVAL, and are the same when asked for again.")
{
	check_list_ends(with_outputs(dev), VIDIOC_ENUMOUTPUT, &request);
	check_list_repeatable(dev, VIDIOC_ENUMOUTPUT, &request, NULL);
}

CONTRACT(outputs, entries_are_well_formed, REQUIRED, "vidioc-enumoutput",
	 "An output has its index, an ASCII name, a defined type and flags, and reserved zeroed.")
{
	check_list_echoes(with_outputs(dev), VIDIOC_ENUMOUTPUT, &request, NULL);
	FOR_EACH_PORT(output, dev, &output_api) {
		context("output %u", output->index);
		CHECK_ASCII(output->name, "name");
		CHECK_KNOWN(output_type, output->type, "type");
		CHECK_KNOWN(output_caps, output->capabilities, "capabilities");
	}
}

CONTRACT(outputs, can_be_told_apart, RECOMMENDED, "vidioc-enumoutput",
	 "No two outputs have the same name.")
{
	check_list_unique(with_outputs(dev), VIDIOC_ENUMOUTPUT, &request, "name");
}

CONTRACT(outputs, description_ignores_selection, RECOMMENDED, "vidioc-enumoutput",
	 "An output is described the same whichever one is selected.")
{
	check_descriptions_ignore_selection(with_outputs(dev), &output_api);
}

CONTRACT(outputs, audioset_is_listed, REQUIRED, "vidioc-enumoutput",
	 "Each bit of audioset stands for an audio output that ENUMAUDOUT lists.")
{
	check_audiosets_are_listed(with_outputs(dev), &output_api);
}

CONTRACT(outputs, each_can_be_selected, REQUIRED, "vidioc-g-output",
	 "G_OUTPUT gives a listed output. S_OUTPUT takes each listed one, and G_OUTPUT then "
	 "gives it.")
{
	check_ports_can_be_selected(with_outputs(dev), &output_api);
}

CONTRACT(outputs, bad_index_is_refused, REQUIRED, "vidioc-g-output",
	 "Selecting an output that is not listed gives EINVAL and keeps the current one.")
{
	check_bad_port_is_refused(with_outputs(dev), &output_api);
}

CONTRACT(outputs, selection_persists, REQUIRED, "func-close",
	 "The selected output belongs to the device: it survives a close, and all handles see it.")
{
	check_selected_port_persists(with_outputs(dev), &output_api);
}
