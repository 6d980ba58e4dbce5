// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "harness/base/bitstream.h"
#include "harness/base/tests/bitstream_samples.h"
#include "harness/base/tests/unit.h"
#include "harness/uapi/headers.h"

#define SIZE(literal) (sizeof(literal) - 1)

static struct bitstream stream;

/* The size of each frame, with a ? if it may give no picture. Or the problem. */
static const char *frames_of(const void *data, size_t size)
{
	struct text text = { 0 };

	if (bitstream_parse(&stream, data, size, &text))
		for (unsigned int i = 0; i < stream.count; i++)
			text_add(&text, "%s%zu%s", i ? " " : "", stream.frames[i].size,
				 stream.frames[i].shown ? "" : "?");
	return tmp_take(&text);
}

#define FRAMES(literal) frames_of(literal, SIZE(literal))
#define REFUSED(literal, words) ck_assert_ptr_nonnull(strstr(FRAMES(literal), words))

START_TEST(h264_is_split_into_access_units)
{
	ck_assert_str_eq(FRAMES(H264), "32 7 16");
	ck_assert_uint_eq(stream.fourcc, V4L2_PIX_FMT_H264);
	ck_assert_mem_eq(stream.frames[2].data, SEI, SIZE(SEI));
}

START_TEST(the_end_marker_is_left_out)
{
	ck_assert_str_eq(FRAMES(H264 "\0\0\1\x0b" H264), "32 7 16");
	ck_assert_str_eq(FRAMES(HEVC "\0\0\1\x4a\x01"), "33 7? 7");
}

START_TEST(a_field_is_no_certain_picture)
{
	ck_assert_str_eq(FRAMES(FIELD_SPS PPS IDR P_SLICE), "26? 7?");
}

START_TEST(hevc_keeps_a_suffix_and_may_drop_leading_pictures)
{
	ck_assert_str_eq(FRAMES(HEVC), "33 7? 7");
	ck_assert_uint_eq(stream.fourcc, V4L2_PIX_FMT_HEVC);
}

START_TEST(ivf_gives_the_size_and_hidden_frames)
{
	ck_assert_str_eq(FRAMES(VP8), "2 1?");
	ck_assert_uint_eq(stream.width, 320);
	ck_assert_uint_eq(stream.height, 240);
	ck_assert_str_eq(FRAMES(VP9), "1 1? 2");
	ck_assert_str_eq(FRAMES(AV1), "4 4");
	ck_assert_uint_eq(stream.fourcc, v4l2_fourcc('A', 'V', '0', '1'));
}

START_TEST(fwht_frames_keep_their_headers)
{
	ck_assert_str_eq(FRAMES(FWHT), "46 46");
	ck_assert_uint_eq(stream.width, 640);
	ck_assert_uint_eq(stream.height, 360);
}

START_TEST(a_stream_must_begin_with_a_keyframe)
{
	REFUSED(SPS PPS P_SLICE, "keyframe");
	REFUSED(SPS IDR, "keyframe");
	REFUSED(HEVC_SETS TRAIL, "keyframe");
	REFUSED(IVF("VP80") IVF_FRAME("\1") "\x11", "keyframe");
	REFUSED(IVF("VP90") IVF_FRAME("\1") "\x86", "keyframe");
	REFUSED(IVF("AV01") IVF_FRAME("\4") "\x12\0\x32\0", "keyframe");
	REFUSED(FWHT_FRAME("\0"), "keyframe");
}

START_TEST(a_refusal_names_its_cause)
{
	REFUSED("\0\0\0\x20"
		"ftypisom",
		"MP4");
	REFUSED("\0\0\1\xb3\x14\0", "not known");
	REFUSED(IVF("H263"), "'H263'");
	REFUSED(IVF("VP80"), "no frame");
	REFUSED(SPS PPS, "no frame");
	REFUSED(VP8 "\xff\xff\xff\xff\0\0\0\0\0\0\0\0", "frame 3 is damaged");
	REFUSED(FWHT "junk", "frame 3 is damaged");
}

START_TEST(frames_beyond_the_limit_are_left_alone)
{
	uint8_t data[SIZE(H264) + 2 * SIZE(P_SLICE) * BITSTREAM_MAX_FRAMES] = H264;

	for (size_t at = SIZE(H264); at < sizeof(data); at += SIZE(P_SLICE))
		memcpy(data + at, P_SLICE, SIZE(P_SLICE));
	frames_of(data, sizeof(data));
	ck_assert_uint_eq(stream.count, BITSTREAM_MAX_FRAMES);
	ck_assert_uint_eq(stream.frames[BITSTREAM_MAX_FRAMES - 1].size, SIZE(P_SLICE));
}

/* The copy has no room to spare, so that the sanitizer sees any read beyond it. */
static void parse_damaged(const char *sample, size_t size, size_t at, uint8_t byte)
{
	uint8_t *copy = memcpy(zalloc(size, 1), sample, size);
	bool inside = true;

	copy[at] = byte;
	frames_of(copy, size);
	for (const struct coded_frame *f = stream.frames; f < stream.frames + stream.count; f++)
		inside &= f->size && f->data >= copy && f->data + f->size <= copy + size;
	if (!inside)
		ck_abort_msg("a frame is outside %zu bytes that have %#x at %zu", size, byte, at);
	free(copy);
}

START_TEST(damage_never_leads_outside_the_data)
{
	static const struct {
		const char *data;
		size_t size;
	} samples[] = { { H264, SIZE(H264) },
			{ HEVC, SIZE(HEVC) },
			{ VP9, SIZE(VP9) },
			{ AV1, SIZE(AV1) },
			{ FWHT, SIZE(FWHT) } };
	static const uint8_t bytes[] = { 0, 1, 3, 0x64, 0xff };

	FOR_EACH(sample, samples)
		for (size_t size = 1; size <= sample->size; size++)
			for (size_t at = 0; at < size; at++)
				FOR_EACH(byte, bytes)
					parse_damaged(sample->data, size, at, *byte);
}

UNIT_MAIN("bitstream", h264_is_split_into_access_units, the_end_marker_is_left_out,
	  a_field_is_no_certain_picture, hevc_keeps_a_suffix_and_may_drop_leading_pictures,
	  ivf_gives_the_size_and_hidden_frames, fwht_frames_keep_their_headers,
	  a_stream_must_begin_with_a_keyframe, a_refusal_names_its_cause,
	  frames_beyond_the_limit_are_left_alone, damage_never_leads_outside_the_data)
