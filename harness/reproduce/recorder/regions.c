// SPDX-License-Identifier: GPL-2.0-only
/* Watching the memory that a test shares with the driver, by comparing it with a copy. */
#include <linux/dma-buf.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "harness/reproduce/recorder/recorder.h"

/* Changes that lie closer than this make one stretch. */
#define CHUNK 4096

struct region *regions;
size_t region_count;

void region_watch(struct region *region)
{
	if (region && region->watchable && !region->shadow)
		region->shadow = zalloc(1, region->size);
}

/* The test's own memory is of no interest until it is queued. */
void region_add(const struct call *call)
{
	struct region *region = APPEND(regions, region_count);

	*region = (struct region){ .event = event_number(call->event),
				   .bytes = as_pointer(call->result),
				   .size = call->args[0],
				   .watchable = call->args[1] & PROT_READ };
	if (!(call->args[2] & MAP_ANONYMOUS))
		region_watch(region);
}

struct region *region_at(const void *address)
{
	for (size_t i = region_count; i--;)
		if ((uintptr_t)address - (uintptr_t)regions[i].bytes < regions[i].size)
			return &regions[i];
	return NULL;
}

struct region *region_made_by(int event)
{
	for (size_t i = 0; i < region_count; i++)
		if (regions[i].event == event)
			return &regions[i];
	return NULL;
}

void region_forget(struct region *region, bool unmapped)
{
	free(region->shadow);
	region->shadow = NULL;
	region->watchable = false;
	if (unmapped)
		region->size = 0;
}

void regions_watch_userptrs(const struct event *event)
{
	if (event->op != OP_IOCTL || event_field(event, "memory", BEFORE) != V4L2_MEMORY_USERPTR)
		return;
	for (unsigned int i = 0; i < event->block_count; i++) {
		const __u8 *bytes = block_bytes(event_block(event, i), BEFORE);
		struct leaves leaves = leaves_of(event, i, BEFORE);

		FOR_EACH_LEAF(leaf, leaves) {
			const struct event *made =
				leaf->kind != LEAF_USERPTR ?
					NULL :
					region_of(event,
						  load_number(bytes + leaf->offset, leaf->size));

			if (made)
				region_watch(region_made_by(event_number(made)));
		}
		free(leaves.items);
	}
}

static bool chunk_differs(const struct region *region, size_t at)
{
	return at < region->size &&
	       memcmp(region->bytes + at, region->shadow + at, MIN(CHUNK, region->size - at)) != 0;
}

static void compare(struct region *region,
		    void (*changed)(const struct region *region, size_t offset, size_t size))
{
	for (size_t at = 0; at < region->size; at += CHUNK) {
		size_t first = at, end;

		if (!chunk_differs(region, at))
			continue;
		while (chunk_differs(region, at + CHUNK))
			at += CHUNK;
		end = MIN(at + CHUNK, region->size);
		while (first < end && region->bytes[first] == region->shadow[first])
			first++;
		while (end > first && region->bytes[end - 1] == region->shadow[end - 1])
			end--;
		memcpy(region->shadow + first, region->bytes + first, end - first);
		changed(region, first, end - first);
	}
}

void regions_compare(void (*changed)(const struct region *region, size_t offset, size_t size))
{
	for (size_t i = 0; i < region_count; i++)
		if (regions[i].shadow)
			compare(&regions[i], changed);
}

bool hands_memory_over(const struct event *event)
{
	if (event->threaded || event->recorded.err)
		return false;
	if (is_ioctl(event, DMA_BUF_IOCTL_SYNC))
		return !(event_field(event, "flags", BEFORE) & DMA_BUF_SYNC_END);
	if (event->op == OP_MMAP)
		return !(event->args[2] & MAP_ANONYMOUS);
	return is_ioctl(event, VIDIOC_DQBUF) || is_ioctl(event, VIDIOC_STREAMOFF) ||
	       (event->op == OP_AWAIT && event->recorded.result);
}
