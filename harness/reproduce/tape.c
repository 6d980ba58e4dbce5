// SPDX-License-Identifier: GPL-2.0-only
#include "harness/reproduce/tape.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Above any descriptor that a test has open. */
#define LOW_FD_END 64
#define TAPE_SIZE ((size_t)TAPE_MIB << 20)

struct tape *tape;

static int fail(int fd, int err)
{
	close(fd);
	errno = err;
	return -1;
}

static int map_tape(int fd)
{
	void *memory = mmap(NULL, TAPE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

	if (memory == MAP_FAILED)
		return fail(fd, errno);
	tape = memory;
	return fd;
}

int tape_create(void)
{
	int fd = memfd_create("tape", MFD_CLOEXEC);

	if (fd < 0)
		return -1;
	if (ftruncate(fd, TAPE_SIZE))
		return fail(fd, errno);
	if (map_tape(fd) < 0)
		return -1;
	tape->layout = sizeof(*tape);
	tape_rewind();
	return fd;
}

int tape_open(const char *path)
{
	int fd = open(path, O_RDWR | O_CLOEXEC);
	struct stat status;

	if (fd < 0)
		return -1;
	if (fstat(fd, &status) || status.st_size != TAPE_SIZE)
		return fail(fd, EINVAL);
	if (map_tape(fd) < 0)
		return -1;
	return tape->layout == sizeof(*tape) ? fd : fail(fd, EINVAL);
}

void tape_rewind(void)
{
	memset(&tape->mode, 0, offsetof(struct tape, facts) - offsetof(struct tape, mode));
	tape->used = sizeof(*tape);
}

void tape_drop_citations(void)
{
	tape->fact_count = 0;
	tape->period = (struct period_claim){ 0 };
}

void tape_give_up(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	if (!tape->obstacle[0])
		vsnprintf(tape->obstacle, sizeof(tape->obstacle), fmt, args);
	va_end(args);
}

struct event *tape_append(enum op op)
{
	struct event *event = &tape->events[tape->event_count];

	if (tape->event_count == MAX_EVENTS) {
		tape_give_up("the test makes more than %d calls before it fails", MAX_EVENTS);
		return NULL;
	}
	*event = (struct event){ .op = op, .fd = -1, .region = NO_EVENT, .recorded.new_fd = -1 };
	tape->event_count++;
	return event;
}

__u32 tape_reserve(size_t size)
{
	__u32 place = tape->used;

	if (size >= TAPE_SIZE - place) {
		tape_give_up("the test exchanges more than %d MiB with the driver before it fails",
			     TAPE_MIB);
		return 0;
	}
	tape->used += roundup(size, sizeof(__u64));
	return place;
}

void *tape_at(__u32 place)
{
	return (char *)tape + place;
}

static __u32 place_of(const void *address)
{
	return (const char *)address - (const char *)tape;
}

int event_number(const struct event *event)
{
	return (int)(event - tape->events);
}

struct block *event_block(const struct event *event, unsigned int index)
{
	return (struct block *)tape_at(event->blocks) + index;
}

bool is_ioctl(const struct event *event, unsigned int cmd)
{
	return event->op == OP_IOCTL && event->args[0] == cmd;
}

/* A driver that writes a little too much in a rehearsal spoils nothing. */
static size_t stride(size_t size)
{
	return roundup(size, sizeof(__u64)) + 2 * sizeof(__u64);
}

/* Nor does one that fills in every plane of a short array. */
size_t block_room(size_t size)
{
	return 3 * stride(size) + VIDEO_MAX_PLANES * sizeof(struct v4l2_plane);
}

__u32 block_place(const struct block *block, enum moment moment)
{
	return block->place + moment * stride(block->size);
}

void *block_bytes(const struct block *block, enum moment moment)
{
	return tape_at(block_place(block, moment));
}

struct event *origin_of(const struct event *event, int fd)
{
	for (int i = event_number(event) - 1; i >= 0 && fd > STDERR_FILENO; i--)
		if (tape->events[i].recorded.new_fd == fd)
			return &tape->events[i];
	return NULL;
}

int stand_in_for(int fd)
{
	return fd > STDERR_FILENO && fd < LOW_FD_END ? STDERR_FILENO : fd;
}

struct event *region_of(const struct event *event, __u64 address)
{
	for (int i = event_number(event) - 1; i >= 0; i--) {
		struct event *each = &tape->events[i];

		if (each->op == OP_MMAP && !each->recorded.err &&
		    address - (__u64)each->recorded.result < (__u64)each->args[0])
			return each;
	}
	return NULL;
}

const struct event *known_after(const struct event *event)
{
	if (!event->threaded)
		return event->recorded.returned ? event : NULL;
	for (const struct event *each = event; each < tape->events + tape->event_count; each++)
		if (each->op == OP_AWAIT && each->args[0] == event_number(event) &&
		    each->recorded.result)
			return each;
	return NULL;
}

struct spot spot_in(const struct event *event, int block, __u32 offset, __u32 size)
{
	struct spot spot = { event_number(event), block, NO_EVENT, offset, size, { 0 } };

	if (block == SPOT_ERRNO) {
		spot.size = sizeof(event->recorded.err);
		spot.places[RECORDED] = place_of(&event->recorded.err);
		spot.places[REHEARSED] = place_of(&event->rehearsed.err);
	} else if (block == SPOT_RESULT) {
		spot.size = sizeof(event->recorded.result);
		spot.places[RECORDED] = place_of(&event->recorded.result);
		spot.places[REHEARSED] = place_of(&event->rehearsed.result);
	} else {
		for (int moment = BEFORE; moment <= REHEARSED; moment++)
			spot.places[moment] =
				block_place(event_block(event, block), moment) + offset;
	}
	return spot;
}

bool keep_memory(struct spot *spot, const void *bytes)
{
	spot->places[RECORDED] = tape_reserve(spot->size);
	spot->places[REHEARSED] = tape_reserve(spot->size);
	if (!spot->places[RECORDED] || !spot->places[REHEARSED])
		return false;
	memcpy(tape_at(spot->places[RECORDED]), bytes, spot->size);
	return true;
}

__u64 spot_value(const struct spot *spot, enum moment moment)
{
	return load_number(tape_at(spot->places[moment]), spot->size);
}

struct fact *fact_at(const struct spot *spot)
{
	FOR_EACH_FACT(fact)
		if (fact->spot.places[RECORDED] == spot->places[RECORDED])
			return fact;
	return NULL;
}

bool fact_holds(const struct fact *fact, enum moment moment)
{
	const struct spot *spot = &fact->spot, *other = &tape->facts[fact->other].spot;
	const void *bytes = tape_at(spot->places[moment]);

	switch (fact->holds) {
	case HOLDS_IN_MASK:
		return !((spot_value(spot, moment) ^ spot_value(spot, RECORDED)) & fact->mask);
	case HOLDS_UNLESS_ACCEPTED:
		for (unsigned int i = 0; i < fact->accepted_count; i++)
			if (spot_value(spot, moment) == fact->accepted[i])
				return false;
		return true;
	case HOLDS_UNLESS_FILLED:
		return !all_bytes_are(bytes, spot->size, fact->accepted[0]);
	case HOLDS_IF_EQUAL:
		return spot_value(spot, moment) == spot_value(other, moment);
	case HOLDS_IF_DIFFERENT:
		return spot_value(spot, moment) != spot_value(other, moment);
	default:
		return !memcmp(bytes, tape_at(spot->places[RECORDED]), spot->size);
	}
}

__u64 load_number(const void *at, size_t size)
{
	return uapi_read(&(struct uapi_field){ .size = size, .kind = FIELD_UNSIGNED }, at, 0);
}

void store_number(void *at, size_t size, __u64 value)
{
	const __u8 u8 = value;
	const __u16 u16 = value;
	const __u32 u32 = value;

	if (size == sizeof(u8))
		memcpy(at, &u8, size);
	else if (size == sizeof(u16))
		memcpy(at, &u16, size);
	else if (size == sizeof(u32))
		memcpy(at, &u32, size);
	else
		memcpy(at, &value, sizeof(value));
}
