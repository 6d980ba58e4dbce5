/* SPDX-License-Identifier: GPL-2.0-only */
/* What precedes each frame of a V4L2_PIX_FMT_FWHT stream. The uAPI headers do not declare it. */
#ifndef HARNESS_BASE_FWHT_HEADER_H
#define HARNESS_BASE_FWHT_HEADER_H

#include <stdint.h>

#define FWHT_MAGIC "\x4f\x4f\x4f\x4f\xff\xff\xff\xff"

/* The numbers are big-endian. */
struct fwht_header {
	uint8_t magic[sizeof(FWHT_MAGIC) - 1];
	uint32_t version;
	uint32_t width;
	uint32_t height;
	/* V4L2_FWHT_FL_* */
	uint32_t flags;
	uint32_t colorspace;
	uint32_t xfer_func;
	uint32_t ycbcr_enc;
	uint32_t quantization;
	/* Of the coded planes that follow. */
	uint32_t size;
};

#endif
