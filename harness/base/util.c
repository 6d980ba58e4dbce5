// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/util.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

static void *or_die(void *memory)
{
	if (!memory) {
		fputs("v4l2-conform: out of memory\n", stderr);
		exit(2);
	}
	return memory;
}

void *zalloc(size_t count, size_t size)
{
	return or_die(calloc(count ? count : 1, size ? size : 1));
}

/* The capacity is the next power of two, so it need not be stored. */
void *grow_array(void *array, size_t count, size_t size)
{
	if (!array || !(count & (count - 1)))
		array = or_die(reallocarray(array, count ? 2 * count : 1, size));
	memset((char *)array + count * size, 0, size);
	return array;
}

char *copy_string(const char *string)
{
	return or_die(strdup(string));
}

void *shared_zalloc(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	return or_die(memory == MAP_FAILED ? NULL : memory);
}

bool all_bytes_are(const void *memory, size_t size, uint8_t value)
{
	const uint8_t *bytes = memory;

	/* Each byte equals the next. memcmp() is fast enough for whole frames. */
	return !size || (bytes[0] == value && !memcmp(bytes, bytes + 1, size - 1));
}

uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}
