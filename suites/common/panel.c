// SPDX-License-Identifier: GPL-2.0-only
/* A second handle as a control panel. */
#include "fixtures/pipeline.h"
#include "fixtures/settings.h"

SUITE(panel, .nodes = NODE_VIDEO, .caps = V4L2_CAP_STREAMING, .types = VIDEO_CAPTURE_TYPES);

CONTRACT(panel, works_beside_a_stream, REQUIRED, "open",
	 "While one handle captures, another can read the settings and change a control, and the "
	 "stream outlives it.")
{
	struct v4l2_control control;
	struct specimen *settings;
	struct stream *stream;
	struct node *panel;

	NEEDS(!is_mem2mem(dev), "each handle of a memory-to-memory node has its own controls");
	stream_prepare(dev);
	stream = stream_running(dev);
	settings = list_specimens(dev);

	panel = node_open_again(dev);
	check_settings_kept(panel, settings, "on a second handle during a stream");
	/* A stream may lock a control, but then it does so for both. */
	CHECK(step_control(panel, settings, &control) || !step_control(dev, settings, &control),
	      "during a stream, only the streaming handle can set %s", SYMBOL(control, control.id));
	node_close(panel);
	CHECK(stream_flows(stream), "the stream ended when a second handle came and went: %s",
	      stream->problem);
}
