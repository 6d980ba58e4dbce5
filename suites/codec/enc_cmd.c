// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_ENCODER_CMD and its TRY form. The drain that they control is in enc_drain.c. */
#include "fixtures/codec_rules.h"
#include "fixtures/common_rules.h"

SUITE(enc_cmd, .nodes = NODE_VIDEO);

static const struct command_ioctls ioctls = { MEM2MEM_ENCODER, VIDIOC_ENCODER_CMD,
					      VIDIOC_TRY_ENCODER_CMD };

CONTRACT(enc_cmd, stateful_codec_has_it, REQUIRED, "vidioc-encoder-cmd",
	 "A stateful encoder has VIDIOC_ENCODER_CMD.")
{
	check_commands_exist(dev, &ioctls, ioctls.execute);
}

CONTRACT(enc_cmd, start_and_stop_can_be_tried, RECOMMENDED, "vidioc-encoder-cmd",
	 "On a stateful encoder, VIDIOC_TRY_ENCODER_CMD accepts START and STOP.")
{
	check_commands_exist(dev, &ioctls, ioctls.try);
}

CONTRACT(enc_cmd, unknown_command_is_refused, REQUIRED, "vidioc-encoder-cmd",
	 "A command that does not exist gives EINVAL, whether it is tried or sent.")
{
	check_unknown_commands(dev, &ioctls);
}

CONTRACT(enc_cmd, flags_are_cleared_or_refused, REQUIRED, "vidioc-encoder-cmd",
	 "START takes no flags, nor does STOP on a stateful encoder: each clears them, or gives "
	 "EINVAL.")
{
	check_command_flags(dev, &ioctls);
}

CONTRACT(enc_cmd, reserved_is_zero, REQUIRED, "vidioc-encoder-cmd",
	 "The driver zeroes the data array.")
{
	struct v4l2_encoder_cmd stop = { .cmd = V4L2_ENC_CMD_STOP };

	CHECK_ZEROES(dev, VIDIOC_TRY_ENCODER_CMD, &stop, raw.data);
}

CONTRACT(enc_cmd, idle_pause_is_refused, REQUIRED, "vidioc-encoder-cmd",
	 "Before the encoder has been started, PAUSE and RESUME give EPERM, or EINVAL if it does "
	 "not have them.")
{
	check_idle_pause(dev, &ioctls);
}

CONTRACT(enc_cmd, try_has_no_effect, REQUIRED, "vidioc-encoder-cmd",
	 "A command that is only tried neither begins a drain nor resumes after one.")
{
	for_each_codec(dev, MEM2MEM_ENCODER, check_try_has_no_effect);
}

CONTRACT(enc_cmd, redundant_command_does_nothing, REQUIRED, "vidioc-encoder-cmd",
	 "START on a running encoder and STOP on a stopped one succeed, and lose no frame.")
{
	for_each_codec(dev, MEM2MEM_ENCODER, check_redundant_commands);
}
