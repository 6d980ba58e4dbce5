// SPDX-License-Identifier: GPL-2.0-only
/* A stream is a series of NAL units, each after a start code. One picture takes several. */
#include "harness/base/annex_b.h"

#include <string.h>

#include "harness/uapi/headers.h"

#define START_CODE "\0\0\1"
#define START_CODE_SIZE 3

enum h264_type {
	H264_SLICE = 1,
	H264_IDR = 5,
	H264_SEI = 6,
	H264_SPS = 7,
	H264_PPS = 8,
	H264_DELIMITER = 9,
	H264_END = 11,
};

enum hevc_type {
	HEVC_RASL_N = 8,
	HEVC_RASL_R = 9,
	HEVC_FIRST_IRAP = 16,
	HEVC_VPS = 32,
	HEVC_SPS = 33,
	HEVC_PPS = 34,
	HEVC_DELIMITER = 35,
	HEVC_END = 37,
	HEVC_SEI = 39,
};

/* What a NAL unit is, in terms that hold for both standards. */
enum role {
	SLICE = BIT(0),
	/* After a slice, it belongs to the next picture. */
	OPENS = BIT(1),
	KEY = BIT(2),
	SPS = BIT(3),
	PPS = BIT(4),
	/* Dropped if decoding began at the keyframe before it. */
	LEADING = BIT(5),
	/* The end of the stream. It is left out, as it would stop a decoder. */
	END = BIT(6),
};

struct bits {
	const uint8_t *data;
	size_t size;
	size_t position;
};

/* The offset of the first NAL unit whose start code is at @from or later, or @size. */
static size_t next_unit(const uint8_t *data, size_t size, size_t from)
{
	const uint8_t *code = memmem(data + from, size - from, START_CODE, START_CODE_SIZE);

	return code ? (size_t)(code - data) + START_CODE_SIZE : size;
}

/* In both standards, the first bit after the header marks the first slice of a picture. */
static unsigned int slice_role(uint8_t first_byte)
{
	return SLICE | (first_byte & 0x80 ? OPENS : 0);
}

static unsigned int h264_role(const uint8_t *unit, size_t size)
{
	unsigned int type = unit[0] & 0x1f;

	if (size > 1 && (type == H264_SLICE || type == H264_IDR))
		return slice_role(unit[1]) | (type == H264_IDR ? KEY : 0);
	if (type == H264_END)
		return OPENS | END;
	if (type < H264_SEI || type > H264_DELIMITER)
		return 0;
	return OPENS | (type == H264_SPS ? SPS : 0) | (type == H264_PPS ? PPS : 0);
}

static unsigned int hevc_role(const uint8_t *unit, size_t size)
{
	unsigned int type = unit[0] >> 1 & 0x3f;

	if (type == HEVC_END)
		return OPENS | END;
	/* Layers above the base one add to its picture. */
	if (size < 3 || (unit[0] & 1) || unit[1] >> 3)
		return 0;
	if (type < HEVC_VPS)
		return slice_role(unit[2]) | (type >= HEVC_FIRST_IRAP ? KEY : 0) |
		       (type == HEVC_RASL_N || type == HEVC_RASL_R ? LEADING : 0);
	if (type > HEVC_DELIMITER && type != HEVC_SEI)
		return 0;
	return OPENS | (type == HEVC_SPS ? SPS : 0) | (type == HEVC_PPS ? PPS : 0);
}

static unsigned int role_of(uint32_t fourcc, const uint8_t *unit, size_t size)
{
	return fourcc == V4L2_PIX_FMT_HEVC ? hevc_role(unit, size) : h264_role(unit, size);
}

