/* SPDX-License-Identifier: GPL-2.0-only */
/* A coded video stream from the user, split into the frames that a stateful decoder takes. */
#ifndef HARNESS_BASE_BITSTREAM_H
#define HARNESS_BASE_BITSTREAM_H

#include "harness/base/text.h"

/* The files of --bitstream reach a suite in this variable, with colons between them. */
#define BITSTREAM_VARIABLE "V4L2_CONFORM_BITSTREAM"

#define BITSTREAM_MAX_MIB 64
/* What comes after so many frames is never looked at. */
#define BITSTREAM_MAX_FRAMES 32

/* V4L2_PIX_FMT_AV1, which is newer than the oldest headers that the suite builds with. */
#define BITSTREAM_AV1 0x31305641U

struct coded_frame {
	const uint8_t *data;
	size_t size;
	/* Whether it is sure to yield a picture of its own. A hidden frame or a field is not. */
	bool shown;
};

struct bitstream {
	/* V4L2_PIX_FMT_* */
	uint32_t fourcc;
	/* 0 unless a header in front of the coded data gives them. */
	uint32_t width;
	uint32_t height;
	/* At least one, and decoding can start at the first. */
	struct coded_frame frames[BITSTREAM_MAX_FRAMES];
	unsigned int count;
};

/* On failure, these two leave the cause and the remedy in @problem. */

/* The frames point into @data. */
bool bitstream_parse(struct bitstream *stream, const void *data, size_t size, struct text *problem);
/* The file stays mapped. */
bool bitstream_load(struct bitstream *stream, const char *path, struct text *problem);

/* Whether bitstream_can_start() knows the format. */
bool bitstream_knows(uint32_t fourcc);
/* Whether the data begin with a keyframe, and with the headers that it needs. */
bool bitstream_can_start(uint32_t fourcc, const void *data, size_t size);

#endif
