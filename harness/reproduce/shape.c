// SPDX-License-Identifier: GPL-2.0-only
/* The arguments of calls, and the arrays behind their pointers. */
#include "harness/reproduce/shape.h"

#include <linux/dma-buf.h>
#include <linux/dma-heap.h>
#include <string.h>

#define MAX_PAYLOAD (1U << 20)
#define MAX_ELEMENTS 4096
#define EDID_BLOCK 128

#define FIELD(type, member, names)                                                            \
	{                                                                                     \
		.name = #member, .symbols = (names), .offset = offsetof(struct type, member), \
		.size = sizeof(((struct type *)0)->member)                                    \
	}

static const struct uapi_symbol sync_items[] = { CONSTANT(DMA_BUF_SYNC_RW),
						 CONSTANT(DMA_BUF_SYNC_END) };
static const struct uapi_symbols sync_flags = { SYMBOLS_FLAGS, sync_items, ARRAY_SIZE(sync_items) };
static const struct uapi_field sync_fields[] = { FIELD(dma_buf_sync, flags, &sync_flags) };
static const struct uapi_field heap_fields[] = {
	FIELD(dma_heap_allocation_data, len, NULL),
	FIELD(dma_heap_allocation_data, fd, NULL),
	FIELD(dma_heap_allocation_data, fd_flags, NULL),
};

#define DMA_IOCTL(cmd, tag, fields)                                                              \
	{                                                                                        \
#cmd, cmd, true,                                                                 \
			{ .name = "",                                                            \
			  .size = sizeof(struct tag),                                            \
			  .kind = FIELD_STRUCT,                                                  \
			  .type = &(const struct uapi_struct){ #tag, sizeof(struct tag), fields, \
							       ARRAY_SIZE(fields) } },           \
			  (const struct uapi_span[])                                             \
		{                                                                                \
			{                                                                        \
				0, 0                                                             \
			}                                                                        \
		}                                                                                \
	}

static const struct uapi_ioctl dma_ioctls[] = {
	DMA_IOCTL(DMA_BUF_IOCTL_SYNC, dma_buf_sync, sync_fields),
	DMA_IOCTL(DMA_HEAP_IOCTL_ALLOC, dma_heap_allocation_data, heap_fields),
};

static const struct {
	const char *name;
	const struct uapi_struct *type;
} shapes[] = {
	[SHAPE_ARGUMENT] = { "argument", NULL },
	[SHAPE_DATA] = { "data", NULL },
	[SHAPE_PAYLOAD] = { "payload", NULL },
	[SHAPE_CONTROLS] = { "controls", &uapi_v4l2_ext_control },
	[SHAPE_PLANES] = { "planes", &uapi_v4l2_plane },
	[SHAPE_ROUTES] = { "routes", &uapi_v4l2_subdev_route },
	[SHAPE_CLIPS] = { "clips", &uapi_v4l2_clip },
	[SHAPE_ENTITIES] = { "entities", &uapi_media_v2_entity },
	[SHAPE_INTERFACES] = { "interfaces", &uapi_media_v2_interface },
	[SHAPE_PADS] = { "pads", &uapi_media_v2_pad },
	[SHAPE_LINKS] = { "links", &uapi_media_v2_link },
	[SHAPE_PAD_DESCS] = { "pad_descs", &uapi_media_pad_desc },
	[SHAPE_LINK_DESCS] = { "link_descs", &uapi_media_link_desc },
};

/* Those whose length is another field of the same struct. */
static const struct array {
	const struct uapi_struct *type;
	const char *pointer;
	const char *count;
	enum shape shape;
	__u32 most;
} arrays[] = {
	{ &uapi_v4l2_ext_controls, "controls", "count", SHAPE_CONTROLS, V4L2_CID_MAX_CTRLS },
	{ &uapi_v4l2_ext_control, "ptr", "size", SHAPE_PAYLOAD, MAX_PAYLOAD },
	{ &uapi_v4l2_buffer, "m.planes", "length", SHAPE_PLANES, VIDEO_MAX_PLANES },
	{ &uapi_v4l2_subdev_routing, "routes", "len_routes", SHAPE_ROUTES, MAX_ELEMENTS },
	{ &uapi_v4l2_edid, "edid", "blocks", SHAPE_DATA, 256 },
	{ &uapi_media_v2_topology, "ptr_entities", "num_entities", SHAPE_ENTITIES, MAX_ELEMENTS },
	{ &uapi_media_v2_topology, "ptr_interfaces", "num_interfaces", SHAPE_INTERFACES,
	  MAX_ELEMENTS },
	{ &uapi_media_v2_topology, "ptr_pads", "num_pads", SHAPE_PADS, MAX_ELEMENTS },
	{ &uapi_media_v2_topology, "ptr_links", "num_links", SHAPE_LINKS, MAX_ELEMENTS },
};

const struct uapi_ioctl *event_ioctl(const struct event *event)
{
	if (event->op != OP_IOCTL)
		return NULL;
	FOR_EACH(info, dma_ioctls)
		if (is_ioctl(event, info->cmd))
			return info;
	return uapi_ioctl(event->args[0]);
}

const char *event_name(const struct event *event)
{
	static const char *const names[OP_ROUND + 1] = {
		[OP_OPEN] = "open",
		[OP_CLOSE] = "close",
		[OP_DUP] = "dup",
		[OP_FCNTL] = "fcntl",
		[OP_READ] = "read",
		[OP_WRITE] = "write",
		[OP_POLL] = "poll",
		[OP_SELECT] = "select",
		[OP_EPOLL_WAIT] = "epoll_wait",
		[OP_EPOLL_CTL] = "epoll_ctl",
		[OP_MMAP] = "mmap",
		[OP_MUNMAP] = "munmap",
		[OP_SEEK] = "lseek",
		[OP_FILESYSTEM] = "fstatfs",
	};

	if (event->op == OP_AWAIT)
		return tmpf("%s in a thread", event_name(&tape->events[event->args[0]]));
	if (event->op == OP_IOCTL)
		return event_ioctl(event) ? event_ioctl(event)->name : ioctl_name(event->args[0]);
	return names[event->op] ? tmpf("%s()", names[event->op]) : "a call";
}

