// SPDX-License-Identifier: GPL-2.0-only
/* The program's variables, and what it has to define for old headers. */
#include <linux/dma-heap.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "harness/reproduce/program/writer.h"
#include "harness/reproduce/recent.h"

#define BYTES_PER_LINE 16

struct variable {
	char *type;
	char *name;
	size_t count;
	/* Of slot(). */
	__u32 *keys;
	size_t key_count;
};

struct data {
	const __u8 *bytes;
	size_t size;
};

static struct names {
	struct variable *variables;
	size_t variable_count;
	struct data *data;
	size_t data_count;
	char **paths;
	size_t path_count;
	struct text definitions;
} names;

void names_reset(void)
{
	for (size_t i = 0; i < names.variable_count; i++) {
		free(names.variables[i].type);
		free(names.variables[i].name);
		free(names.variables[i].keys);
	}
	free(names.variables);
	free(names.data);
	free(names.paths);
	text_free(&names.definitions);
	names = (struct names){ 0 };
}

static struct variable *declare(const char *type, const char *name)
{
	struct variable *new;

	for (size_t i = 0; i < names.variable_count; i++)
		if (!strcmp(names.variables[i].name, name))
			return &names.variables[i];
	new = APPEND(names.variables, names.variable_count);
	new->type = copy_string(type);
	new->name = copy_string(name);
	return new;
}

const char *variable(const char *type, const char *name, size_t count)
{
	struct variable *declared = declare(type, name);

	declared->count = MAX(declared->count, count);
	return declared->name;
}

const char *slot(const char *type, const char *name, __u32 key)
{
	struct variable *array = declare(type, name);
	size_t index = 0;

	while (index < array->key_count && array->keys[index] != key)
		index++;
	if (index == array->key_count)
		*APPEND(array->keys, array->key_count) = key;
	array->count = array->key_count;
	return tmpf("%s[" COUNTER "]", name, (long long)index);
}

static bool is_defined(const char *name)
{
	return strstr(text_get(&names.definitions), tmpf("#ifndef %s\n", name));
}

void note_constant(const char *name, __u64 value)
{
	if (constant_is_recent(name) && !is_defined(name))
		text_add(&names.definitions, "#ifndef %s\n#define %s %#llx\n#endif\n", name, name,
			 (unsigned long long)value);
}

static void define_struct(const struct uapi_struct *type)
{
	text_add(&names.definitions, "struct %s {\n", type->name);
	for (const struct uapi_field *field = type->fields; field < type->fields + type->count;
	     field++)
		text_add(&names.definitions, "\t__u%d %s%s;\n", field->size * 8, field->name,
			 field->count ? tmpf("[%d]", field->count) : "");
	text_add(&names.definitions, "};\n");
}

/* The ioctls that came together are defined together, with their structs. */
void note_ioctl(const struct event *event)
{
	const struct uapi_struct *type =
		event_ioctl(event) ? event_ioctl(event)->argument.type : NULL;
	const char *first = struct_came_with(type);

	if (!type || !first || is_defined(first))
		return;
	text_add(&names.definitions, "#ifndef %s\n", first);
	if (type == &uapi_v4l2_subdev_routing)
		define_struct(&uapi_v4l2_subdev_route);
	define_struct(type);
	FOR_EACH(info, uapi_ioctls)
		if (info->argument.type == type)
			text_add(&names.definitions, "#define %s _IO%sR('%c', %u, struct %s)\n",
				 info->name, _IOC_DIR(info->cmd) & _IOC_WRITE ? "W" : "",
				 _IOC_TYPE(info->cmd), _IOC_NR(info->cmd), type->name);
	text_add(&names.definitions, "#endif\n");
}

