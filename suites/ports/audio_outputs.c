// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_ENUMAUDOUT, VIDIOC_G_AUDOUT and VIDIOC_S_AUDOUT. */
#include "fixtures/port_rules.h"

SUITE(audio_outputs, .nodes = NODE_VIDEO | NODE_VBI);

static const struct v4l2_audioout request;

static struct node *with_audio(struct node *dev)
{
	SUITE_NEEDS(count_audio(dev, &output_api), "no audio outputs");
	return dev;
}

CONTRACT(audio_outputs, list_ends_and_repeats, REQUIRED, "vidioc-enumaudioout",
	 "The audio outputs count from 0 until EINVAL, and are the same when asked for again.")
{
	check_list_ends(with_audio(dev), VIDIOC_ENUMAUDOUT, &request);
	check_list_repeatable(dev, VIDIOC_ENUMAUDOUT, &request, NULL);
}

CONTRACT(audio_outputs, entries_are_well_formed, REQUIRED, "vidioc-g-audioout",
	 "An audio output has its index and an ASCII name. Its capability, mode and reserved "
	 "are zero.")
{
	struct v4l2_audioout audio = request;

	check_list_echoes(with_audio(dev), VIDIOC_ENUMAUDOUT, &request, NULL);
	ENUMERATE(dev, VIDIOC_ENUMAUDOUT, &audio) {
		context("audio output %u", audio.index);
		CHECK_ASCII(audio.name, "name");
		CHECK_RESERVED(audio.capability, "capability");
		CHECK_RESERVED(audio.mode, "mode");
	}
}

CONTRACT(audio_outputs, current_is_in_audioset, REQUIRED, "vidioc-g-audioout",
	 "G_AUDOUT gives an audio output of the video output's audioset, as it is listed, or "
	 "EINVAL if that set is empty.")
{
	check_current_audio(with_audio(dev), &output_api);
}

CONTRACT(audio_outputs, audioset_can_be_selected, REQUIRED, "vidioc-g-audioout",
	 "S_AUDOUT takes each audio output of the video output's audioset, and the choice lasts.")
{
	check_audio_can_be_selected(with_audio(dev), &output_api);
}

CONTRACT(audio_outputs, others_are_refused, REQUIRED, "vidioc-g-audioout",
	 "An audio output outside the video output's audioset gives EINVAL and changes nothing.")
{
	check_other_audio_is_refused(with_audio(dev), &output_api);
}
