// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_DECODER_CMD and its TRY form. The drain that they control is in dec_drain.c. */
#include "fixtures/codec_rules.h"

SUITE(dec_cmd, .nodes = NODE_VIDEO);

static const struct command_ioctls ioctls = { MEM2MEM_DECODER, VIDIOC_DECODER_CMD,
					      VIDIOC_TRY_DECODER_CMD };

CONTRACT(dec_cmd, stateful_codec_has_it, REQUIRED, "vidioc-decoder-cmd",
	 "A stateful decoder has VIDIOC_DECODER_CMD.")
{
	check_commands_exist(dev, &ioctls, ioctls.execute);
}

CONTRACT(dec_cmd, start_and_stop_can_be_tried, RECOMMENDED, "vidioc-decoder-cmd",
	 "On a stateful decoder, VIDIOC_TRY_DECODER_CMD accepts START and STOP.")
{
	check_commands_exist(dev, &ioctls, ioctls.try);
}

CONTRACT(dec_cmd, unknown_command_is_refused, REQUIRED, "vidioc-decoder-cmd",
	 "A command that does not exist, or FLUSH on any but a stateless decoder, gives EINVAL, "
	 "whether it is tried or sent.")
{
	check_unknown_commands(dev, &ioctls);
}

CONTRACT(dec_cmd, flags_are_cleared_or_refused, REQUIRED, "vidioc-decoder-cmd",
	 "STOP takes no flags and no pts on a stateful decoder: it clears them, or gives EINVAL.")
{
	check_command_flags(dev, &ioctls);
}

CONTRACT(dec_cmd, idle_pause_is_refused, REQUIRED, "vidioc-decoder-cmd",
	 "Before the decoder has been started, PAUSE and RESUME give EPERM, or EINVAL if it does "
	 "not have them.")
{
	check_idle_pause(dev, &ioctls);
}

CONTRACT(dec_cmd, try_has_no_effect, REQUIRED, "vidioc-decoder-cmd",
	 "A command that is only tried neither begins a drain nor resumes after one.")
{
	for_each_codec(dev, MEM2MEM_DECODER, check_try_has_no_effect);
}

CONTRACT(dec_cmd, redundant_command_does_nothing, REQUIRED, "vidioc-decoder-cmd",
	 "START on a running decoder and STOP on a stopped one succeed, and lose no frame.")
{
	for_each_codec(dev, MEM2MEM_DECODER, check_redundant_commands);
}
