// SPDX-License-Identifier: GPL-2.0-only
/* Draining a stateful encoder, and the ways to go on afterwards. */
#include "fixtures/codec_rules.h"

SUITE(enc_drain, .nodes = NODE_VIDEO, .caps = MEM2MEM_CAPS);

CONTRACT(enc_drain, returns_every_frame, REQUIRED, "dev-encoder",
	 "After V4L2_ENC_CMD_STOP every queued frame is encoded and every OUTPUT buffer comes "
	 "back. The last CAPTURE buffer has V4L2_BUF_FLAG_LAST.")
{
	for_each_codec(dev, MEM2MEM_ENCODER, check_drain_is_complete);
}

CONTRACT(enc_drain, epipe_follows_last, REQUIRED, "dev-encoder",
	 "After the LAST buffer, DQBUF on CAPTURE gives EPIPE, and poll() does not wait.")
{
	for_each_codec(dev, MEM2MEM_ENCODER, check_epipe_after_last);
}

CONTRACT(enc_drain, eos_event_follows, RECOMMENDED, "dev-encoder",
	 "For older applications, the end of a drain sends V4L2_EVENT_EOS. None comes before.")
{
	for_each_codec(dev, MEM2MEM_ENCODER, check_eos_follows_drain);
}

CONTRACT(enc_drain, commands_are_busy, REQUIRED, "dev-encoder",
	 "While a drain waits for CAPTURE buffers, STOP and START give EBUSY. It ends once it "
	 "gets some.")
{
	for_each_codec(dev, MEM2MEM_ENCODER, check_drain_is_exclusive);
}

CONTRACT(enc_drain, needs_streaming, REQUIRED, "dev-encoder",
	 "STOP succeeds while a queue does not stream, and before any stream it begins no drain.")
{
	for_each_codec(dev, MEM2MEM_ENCODER, check_stop_needs_streaming);
}

CONTRACT(enc_drain, new_buffers_wait, REQUIRED, "dev-encoder",
	 "A drained encoder accepts OUTPUT buffers, but does not process them until it is "
	 "resumed.")
{
	for_each_codec(dev, MEM2MEM_ENCODER, check_stopped_codec_waits);
}

CONTRACT(enc_drain, start_resumes, REQUIRED, "dev-encoder",
	 "After a drain, V4L2_ENC_CMD_START resumes with the state from before, and with the "
	 "buffers that were queued meanwhile.")
{
	for_each_codec(dev, MEM2MEM_ENCODER, check_start_resumes);
}

CONTRACT(enc_drain, capture_restart_resumes, REQUIRED, "dev-encoder",
	 "After a drain, STREAMOFF and STREAMON on CAPTURE resume, with the OUTPUT buffers "
	 "that were queued meanwhile.")
{
	for_each_codec(dev, MEM2MEM_ENCODER, check_capture_restart_resumes);
}

CONTRACT(enc_drain, output_restart_resumes, REQUIRED, "dev-encoder",
	 "After a drain, STREAMOFF and STREAMON on OUTPUT resume, and discard what was queued "
	 "meanwhile.")
{
	for_each_codec(dev, MEM2MEM_ENCODER, check_output_restart_resumes);
}

CONTRACT(enc_drain, capture_stop_calls_it_off, REQUIRED, "dev-encoder",
	 "STREAMOFF on CAPTURE calls a drain off: after STREAMON frames flow again, without a "
	 "LAST buffer.")
{
	for_each_codec(dev, MEM2MEM_ENCODER, check_capture_stop_ends_drain);
}

static void check_ends_empty(struct codec *codec)
{
	codec->withhold = false;
	codec_offer_buffers(codec);
	codec_finish(codec);
	CHECK_EQ(0, codec->last_size, "the payload of the LAST buffer");
}

CONTRACT(enc_drain, idle_drain_ends_empty, REQUIRED, "dev-encoder",
	 "With no OUTPUT buffer queued a drain ends at once. An empty LAST buffer comes back, or "
	 "the next one that is queued if there is none.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_ENCODER)
		for (int withhold = 0; withhold <= 1; withhold++) {
			if (withhold)
				codec_afresh(codec);
			codec->withhold = withhold;
			codec_start(codec);
			codec_stop(codec);
			check_ends_empty(codec);
		}
}

CONTRACT(enc_drain, output_stop_ends_it, REQUIRED, "dev-encoder",
	 "STREAMOFF on OUTPUT ends a drain at once: the next CAPTURE buffer is empty and LAST.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_ENCODER) {
		codec_stick_in_drain(codec);
		stream_stop(codec->output);
		check_ends_empty(codec);
	}
}
