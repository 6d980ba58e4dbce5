// SPDX-License-Identifier: GPL-2.0-only
/* What a stateful decoder offers, and how its two formats depend on each other. */
#include "fixtures/codec_rules.h"

SUITE(dec_setup, .nodes = NODE_VIDEO, .caps = MEM2MEM_CAPS);

CONTRACT(dec_setup, coded_formats_stay_listed, REQUIRED, "dev-decoder",
	 "OUTPUT lists all coded formats, whatever the format on CAPTURE is.")
{
	check_coded_list_is_fixed(dev, MEM2MEM_DECODER);
}

CONTRACT(dec_setup, raw_formats_fit_the_coded_one, REQUIRED, "dev-decoder",
	 "CAPTURE lists the raw formats that go with the coded one. Each can be set, any other "
	 "is adjusted to one of them, and the coded format stays.")
{
	check_raw_list_fits(dev, MEM2MEM_DECODER);
}

CONTRACT(dec_setup, buffers_lock_the_coded_format, REQUIRED, "dev-decoder",
	 "While either queue has buffers, changing the format on OUTPUT gives EBUSY.")
{
	check_coded_format_is_locked(dev, MEM2MEM_DECODER);
}

CONTRACT(dec_setup, capture_size_follows_output, REQUIRED, "dev-decoder",
	 "Setting a coded size on OUTPUT at once gives CAPTURE a frame buffer for it.")
{
	static const struct mode sizes[] = { { 0, 1920, 1088 }, { 0, 320, 240 } };
	struct mode coded[ARRAY_SIZE(sizes)], raw[ARRAY_SIZE(sizes)];
	struct mem2mem queues;

	needs_codec(dev, MEM2MEM_DECODER);
	queues = mem2mem_new(dev);
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		struct mode asked = sizes[i];
		struct v4l2_format format = { .type = queues.capture->node->type };

		asked.pixelformat = get_image(queues.output->node).mode.pixelformat;
		coded[i] = mem2mem_set_mode(queues.output, asked).mode;
		must(queues.capture->node, VIDIOC_G_FMT, &format);
		raw[i] = mode_of(&format);
		CHECK(raw[i].width >= coded[i].width && raw[i].height >= coded[i].height,
		      "OUTPUT was set to %s, and CAPTURE has only %s", mode_name(coded[i]),
		      mode_name(raw[i]));
	}
	if (coded[1].width && coded[1].width <= coded[0].width / 2)
		CHECK(raw[1].width < raw[0].width,
		      "OUTPUT went from %s to %s, and CAPTURE still has %s", mode_name(coded[0]),
		      mode_name(coded[1]), mode_name(raw[1]));
}