static const char *struct_variable(const struct uapi_struct *type)
{
	static const char *const short_names[][2] = {
		{ "v4l2_buffer", "buf" },
		{ "v4l2_requestbuffers", "reqbufs" },
		{ "v4l2_streamparm", "parm" },
		{ "v4l2_exportbuffer", "expbuf" },
		{ "v4l2_capability", "caps" },
		{ "dma_heap_allocation_data", "allocation" },
		{ "v4l2_event_subscription", "sub" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(short_names); i++)
		if (!strcmp(short_names[i][0], type->name))
			return short_names[i][1];
	return strchr(type->name, '_') + 1;
}

/* Variables are used over and over, but a thread's have to last until it returns. */
const char *block_variable(const struct event *event, unsigned int index)
{
	const struct block *block = event_block(event, index);
	const struct uapi_struct *type = block_type(event, block);
	const char *own = event->threaded ? tmpf("_of_thread%d", event_number(event)) : "";
	struct spot whole = spot_in(event, (int)index, 0, block->size);
	struct leaf leaf = leaf_of(&whole);
	const char *name = shape_name(block->shape);

	if (type && index)
		return variable(tmpf("struct %s", type->name), tmpf("%s%s", name, own),
				MAX(block->size / type->size,
				    block->shape == SHAPE_PLANES ? VIDEO_MAX_PLANES : 0));
	if (type)
		return variable(tmpf("struct %s", type->name),
				tmpf("%s%s", struct_variable(type), own), 0);
	if (leaf.kind == LEAF_BYTES || leaf.kind == LEAF_GAP)
		return variable("__u8",
				block->shape == SHAPE_PAYLOAD ?
					tmpf("%s%u%s", name, index - 1, own) :
					tmpf("%s%s", name, own),
				MAX(block->size, 1));
	if (block->size == sizeof(v4l2_std_id))
		return variable("v4l2_std_id", tmpf("std%s", own), 0);
	return variable(
		"int", tmpf("%s%s", leaf.symbols == &uapi_symbols_buf_type ? "type" : "value", own),
		0);
}

static const char *kind_made_by(const struct event *event)
{
	static const char *const nodes[][2] = { { "subdev", "subdev" },
						{ "media", "media" },
						{ "dma_heap", "heap" },
						{ "/sys/", "attribute" },
						{ "kmsg", "kmsg" } };

	if (event->threaded)
		return "thread";
	if (event->op == OP_MMAP)
		return "map";
	if (event->op == OP_EPOLL_CREATE || event->op == OP_DUP)
		return event->op == OP_DUP ? "copy" : "epoll";
	if (event->op == OP_IOCTL)
		return is_ioctl(event, MEDIA_IOC_REQUEST_ALLOC) ? "request" : "dmabuf";
	for (size_t i = 0; i < ARRAY_SIZE(nodes); i++)
		if (strstr(opened_path(event), nodes[i][0]))
			return nodes[i][1];
	return "fd";
}

const char *made_by(const struct event *event)
{
	const char *kind = kind_made_by(event), *type = event->op == OP_MMAP ? "__u8 *" : "int";

	if (event->threaded)
		type = "struct thread";
	FOR_EACH_EVENT(other)
		if (other != event && other->kept && (other->threaded || is_needed_later(other)) &&
		    !strcmp(kind_made_by(other), kind))
			return slot(type, kind, event_number(event));
	return variable(type, kind, 0);
}

const char *descriptor(const struct event *event, int fd)
{
	const struct event *origin = origin_of(event, fd);

	return origin ? made_by(origin) : tmpf("%d", stand_in_for(fd));
}

const char *path_of(const struct event *open)
{
	char *path = block_bytes(event_block(open, 0), BEFORE);
	const char *kind = kind_made_by(open);
	size_t index = 0;

	if (strcmp(kind, "fd") != 0 && strcmp(kind, "subdev") != 0 && strcmp(kind, "media") != 0)
		return string_literal(path, strlen(path));
	while (index < names.path_count && strcmp(names.paths[index], path) != 0)
		index++;
	if (index == names.path_count)
		*APPEND(names.paths, names.path_count) = path;
	return tmpf("path[%zu]", index);
}

size_t node_paths(char *const **paths)
{
	*paths = names.paths;
	return names.path_count;
}

const char *data_array(const void *bytes, size_t size)
{
	size_t index = 0;

	while (index < names.data_count && (names.data[index].size != size ||
					    memcmp(names.data[index].bytes, bytes, size) != 0))
		index++;
	if (index == names.data_count)
		*APPEND(names.data, names.data_count) = (struct data){ bytes, size };
	return tmpf("bytes%zu", index + 1);
}

void write_compatibility(struct text *text)
{
	if (names.definitions.length)
		text_add(text, "/* For older headers. */\n%s\n", text_get(&names.definitions));
}

void write_variables(struct text *text)
{
	for (const struct variable *each = names.variables;
	     each < names.variables + names.variable_count; each++)
		text_add(text, "static %s%s%s%s;\n", each->type, strchr(each->type, '*') ? "" : " ",
			 each->name, each->count ? tmpf("[%zu]", each->count) : "");
	text_add(text, "\n");
}

void write_data(struct text *text)
{
	for (size_t i = 0; i < names.data_count; i++) {
		text_add(text, "static const __u8 bytes%zu[] = {", i + 1);
		for (size_t at = 0; at < names.data[i].size; at++)
			text_add(text, "%s0x%02x,", at % BYTES_PER_LINE ? " " : "\n\t",
				 names.data[i].bytes[at]);
		text_add(text, "\n};\n\n");
	}
}
