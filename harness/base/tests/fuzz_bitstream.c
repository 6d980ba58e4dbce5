// SPDX-License-Identifier: GPL-2.0-only
/* Any file of --bitstream is refused with a cause, or split into frames that lie inside it. */
#include "harness/base/bitstream.h"
#include "harness/base/tests/bitstream_samples.h"
#include "harness/base/tests/fuzz.h"

void fuzz_samples(void (*add)(const void *data, size_t size))
{
	add(LITERAL(H264));
	add(LITERAL(FIELD_SPS PPS IDR P_SLICE));
	add(LITERAL(HEVC));
	add(LITERAL(VP8));
	add(LITERAL(VP9));
	add(LITERAL(AV1));
	add(LITERAL(FWHT));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct text problem = { 0 };
	struct bitstream stream;

	if (!bitstream_parse(&stream, data, size, &problem)) {
		PROPERTY(problem.length);
		text_free(&problem);
		return 0;
	}
	PROPERTY(stream.count && stream.count <= BITSTREAM_MAX_FRAMES);
	for (const struct coded_frame *f = stream.frames; f < stream.frames + stream.count; f++) {
		PROPERTY(f->size && f->data >= data && f->data + f->size <= data + size);
		bitstream_can_start(stream.fourcc, f->data, f->size);
	}
	return 0;
}
