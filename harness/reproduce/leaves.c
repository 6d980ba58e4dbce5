// SPDX-License-Identifier: GPL-2.0-only
/* A block taken apart into its fields. */
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/reproduce/recent.h"
#include "harness/reproduce/shape.h"

static const struct uapi_symbol poll_items[] = {
	CONSTANT(POLLIN),  CONSTANT(POLLRDNORM), CONSTANT(POLLOUT), CONSTANT(POLLWRNORM),
	CONSTANT(POLLPRI), CONSTANT(POLLERR),	 CONSTANT(POLLHUP),
};
const struct uapi_symbols poll_symbols = { SYMBOLS_FLAGS, poll_items, ARRAY_SIZE(poll_items) };

struct survey {
	struct leaves leaves;
	const __u8 *bytes;
	/* Of the v4l2_buffer that the block is, or belongs to. */
	__u32 memory;
	size_t covered;
};

static void add_gap(struct survey *survey, size_t end)
{
	if (end > survey->covered)
		*APPEND(survey->leaves.items, survey->leaves.count) = (struct leaf){
			.offset = survey->covered, .size = end - survey->covered, .kind = LEAF_GAP
		};
}

static void add_leaf(struct survey *survey, struct leaf leaf)
{
	add_gap(survey, leaf.offset);
	*APPEND(survey->leaves.items, survey->leaves.count) = leaf;
	survey->covered = leaf.offset + leaf.size;
}

/* The member in use of the unions which uapi_in_use() leaves at their first. NULL for others. */
static const char *member_in_use(const struct survey *survey, const struct uapi_struct *type,
				 const struct uapi_field *field, const void *base)
{
	const struct v4l2_ext_control *control = base;

	if (type == &uapi_v4l2_ext_controls)
		return "which";
	if (type == &uapi_v4l2_ext_control && control->size)
		return "ptr";
	if (type == &uapi_v4l2_ext_control)
		return load_number((const char *)base + field->offset + 4, 4) ? "value64" : "value";
	if ((type != &uapi_v4l2_buffer && type != &uapi_v4l2_plane) || field->name[0] != 'm')
		return NULL;
	if (type == &uapi_v4l2_buffer &&
	    V4L2_TYPE_IS_MULTIPLANAR(((const struct v4l2_buffer *)base)->type))
		return "m.planes";
	if (survey->memory == V4L2_MEMORY_USERPTR)
		return "m.userptr";
	if (survey->memory == V4L2_MEMORY_DMABUF)
		return "m.fd";
	return type == &uapi_v4l2_plane ? "m.mem_offset" : "m.offset";
}

static bool is_in_use(const struct survey *survey, const struct uapi_struct *type,
		      const struct uapi_field *field, const void *base)
{
	const char *member = field->alternative ? member_in_use(survey, type, field, base) : NULL;

	return member ? !strcmp(member, field->name) : uapi_in_use(type, field, base);
}

static int kind_of(const struct uapi_field *field)
{
	const char *name = field->name;

	if (field->count)
		return field->kind == FIELD_CHAR ? LEAF_TEXT : LEAF_BYTES;
	if (field->kind == FIELD_POINTER || !strncmp(name, "ptr_", 4) || !strcmp(name, "routes"))
		return LEAF_POINTER;
	if (!strcmp(name, "fd") || !strcmp(name, "m.fd") || !strcmp(name, "request_fd"))
		return LEAF_DESCRIPTOR;
	if (!strcmp(name, "m.userptr"))
		return LEAF_USERPTR;
	return field->kind == FIELD_SIGNED ? LEAF_SIGNED : LEAF_UNSIGNED;
}

static const struct uapi_symbols *symbols_of(const struct uapi_struct *type,
					     const struct uapi_field *field)
{
	if (type == &uapi_v4l2_ext_controls && !strcmp(field->name, "which"))
		return &uapi_symbols_ctrl_which;
	if ((type == &uapi_v4l2_event || type == &uapi_v4l2_event_subscription) &&
	    !strcmp(field->name, "id"))
		return &uapi_symbols_control;
	return field->symbols;
}

