// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/bitstream.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/annex_b.h"
#include "harness/base/fwht_header.h"
#include "harness/uapi/headers.h"

#define FORMATS "Give IVF with VP8, VP9 or AV1, H.264 or HEVC in Annex B form, or FWHT."

/* The file's header, and the one before each frame, which begins with the frame's size. */
#define IVF_MAGIC "DKIF"
#define IVF_HEADER_SIZE 32
#define IVF_FRAME_HEADER_SIZE 12
enum {
	IVF_LENGTH_AT = 6,
	IVF_FOURCC_AT = 8,
	IVF_WIDTH_AT = 12,
	IVF_HEIGHT_AT = 14
};

#define AV1_DELIMITER "\x12\0"
#define AV1_SEQUENCE_HEADER 1

static PRINTF(2, 3) bool unusable(struct text *problem, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	text_vadd(problem, fmt, args);
	va_end(args);
	return false;
}

static bool cut_short(const struct bitstream *stream, struct text *problem)
{
	return unusable(problem, "frame %u is damaged or cut short. Give a whole stream.",
			stream->count + 1);
}

#define BEGINS_WITH(data, size, magic) \
	((size) >= sizeof(magic) - 1 && !memcmp(data, magic, sizeof(magic) - 1))

static uint32_t little_endian(const uint8_t *bytes, size_t size)
{
	uint32_t value = 0;

	while (size--)
		value = value << 8 | bytes[size];
	return value;
}

/* The three bits after the marker and the profile, which is longer if it is 3. */
enum {
	VP9_SHOW = BIT(0),
	VP9_PREDICTED = BIT(1),
	VP9_SHOW_EXISTING = BIT(2)
};

static unsigned int vp9_flags(const uint8_t *frame)
{
	return (frame[0] & 0x30) == 0x30 ? frame[0] & 7 : frame[0] >> 1 & 7;
}

static bool is_shown(uint32_t fourcc, const uint8_t *frame, size_t size)
{
	if (fourcc == V4L2_PIX_FMT_VP8)
		return frame[0] & 0x10;
	/* An index at the end marks a superframe: hidden frames, and one that is shown. */
	if (fourcc == V4L2_PIX_FMT_VP9)
		return (vp9_flags(frame) & (VP9_SHOW | VP9_SHOW_EXISTING)) ||
		       (frame[size - 1] & 0xe0) == 0xc0;
	return true;
}

static bool split_ivf(struct bitstream *stream, const uint8_t *data, size_t size,
		      struct text *problem)
{
	size_t at;

	if (size < IVF_HEADER_SIZE)
		return cut_short(stream, problem);
	stream->fourcc = little_endian(data + IVF_FOURCC_AT, 4);
	stream->width = little_endian(data + IVF_WIDTH_AT, 2);
	stream->height = little_endian(data + IVF_HEIGHT_AT, 2);
	if (stream->fourcc != V4L2_PIX_FMT_VP8 && stream->fourcc != V4L2_PIX_FMT_VP9 &&
	    stream->fourcc != BITSTREAM_AV1)
		return unusable(problem, "it is IVF with the codec '%s'. " FORMATS,
				tmp_clean(data + IVF_FOURCC_AT, 4));

	at = MAX(little_endian(data + IVF_LENGTH_AT, 2), IVF_HEADER_SIZE);
	while (at < size && stream->count < BITSTREAM_MAX_FRAMES) {
		size_t length;

		if (size - at < IVF_FRAME_HEADER_SIZE)
			return cut_short(stream, problem);
		length = little_endian(data + at, 4);
		at += IVF_FRAME_HEADER_SIZE;
		if (length > size - at)
			return cut_short(stream, problem);
		/* An encoder may drop a frame, and an empty buffer would mean something else. */
		if (length)
			stream->frames[stream->count++] =
				(struct coded_frame){ data + at, length,
						      is_shown(stream->fourcc, data + at, length) };
		at += length;
	}
	return true;
}

static bool read_fwht_header(struct fwht_header *header, const uint8_t *data, size_t size)
{
	if (size < sizeof(*header) || !BEGINS_WITH(data, size, FWHT_MAGIC))
		return false;
	memcpy(header, data, sizeof(*header));
	return true;
}

