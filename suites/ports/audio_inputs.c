// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_ENUMAUDIO, VIDIOC_G_AUDIO and VIDIOC_S_AUDIO. */
#include "fixtures/port_rules.h"

SUITE(audio_inputs, .nodes = NODE_VIDEO | NODE_VBI);

static const struct v4l2_audio request;

static struct node *with_audio(struct node *dev)
{
	SUITE_NEEDS(count_audio(dev, &input_api), "no audio inputs");
	return dev;
}

CONTRACT(audio_inputs, list_ends_and_repeats, REQUIRED, "vidioc-enumaudio",
	 "The audio inputs count from 0 until EINVAL, and are the same when asked for again.")
{
	check_list_ends(with_audio(dev), VIDIOC_ENUMAUDIO, &request);
	check_list_repeatable(dev, VIDIOC_ENUMAUDIO, &request, NULL);
}

CONTRACT(audio_inputs, entries_are_well_formed, REQUIRED, "vidioc-g-audio",
	 "An audio input has its index, an ASCII name, defined flags, and reserved zeroed.")
{
	struct v4l2_audio audio = request;

	check_list_echoes(with_audio(dev), VIDIOC_ENUMAUDIO, &request, NULL);
	ENUMERATE(dev, VIDIOC_ENUMAUDIO, &audio) {
		context("audio input %u", audio.index);
		CHECK_ASCII(audio.name, "name");
		CHECK_KNOWN(audio_caps, audio.capability, "capability");
		CHECK_KNOWN(audio_mode, audio.mode, "mode");
	}
}

CONTRACT(audio_inputs, current_is_in_audioset, REQUIRED, "vidioc-g-audio",
	 "G_AUDIO gives an audio input of the video input's audioset, as it is listed, or EINVAL "
	 "if that set is empty.")
{
	check_current_audio(with_audio(dev), &input_api);
}

CONTRACT(audio_inputs, audioset_can_be_selected, REQUIRED, "vidioc-g-audio",
	 "S_AUDIO takes each audio input of the video input's audioset, and the choice lasts.")
{
	check_audio_can_be_selected(with_audio(dev), &input_api);
}

CONTRACT(audio_inputs, others_are_refused, REQUIRED, "vidioc-g-audio",
	 "An audio input outside the video input's audioset gives EINVAL and changes nothing.")
{
	check_other_audio_is_refused(with_audio(dev), &input_api);
}

CONTRACT(audio_inputs, mode_is_one_it_has, RECOMMENDED, "vidioc-g-audio",
	 "Whatever mode S_AUDIO asks for, G_AUDIO reports one that the audio input supports.")
{
	static const __u32 modes[] = { V4L2_AUDMODE_AVL, ~0U };

	FOR_EACH_PORT(input, with_audio(dev), &input_api) {
		struct v4l2_audio audio = request;

		if (!input->audioset || !enter_port(dev, input) ||
		    call(dev, VIDIOC_G_AUDIO, &audio))
			continue;
		FOR_EACH(mode, modes) {
			context("input %u, after a request for mode 0x%x", input->index, *mode);
			call(dev, VIDIOC_S_AUDIO,
			     &(struct v4l2_audio){ .index = audio.index, .mode = *mode });
			must(dev, VIDIOC_G_AUDIO, &audio);
			CHECK_KNOWN(audio_mode, audio.mode, "mode");
			CHECK(!(audio.mode & V4L2_AUDMODE_AVL) ||
				      (audio.capability & V4L2_AUDCAP_AVL),
			      "mode has AVL, but capability lacks V4L2_AUDCAP_AVL");
		}
	}
}