static void add_struct(struct survey *survey, const struct uapi_struct *type, size_t at,
		       const char *prefix)
{
	for (const struct uapi_field *field = type->fields; field < type->fields + type->count;
	     field++) {
		struct leaf leaf = { .offset = at + field->offset,
				     .size = field->size * MAX(field->count, 1),
				     .kind = kind_of(field),
				     .symbols = symbols_of(type, field),
				     .recent = field_is_recent(type, field) };

		if (!is_in_use(survey, type, field, survey->bytes + at) ||
		    leaf.offset < survey->covered)
			continue;
		snprintf(leaf.path, sizeof(leaf.path), "%s.%s", prefix, field->name);
		if (!field->type)
			add_leaf(survey, leaf);
		else if (!field->count)
			add_struct(survey, field->type, leaf.offset, leaf.path);
		for (size_t i = 0; field->type && i < field->count; i++) {
			char *element = copy_string(tmpf("%s[%zu]", leaf.path, i));

			add_struct(survey, field->type, leaf.offset + i * field->size, element);
			free(element);
		}
	}
}

static struct leaf only_leaf(const struct event *event, const struct block *block)
{
	const struct uapi_ioctl *info = event_ioctl(event);
	struct leaf leaf = { .size = block->size, .kind = LEAF_BYTES };

	if (info && block->shape == SHAPE_ARGUMENT && block->size) {
		leaf.kind = info->cmd == MEDIA_IOC_REQUEST_ALLOC ? LEAF_DESCRIPTOR :
								   kind_of(&info->argument);
		leaf.symbols = info->argument.symbols;
	}
	return leaf;
}

/* A descriptor or an address that the test never had is the same in every run. */
static void find_plain_numbers(const struct event *event, const struct survey *survey)
{
	FOR_EACH_LEAF(leaf, survey->leaves) {
		__u64 value = leaf->kind > LEAF_POINTER ?
				      load_number(survey->bytes + leaf->offset, leaf->size) :
				      0;

		if (leaf->kind == LEAF_DESCRIPTOR && event->recorded.new_fd < 0 &&
		    !origin_of(event, (int)value))
			leaf->kind = LEAF_SIGNED;
		if (leaf->kind == LEAF_USERPTR && !value)
			leaf->kind = LEAF_UNSIGNED;
	}
}

struct leaves leaves_of(const struct event *event, unsigned int index, enum moment moment)
{
	const struct block *block = event_block(event, index);
	const struct uapi_struct *type = block_type(event, block);
	struct survey survey = { .bytes = block_bytes(block, moment),
				 .memory = event_field(event, "memory", moment) };
	char prefix[16] = "";

	if (block->access < ACCESS_READ)
		return survey.leaves;
	if (!type)
		add_leaf(&survey, only_leaf(event, block));
	for (size_t at = 0; type && at + type->size <= block->size; at += type->size) {
		if (index)
			snprintf(prefix, sizeof(prefix), "[%u]", (unsigned int)(at / type->size));
		add_struct(&survey, type, at, prefix);
	}
	add_gap(&survey, block->size);
	if (moment == RECORDED)
		find_plain_numbers(event, &survey);
	return survey.leaves;
}

struct leaf leaf_of(const struct spot *spot)
{
	const struct event *event = &tape->events[spot->event];
	struct leaf found = { .offset = spot->offset, .size = spot->size, .kind = LEAF_BYTES };
	struct leaves leaves;

	if (spot->block == SPOT_ERRNO || spot->block == SPOT_RESULT)
		found.kind = LEAF_SIGNED;
	if (spot->block == SPOT_RESULT && event->op >= OP_POLL && event->op <= OP_EPOLL_WAIT)
		found.symbols = &poll_symbols;
	if (spot->block < 0)
		return found;
	leaves = leaves_of(event, spot->block, RECORDED);
	FOR_EACH_LEAF(leaf, leaves)
		if (spot->offset - leaf->offset < leaf->size)
			found = *leaf;
	free(leaves.items);
	return found;
}

const char *leaf_name(const struct leaf *leaf)
{
	const char *dot = strrchr(leaf->path, '.');

	return dot ? dot + 1 : leaf->path;
}

bool leaf_is_number(const struct leaf *leaf)
{
	return leaf->kind == LEAF_UNSIGNED || leaf->kind == LEAF_SIGNED;
}
