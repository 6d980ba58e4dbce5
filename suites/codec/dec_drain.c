// SPDX-License-Identifier: GPL-2.0-only
/* Draining a stateful decoder, and the ways to go on afterwards. */
#include "fixtures/codec_rules.h"

SUITE(dec_drain, .nodes = NODE_VIDEO, .caps = MEM2MEM_CAPS);

CONTRACT(dec_drain, returns_every_frame, REQUIRED, "dev-decoder",
	 "After V4L2_DEC_CMD_STOP every queued frame is decoded and every OUTPUT buffer comes "
	 "back. The last CAPTURE buffer has V4L2_BUF_FLAG_LAST.")
{
	for_each_codec(dev, MEM2MEM_DECODER, check_drain_is_complete);
}

CONTRACT(dec_drain, epipe_follows_last, REQUIRED, "dev-decoder",
	 "After the LAST buffer, DQBUF on CAPTURE gives EPIPE, and poll() does not wait.")
{
	for_each_codec(dev, MEM2MEM_DECODER, check_epipe_after_last);
}

CONTRACT(dec_drain, eos_event_follows, RECOMMENDED, "dev-decoder",
	 "For older applications, the end of a drain sends V4L2_EVENT_EOS. None comes before.")
{
	for_each_codec(dev, MEM2MEM_DECODER, check_eos_follows_drain);
}

CONTRACT(dec_drain, commands_are_busy, REQUIRED, "dev-decoder",
	 "While a drain waits for CAPTURE buffers, STOP and START give EBUSY. It ends once it "
	 "gets some.")
{
	for_each_codec(dev, MEM2MEM_DECODER, check_drain_is_exclusive);
}

CONTRACT(dec_drain, needs_streaming, REQUIRED, "dev-decoder",
	 "STOP succeeds while a queue does not stream, and before any stream it begins no drain.")
{
	for_each_codec(dev, MEM2MEM_DECODER, check_stop_needs_streaming);
}

CONTRACT(dec_drain, new_buffers_wait, REQUIRED, "dev-decoder",
	 "A drained decoder accepts OUTPUT buffers, but does not process them until it is "
	 "resumed.")
{
	for_each_codec(dev, MEM2MEM_DECODER, check_stopped_codec_waits);
}

CONTRACT(dec_drain, start_resumes, REQUIRED, "dev-decoder",
	 "After a drain, V4L2_DEC_CMD_START resumes with the state from before, and with the "
	 "buffers that were queued meanwhile.")
{
	for_each_codec(dev, MEM2MEM_DECODER, check_start_resumes);
}

CONTRACT(dec_drain, capture_restart_resumes, REQUIRED, "dev-decoder",
	 "After a drain, STREAMOFF and STREAMON on CAPTURE resume, with the OUTPUT buffers "
	 "that were queued meanwhile.")
{
	for_each_codec(dev, MEM2MEM_DECODER, check_capture_restart_resumes);
}

CONTRACT(dec_drain, output_restart_resumes, REQUIRED, "dev-decoder",
	 "After a drain, STREAMOFF and STREAMON on OUTPUT resume, and discard what was queued "
	 "meanwhile.")
{
	for_each_codec(dev, MEM2MEM_DECODER, check_output_restart_resumes);
}

CONTRACT(dec_drain, capture_stop_calls_it_off, REQUIRED, "dev-decoder",
	 "STREAMOFF on CAPTURE calls a drain off: after STREAMON frames flow again, without a "
	 "LAST buffer.")
{
	for_each_codec(dev, MEM2MEM_DECODER, check_capture_stop_ends_drain);
}

CONTRACT(dec_drain, output_stop_calls_it_off, REQUIRED, "dev-decoder",
	 "STREAMOFF on OUTPUT turns a drain into a seek, after which frames flow again.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		codec_stick_in_drain(codec);
		codec_restart(codec, codec->output);
		/* This discards a LAST buffer, with which a decoder may end the drain. */
		codec->withhold = false;
		codec_restart(codec, codec->capture);
		codec_forget(codec);
		codec_process(codec, CODEC_FEW);
		codec_forget_stale(codec);
		check_codec_frames(codec, "after a seek in the middle of a drain");
	}
}