/* Gives ones past the end, so that every code ends. */
static uint32_t read_bit(struct bits *bits)
{
	size_t byte = bits->position / 8;

	/* A 3 after two zeros only keeps a start code from appearing. */
	if (bits->position % 8 == 0 && byte >= 2 && byte < bits->size &&
	    !memcmp(bits->data + byte - 2, "\0\0\3", 3)) {
		bits->position += 8;
		byte++;
	}
	return byte < bits->size ? bits->data[byte] >> (7 - bits->position++ % 8) & 1 : 1;
}

static uint32_t read_bits(struct bits *bits, unsigned int count)
{
	uint32_t value = 0;

	while (count--)
		value = value << 1 | read_bit(bits);
	return value;
}

static uint32_t read_golomb(struct bits *bits)
{
	unsigned int zeros = 0;

	while (zeros < 31 && !read_bit(bits))
		zeros++;
	return BIT(zeros) - 1 + read_bits(bits, zeros);
}

static void skip_golombs(struct bits *bits, unsigned int count)
{
	while (count--)
		read_golomb(bits);
}

/* False too where it would take more to find out: with scaling lists, or a rare picture order. */
static bool h264_has_only_frames(const uint8_t *sps, size_t size)
{
	struct bits bits = { sps, size, 8 };
	uint32_t profile = read_bits(&bits, 8), order_type;

	read_bits(&bits, 16);	/* constraints and level */
	skip_golombs(&bits, 1); /* id */
	if (profile != 66 && profile != 77 && profile != 88) {
		if (read_golomb(&bits) == 3) /* chroma format */
			read_bit(&bits);
		skip_golombs(&bits, 2);	     /* bit depths */
		if (read_bits(&bits, 2) & 1) /* scaling lists follow */
			return false;
	}
	skip_golombs(&bits, 1); /* frame numbers */
	order_type = read_golomb(&bits);
	if (order_type == 1)
		return false;
	skip_golombs(&bits, order_type ? 1 : 2); /* order counts, and references */
	read_bit(&bits);			 /* gaps */
	skip_golombs(&bits, 2);			 /* size */
	return read_bit(&bits);
}

uint32_t annex_b_format(const uint8_t *data, size_t size)
{
	size_t at = next_unit(data, size, 0);

	if (size - at < 2 || !all_bytes_are(data, at - 1, 0) || (data[at] & 0x80))
		return 0;
	if (data[at + 1] == 1 && hevc_role(data + at, size - at) & OPENS &&
	    data[at] >> 1 >= HEVC_VPS)
		return V4L2_PIX_FMT_HEVC;
	return h264_role(data + at, size - at) ? V4L2_PIX_FMT_H264 : 0;
}

void annex_b_split(struct bitstream *stream, const uint8_t *data, size_t size)
{
	bool frames_only = true;
	unsigned int seen = 0;
	size_t start = 0;

	for (size_t at = next_unit(data, size, 0); stream->count < BITSTREAM_MAX_FRAMES;
	     at = next_unit(data, size, at)) {
		unsigned int role =
			at < size ? role_of(stream->fourcc, data + at, size - at) : OPENS;

		if ((role & OPENS) && (seen & SLICE)) {
			size_t end = at < size ? at - START_CODE_SIZE : size;

			/* A start code may have a third zero. */
			if (at < size && !data[end - 1])
				end--;
			stream->frames[stream->count++] =
				(struct coded_frame){ data + start, end - start,
						      frames_only && !(seen & LEADING) };
			start = end;
			seen = 0;
		}
		if (at == size || (role & END))
			return;
		if ((role & SPS) && stream->fourcc == V4L2_PIX_FMT_H264)
			frames_only = h264_has_only_frames(data + at, size - at);
		seen |= role;
	}
}

bool annex_b_can_start(uint32_t fourcc, const uint8_t *data, size_t size)
{
	unsigned int seen = 0;

	for (size_t at = next_unit(data, size, 0); at < size && !(seen & SLICE);
	     at = next_unit(data, size, at))
		seen |= role_of(fourcc, data + at, size - at);
	return (seen & SPS) && (seen & PPS) && (seen & KEY);
}