const struct uapi_struct *block_type(const struct event *event, const struct block *block)
{
	const struct uapi_ioctl *info = event_ioctl(event);

	if (block->shape != SHAPE_ARGUMENT)
		return shapes[block->shape].type;
	return info ? info->argument.type : NULL;
}

const char *shape_name(enum shape shape)
{
	return shapes[shape].name;
}

static void add_block(struct blocks *blocks, unsigned int parent, size_t pointer, enum shape shape,
		      size_t count)
{
	*APPEND(blocks->items, blocks->count) = (struct block){
		.parent = parent,
		.pointer = pointer,
		.shape = shape,
		.size = count * (shapes[shape].type ? shapes[shape].type->size : 1),
	};
}

static void add_array(struct blocks *blocks, unsigned int index, size_t at,
		      const struct array *array)
{
	const char *base = (char *)block_bytes(&blocks->items[index], BEFORE) + at;
	const struct uapi_field *pointer = uapi_field(array->type, array->pointer);
	__u64 count = uapi_read(uapi_field(array->type, array->count), base, 0);

	if (!uapi_read(pointer, base, 0) || (array->shape == SHAPE_PAYLOAD && !count))
		return;
	if (array->shape == SHAPE_PLANES &&
	    !V4L2_TYPE_IS_MULTIPLANAR(((const struct v4l2_buffer *)base)->type))
		return;
	/* A count beyond reason is there to be refused, and says nothing about the array. */
	if (!count || count > array->most)
		count = 1;
	add_block(blocks, index, at + pointer->offset, array->shape,
		  array->type == &uapi_v4l2_edid ? count * EDID_BLOCK : count);
}

/* Only ENUM_ENTITIES tells how long these are. One more shows a driver that writes too many. */
static void add_link_arrays(const struct event *event, struct blocks *blocks)
{
	const struct media_links_enum *request = block_bytes(blocks->items, BEFORE);
	struct media_entity_desc entity = { .pads = 0 };

	for (const struct event *each = tape->events; each < event; each++)
		if (is_ioctl(each, MEDIA_IOC_ENUM_ENTITIES) && !each->recorded.err &&
		    event_field(each, "id", RECORDED) ==
			    (request->entity & ~MEDIA_ENT_ID_FLAG_NEXT))
			memcpy(&entity, block_bytes(event_block(each, 0), RECORDED),
			       sizeof(entity));
	if (request->pads)
		add_block(blocks, 0, offsetof(struct media_links_enum, pads), SHAPE_PAD_DESCS,
			  entity.pads + 1);
	if (request->links)
		add_block(blocks, 0, offsetof(struct media_links_enum, links), SHAPE_LINK_DESCS,
			  entity.links + 1);
}

static void add_clips(struct blocks *blocks)
{
	const struct v4l2_format *format = block_bytes(blocks->items, BEFORE);

	if (uapi_in_use(&uapi_v4l2_format, uapi_field(&uapi_v4l2_format, "fmt.win"), format) &&
	    format->fmt.win.clips)
		add_block(blocks, 0, offsetof(struct v4l2_format, fmt.win.clips), SHAPE_CLIPS,
			  MIN(MAX(format->fmt.win.clipcount, 1), MAX_ELEMENTS));
}

void add_blocks_behind(const struct event *event, struct blocks *blocks, unsigned int index)
{
	const struct uapi_struct *type = block_type(event, &blocks->items[index]);
	size_t size = blocks->items[index].size;

	if (type == &uapi_media_links_enum)
		add_link_arrays(event, blocks);
	if (type == &uapi_v4l2_format)
		add_clips(blocks);
	FOR_EACH(array, arrays)
		for (size_t at = 0; array->type == type && at + type->size <= size;
		     at += type->size)
			add_array(blocks, index, at, array);
}

__u32 event_field(const struct event *event, const char *name, enum moment moment)
{
	const struct block *block = event_block(event, 0);
	const struct uapi_field *field;

	if (!event->block_count || block->access < ACCESS_READ)
		return 0;
	field = uapi_field(block_type(event, block), name);
	return field ? uapi_read(field, block_bytes(block, moment), 0) : 0;
}

__u32 event_control(const struct event *event)
{
	const struct uapi_ioctl *info = event_ioctl(event);
	const struct uapi_field *id = uapi_field(info ? info->argument.type : NULL, "id");

	if (event->block_count > 1 && event_block(event, 1)->shape == SHAPE_CONTROLS &&
	    event_block(event, 1)->access >= ACCESS_READ)
		return load_number(block_bytes(event_block(event, 1), BEFORE), sizeof(__u32));
	if (info && id && (id->symbols == &uapi_symbols_control || strstr(info->name, "EVENT")))
		return event_field(event, "id", RECORDED);
	return 0;
}

bool same_subject(const struct event *a, const struct event *b)
{
	static const char *const keys[] = { "type",   "pad",   "stream", "which",
					    "target", "index", "tuner",	 "request_fd" };

	if (a->op != b->op || a->fd != b->fd || a->args[0] != b->args[0])
		return false;
	FOR_EACH(key, keys)
		if (event_field(a, *key, BEFORE) != event_field(b, *key, BEFORE))
			return false;
	return event_control(a) == event_control(b);
}
