/* SPDX-License-Identifier: GPL-2.0-only */
/* The byte streams of H.264 and HEVC, for bitstream.c. */
#ifndef HARNESS_BASE_ANNEX_B_H
#define HARNESS_BASE_ANNEX_B_H

#include "harness/base/bitstream.h"

/* V4L2_PIX_FMT_H264, V4L2_PIX_FMT_HEVC, or 0 if the data begin as neither does. */
uint32_t annex_b_format(const uint8_t *data, size_t size);

/* Adds the access units to @stream, whose format is set. */
void annex_b_split(struct bitstream *stream, const uint8_t *data, size_t size);

/* Whether the first picture is a random access point that follows its parameter sets. */
bool annex_b_can_start(uint32_t fourcc, const uint8_t *data, size_t size);

#endif