static bool split_fwht(struct bitstream *stream, const uint8_t *data, size_t size,
		       struct text *problem)
{
	stream->fourcc = V4L2_PIX_FMT_FWHT;
	while (size && stream->count < BITSTREAM_MAX_FRAMES) {
		struct fwht_header header;
		size_t length;

		if (!read_fwht_header(&header, data, size) ||
		    ntohl(header.size) > size - sizeof(header))
			return cut_short(stream, problem);
		if (!stream->count) {
			stream->width = ntohl(header.width);
			stream->height = ntohl(header.height);
		}
		length = sizeof(header) + ntohl(header.size);
		stream->frames[stream->count++] = (struct coded_frame){ data, length, true };
		data += length;
		size -= length;
	}
	return true;
}

static bool split(struct bitstream *stream, const uint8_t *data, size_t size, struct text *problem)
{
	if (BEGINS_WITH(data, size, IVF_MAGIC))
		return split_ivf(stream, data, size, problem);
	if (BEGINS_WITH(data, size, FWHT_MAGIC))
		return split_fwht(stream, data, size, problem);
	stream->fourcc = annex_b_format(data, size);
	if (!stream->fourcc)
		return unusable(problem,
				"its format is not known. " FORMATS
				" Take the stream out of an MP4, Matroska or WebM file first.");
	annex_b_split(stream, data, size);
	return true;
}

bool bitstream_parse(struct bitstream *stream, const void *data, size_t size, struct text *problem)
{
	*stream = (struct bitstream){ 0 };
	if (!split(stream, data, size, problem))
		return false;
	if (!stream->count)
		return unusable(problem, "it holds no frame. Give a whole stream.");
	if (!bitstream_can_start(stream->fourcc, stream->frames[0].data, stream->frames[0].size))
		return unusable(problem, "it does not begin with a keyframe and its headers. "
					 "Give a stream from its start.");
	return true;
}

static bool load(struct bitstream *stream, int fd, struct text *problem)
{
	struct stat status;
	void *data;

	if (fstat(fd, &status) || !S_ISREG(status.st_mode))
		return unusable(problem, "it is no regular file. Name a file.");
	if (!status.st_size)
		return unusable(problem, "it is empty. " FORMATS);
	if (status.st_size > BITSTREAM_MAX_MIB << 20)
		return unusable(
			problem,
			"it is larger than the limit of %d MiB. Only the first %d frames are "
			"used, so cut it: head -c %dM FILE > SHORTER",
			BITSTREAM_MAX_MIB, BITSTREAM_MAX_FRAMES, BITSTREAM_MAX_MIB);
	data = mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
	if (data == MAP_FAILED)
		return unusable(problem, "it cannot be mapped: %s. Copy it to a local disk.",
				strerror(errno));
	return bitstream_parse(stream, data, status.st_size, problem);
}

bool bitstream_load(struct bitstream *stream, const char *path, struct text *problem)
{
	/* A pipe without a writer must not block. */
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	bool loaded;

	if (fd < 0)
		return unusable(problem, "%s. Check the path and its permissions.",
				strerror(errno));
	loaded = load(stream, fd, problem);
	close(fd);
	return loaded;
}

bool bitstream_knows(uint32_t fourcc)
{
	return fourcc == V4L2_PIX_FMT_H264 || fourcc == V4L2_PIX_FMT_HEVC ||
	       fourcc == V4L2_PIX_FMT_VP8 || fourcc == V4L2_PIX_FMT_VP9 ||
	       fourcc == V4L2_PIX_FMT_FWHT || fourcc == BITSTREAM_AV1;
}

bool bitstream_can_start(uint32_t fourcc, const void *data, size_t size)
{
	const uint8_t *bytes = data;
	struct fwht_header header;
	size_t at;

	if (!size)
		return false;
	switch (fourcc) {
	case V4L2_PIX_FMT_VP8:
		return !(bytes[0] & 1);
	case V4L2_PIX_FMT_VP9:
		return !(vp9_flags(bytes) & (VP9_PREDICTED | VP9_SHOW_EXISTING));
	case BITSTREAM_AV1:
		at = BEGINS_WITH(bytes, size, AV1_DELIMITER) ? sizeof(AV1_DELIMITER) - 1 : 0;
		return at < size && bytes[at] >> 3 == AV1_SEQUENCE_HEADER;
	case V4L2_PIX_FMT_FWHT:
		/* Versions before 3 do not say. */
		return read_fwht_header(&header, bytes, size) &&
		       (ntohl(header.version) < 3 || (ntohl(header.flags) & V4L2_FWHT_FL_I_FRAME));
	default:
		return annex_b_can_start(fourcc, bytes, size);
	}
}
