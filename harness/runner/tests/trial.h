/* SPDX-License-Identifier: GPL-2.0-only */
/* What trial_suite.c and unbinder_suite.c do to a card, for the runner to undo. */
#ifndef HARNESS_RUNNER_TESTS_TRIAL_H
#define HARNESS_RUNNER_TESTS_TRIAL_H

#include "harness/base/graph.h"
#include "harness/contract/contract.h"

static inline void switch_a_link(struct node *dev)
{
	struct text problem = { 0 };
	struct device device;
	struct node *media;
	struct graph graph;

	if (!device_probe(&device, dev->device->media, &problem))
		BROKEN("%s", text_get(&problem));
	media = node_open(&device);
	graph_read(&graph, media->fd);
	for (size_t i = 0; i < graph.link_count; i++) {
		if (graph.links[i].flags == MEDIA_LNK_FL_ENABLED) {
			struct media_link_desc off = link_setup(&graph.links[i], false);

			must(media, MEDIA_IOC_SETUP_LINK, &off);
			break;
		}
	}
	graph_free(&graph);
}

/* The format, and a control or else a link. */
static inline void disarrange(struct node *dev)
{
	struct v4l2_control control = { .id = V4L2_CID_BRIGHTNESS };
	struct v4l2_format format = { .type = dev->type };

	must(dev, VIDIOC_G_FMT, &format);
	format.fmt.pix.width = format.fmt.pix.width == 320 ? 640 : 320;
	format.fmt.pix.height = format.fmt.pix.width * 9 / 16;
	must(dev, VIDIOC_S_FMT, &format);
	if (call(dev, VIDIOC_G_CTRL, &control)) {
		switch_a_link(dev);
	} else {
		control.value ^= 1;
		must(dev, VIDIOC_S_CTRL, &control);
	}
	check_held();
}

#endif
