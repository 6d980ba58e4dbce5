/* SPDX-License-Identifier: GPL-2.0-only */
/* What the blocks of a call hold: the arrays behind its pointers, and each field. */
#ifndef HARNESS_REPRODUCE_SHAPE_H
#define HARNESS_REPRODUCE_SHAPE_H

#include "harness/reproduce/tape.h"

enum shape {
	SHAPE_ARGUMENT,
	SHAPE_DATA,
	SHAPE_PAYLOAD,
	SHAPE_CONTROLS,
	SHAPE_PLANES,
	SHAPE_ROUTES,
	SHAPE_CLIPS,
	SHAPE_ENTITIES,
	SHAPE_INTERFACES,
	SHAPE_PADS,
	SHAPE_LINKS,
	SHAPE_PAD_DESCS,
	SHAPE_LINK_DESCS,
};

struct blocks {
	struct block *items;
	size_t count;
};

/* uapi_ioctl(), which also knows those of DMA buffers. NULL for any other call. */
const struct uapi_ioctl *event_ioctl(const struct event *event);
/* "VIDIOC_S_FMT" or "poll()", as a tmpf() string. */
const char *event_name(const struct event *event);

/* The struct that a block is, or is an array of. NULL for a number or for plain bytes. */
const struct uapi_struct *block_type(const struct event *event, const struct block *block);
/* "controls", "planes", ... */
const char *shape_name(enum shape shape);

/* Adds a block, with no place yet, for each pointer in block @index of @blocks. */
void add_blocks_behind(const struct event *event, struct blocks *blocks, unsigned int index);

/* A 32-bit field of an ioctl's own argument, by name. 0 if it has none. */
__u32 event_field(const struct event *event, const char *name, enum moment moment);
/* The control that a call is about, or the first of them. 0 if there is none. */
__u32 event_control(const struct event *event);
/* Whether two calls are the same ioctl on the same thing: one control, pad, target, ... */
bool same_subject(const struct event *a, const struct event *b);

/* A field that has no parts, or a stretch that belongs to no field. */
struct leaf {
	/* ".fmt.pix.width" or "[1].id". It is empty for a block that is one number or plain bytes. */
	char path[72];
	__u32 offset;
	__u32 size;
	enum {
		LEAF_UNSIGNED,
		LEAF_SIGNED,
		LEAF_TEXT,
		LEAF_BYTES,
		LEAF_GAP,
		LEAF_POINTER,
		LEAF_DESCRIPTOR,
		LEAF_USERPTR,
	} kind;
	const struct uapi_symbols *symbols;
	/* Older headers do not have it, or not at this size. */
	bool recent;
};

struct leaves {
	struct leaf *items;
	size_t count;
};

/* NOLINTBEGIN(bugprone-macro-parentheses): @each is a declarator */
#define FOR_EACH_LEAF(each, leaves) \
	for (struct leaf *each = (leaves).items; each < (leaves).items + (leaves).count; each++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* They cover the block, in order. Free the items. */
struct leaves leaves_of(const struct event *event, unsigned int block, enum moment moment);
struct leaf leaf_of(const struct spot *spot);
/* The last part of its path: "width". */
const char *leaf_name(const struct leaf *leaf);
bool leaf_is_number(const struct leaf *leaf);

extern const struct uapi_symbols poll_symbols;

/* For tables of constants that are not in the uAPI's. */
#define CONSTANT(name)      \
	{                   \
#name, name \
	}

#endif
