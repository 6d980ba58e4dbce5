/* SPDX-License-Identifier: GPL-2.0-only */
/* As much of a stream in each format as the parser looks at. */
#ifndef HARNESS_BASE_TESTS_BITSTREAM_SAMPLES_H
#define HARNESS_BASE_TESTS_BITSTREAM_SAMPLES_H

#include "harness/base/fwht_header.h"

/* 176x144 in the baseline profile, and in the main profile with fields. */
#define SPS "\0\0\0\1\x67\x42\xc0\x0b\xda\x0b\x13\x90"
#define FIELD_SPS "\0\0\0\1\x67\x4d\x40\x15\xda\x0b\x2a\x40"
#define PPS "\0\0\0\1\x68\xce\x3c\x80"
#define IDR "\0\0\1\x65\x88\x84"
#define SECOND_SLICE "\0\0\1\x65\x41\x84"
#define P_SLICE "\0\0\0\1\x41\x9a\x02"
#define SEI "\0\0\0\1\x06\x05\x01\xff\x80"
#define H264 SPS PPS IDR SECOND_SLICE P_SLICE SEI P_SLICE

#define HEVC_SETS "\0\0\0\1\x40\x01\x0c\0\0\0\1\x42\x01\x01\0\0\0\1\x44\x01\xc1"
#define CRA "\0\0\1\x2a\x01\xaf"
#define RASL "\0\0\0\1\x10\x01\xd0"
#define TRAIL "\0\0\0\1\x02\x01\xd0"
#define SUFFIX_SEI "\0\0\1\x50\x01\x84"
#define HEVC HEVC_SETS CRA SUFFIX_SEI RASL TRAIL

#define IVF(codec)                              \
	"DKIF\0\0\x20\0" codec "\x40\x01\xf0\0" \
	"\x1e\0\0\0\1\0\0\0\3\0\0\0\0\0\0\0"
#define IVF_FRAME(size) \
	size "\0\0\0"   \
	     "\0\0\0\0\0\0\0\0"
#define VP8 IVF("VP80") IVF_FRAME("\2") "\x10\1" IVF_FRAME("\0") IVF_FRAME("\1") "\x01"
#define VP9 IVF("VP90") IVF_FRAME("\1") "\x82" IVF_FRAME("\1") "\x84" IVF_FRAME("\2") "\x84\xc1"
#define AV1 IVF("AV01") IVF_FRAME("\4") "\x12\0\x0a\0" IVF_FRAME("\4") "\x12\0\x32\0"

#define FWHT_FRAME(flags)                                     \
	FWHT_MAGIC "\0\0\0\3\0\0\2\x80\0\0\1\x68\0\x0a" flags \
		   "\0\0\0\0\3\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\2\1\1"
#define FWHT FWHT_FRAME("\4") FWHT_FRAME("\0")

#endif
