// SPDX-License-Identifier: GPL-2.0-only
/* Numbers, strings and whole arguments as C. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "harness/reproduce/program/writer.h"
#include "harness/uapi/constants.h"

#define CONTROL_NEXT (V4L2_CTRL_FLAG_NEXT_CTRL | V4L2_CTRL_FLAG_NEXT_COMPOUND)
#define LARGEST_DECIMAL 0xffffff
/* Bytes that repeat for so long get a statement of their own. */
#define LONG_RUN 64
#define LONGEST_PERIOD 16384
#define SHORT_DATA 16
/* With so many fields poisoned, the whole struct is, and the rest are assigned. */
#define MOSTLY_POISON 3

static const char *plain_number(__u64 value)
{
	return tmpf(value > LARGEST_DECIMAL ? "%#llx" : "%llu", (unsigned long long)value);
}

static const char *use(const struct uapi_symbols *symbols, const struct uapi_symbol *item)
{
	const char *name = item->name;

	for (const struct uapi_constants *each = uapi_constants; each->symbols; each++)
		if (each->symbols == symbols)
			name = each->names[item - symbols->items];
	note_constant(name, item->value);
	return name;
}

static const char *flags(const struct uapi_symbols *symbols, __u64 value)
{
	struct text text = { 0 };

	while (value) {
		const struct uapi_symbol *widest = uapi_widest_flag(symbols, value);

		text_add(&text, "%s%s", text.length ? " | " : "",
			 widest ? use(symbols, widest) : tmpf("%#llx", (unsigned long long)value));
		value &= widest ? ~widest->value : 0;
	}
	return text.length ? tmp_take(&text) : "0";
}

const char *constant(const struct uapi_symbols *symbols, __u64 value)
{
	if (symbols->style == SYMBOLS_FLAGS)
		return value == UINT32_MAX ? plain_number(value) : flags(symbols, value);
	for (size_t i = 0; i < symbols->count; i++)
		if (symbols->items[i].value == value)
			return use(symbols, &symbols->items[i]);
	if (symbols == &uapi_symbols_control && value & CONTROL_NEXT && value != UINT32_MAX)
		return tmpf("%s%s%s", constant(symbols, value & ~CONTROL_NEXT),
			    value & V4L2_CTRL_FLAG_NEXT_CTRL ? " | V4L2_CTRL_FLAG_NEXT_CTRL" : "",
			    value & V4L2_CTRL_FLAG_NEXT_COMPOUND ?
				    " | V4L2_CTRL_FLAG_NEXT_COMPOUND" :
				    "");
	return symbols == &uapi_symbols_control ? tmpf("%#llx", (unsigned long long)value) :
						  plain_number(value);
}

const char *number(const struct leaf *leaf, __u64 value)
{
	int spare = 64 - 8 * (int)leaf->size;
	long long with_sign = (long long)(value << spare) >> spare;

	if (value == POISON32)
		return leaf->kind == LEAF_SIGNED && spare ? "(__s32)0xa5a5a5a5" : "0xa5a5a5a5";
	if (leaf->symbols && (leaf->kind != LEAF_SIGNED || with_sign >= 0))
		return constant(leaf->symbols, value);
	if (leaf->kind == LEAF_SIGNED && with_sign == INT64_MIN)
		return "INT64_MIN";
	if (leaf->kind == LEAF_SIGNED && with_sign < 0)
		return tmpf("%lld", with_sign);
	return value > LARGEST_DECIMAL ? plain_number(value) : tmpf(COUNTER, (long long)value);
}

/* Octal, as a hexadecimal escape would swallow the digits after it. '?' could begin a trigraph. */
const char *string_literal(const void *bytes, size_t size)
{
	struct text text = { 0 };

	text_add(&text, "\"");
	for (const __u8 *at = bytes; at < (const __u8 *)bytes + size; at++)
		if (*at == '"' || *at == '\\' || *at == '?')
			text_add(&text, "\\%c", *at);
		else
			text_add(&text, *at < 0x80 && isprint(*at) ? "%c" : "\\%03o", *at);
	text_add(&text, "\"");
	return tmp_take(&text);
}

const char *field_of(const char *variable, const struct leaf *leaf)
{
	if (leaf->recent)
		return tmpf("FIELD_AT(%s, %u /* %s */)", variable, leaf->offset, leaf_name(leaf));
	return tmpf("%s%s", variable, leaf->path);
}

const char *address_in(const char *variable, const struct block *block, const struct leaf *leaf,
		       __u32 offset)
{
	const char *start = leaf_is_number(leaf) || leaf->kind >= LEAF_POINTER ? "&" : "";

	if (!leaf->path[0] && leaf->kind == LEAF_BYTES)
		return offset ? tmpf("%s + %u", variable, offset) : variable;
	if (!leaf->recent && leaf->kind != LEAF_GAP && offset == leaf->offset)
		return tmpf("%s%s%s", start, variable, leaf->path);
	return tmpf("(__u8 *)%s%s + %u%s", block->shape == SHAPE_ARGUMENT ? "&" : "", variable,
		    offset, leaf->path[0] ? tmpf(" /* %s */", leaf_name(leaf)) : "");
}

static size_t run_length(const __u8 *bytes, size_t size, size_t period)
{
	size_t length = MIN(period, size);

	while (length < size && bytes[length] == bytes[length - period])
		length++;
	return length;
}

/* The shortest period with which these bytes begin to repeat, as the lines of a picture do; or 0. */
static size_t find_period(const __u8 *bytes, size_t size)
{
	for (size_t period = 2; period <= MIN(size / 4, LONGEST_PERIOD); period++)
		if (run_length(bytes, size, period) >= MAX(4 * period, size / 2))
			return period;
	return 0;
}

static void write_literal(struct text *text, const char *to, const __u8 *bytes, size_t size)
{
	bool is_text = true;

	for (size_t i = 0; i < size; i++)
		is_text &= bytes[i] < 0x80 && (isprint(bytes[i]) || (!bytes[i] && i + 1 == size));
	text_add(text, "memcpy(%s, %s, %zu);\n", to,
		 is_text || size <= SHORT_DATA ? string_literal(bytes, size) :
						 data_array(bytes, size),
		 size);
}

void write_bytes(struct text *text, const char *address, const void *data, size_t size)
{
	char *base = copy_string(address);
	const __u8 *bytes = data;

	for (size_t at = 0, length; at < size; at += length) {
		const char *to = at ? tmpf("(__u8 *)%s + %zu", base, at) : base;
		size_t left = size - at, period = at ? 0 : find_period(bytes, size);

		length = run_length(bytes + at, left, 1);
		if (length == left || (length >= LONG_RUN && (!period || length >= size / 2))) {
			text_add(text, "memset(%s, %s, %zu);\n", to,
				 bytes[at] == POISON ? "POISON" : tmpf("%#x", bytes[at]), length);
		} else if (period && size >= LONG_RUN) {
			length = run_length(bytes, size, period);
			write_bytes(text, base, bytes, period);
			text_add(text, "repeat(%s, %zu, %zu);\n", base, period, length);
		} else {
			while (length < left &&
			       run_length(bytes + at + length, MIN(left - length, LONG_RUN), 1) <
				       LONG_RUN)
				length++;
			write_literal(text, to, bytes + at, length);
		}
	}
	free(base);
}

static const char *pointer_to(const struct event *event, const struct block *block)
{
	const char *name;

	if (!block || block->access == ACCESS_NULL)
		return "NULL";
	if (block->access == ACCESS_NONE)
		return "bad_pointer()";
	name = block_variable(event, block - event_block(event, 0));
	if (block->shape == SHAPE_ARGUMENT && (event_ioctl(event) && block->size))
		name = tmpf("&%s", name);
	return block->access == ACCESS_READ ? tmpf("read_only(%s, %u)", name, block->size) : name;
}

/* NULL for a leaf that an initializer cannot hold. */
static const char *initial_value(const struct event *event, unsigned int index,
				 const struct leaf *leaf)
{
	const struct block *block = event_block(event, index);
	const __u8 *bytes = (__u8 *)block_bytes(block, BEFORE) + leaf->offset;
	const struct uapi_struct *type = block_type(event, block);
	__u64 value = load_number(bytes, leaf->size);
	const struct event *region;

	if (event->requeues && !index && !strcmp(leaf->path, ".index"))
		return is_output_call(event) ? "sent" : "captured";
	if (leaf->size > 1 && all_bytes_are(bytes, leaf->size, POISON))
		return NULL;
	switch (leaf->kind) {
	case LEAF_POINTER:
		return tmpf("%s%s",
			    type == &uapi_media_v2_topology || type == &uapi_v4l2_subdev_routing ?
				    "(uintptr_t)" :
				    "",
			    pointer_to(event, block_behind(event, index, leaf->offset)));
	case LEAF_DESCRIPTOR:
		return descriptor(event, (int)value);
	case LEAF_USERPTR:
		region = region_of(event, value);
		if (region && value != (__u64)region->recorded.result)
			return tmpf("(uintptr_t)%s + %llu", made_by(region),
				    value - region->recorded.result);
		return region ? tmpf("(uintptr_t)%s", made_by(region)) : plain_number(value);
	default:
		return leaf_is_number(leaf) ? number(leaf, value) : NULL;
	}
}

/* Zero is worth spelling out where it is a name, an index or a request. */
static bool is_worth_naming(const struct leaf *leaf, const __u8 *bytes, const struct event *event)
{
	static const char *const names[] = { ".index",	".pad",	  ".which",
					     ".target", ".count", ".value" };

	FOR_EACH(name, names)
		if (!strcmp(leaf->path, *name) && !leaf->recent && !is_ioctl(event, VIDIOC_DQBUF) &&
		    strncmp(event_name(event), "VIDIOC_G_C", strlen("VIDIOC_G_C")) != 0)
			return true;
	return !all_bytes_are(bytes + leaf->offset, leaf->size, 0);
}

/* One struct, which is the block or an element of it. */
static void write_struct(struct text *text, const struct event *event, unsigned int index,
			 struct leaves leaves)
{
	const struct block *block = event_block(event, index);
	const char *name = block_variable(event, index);
	const __u8 *bytes = block_bytes(block, BEFORE);
	struct text fields = { 0 }, rest = { 0 };
	size_t element = leaves.items->offset / block_type(event, block)->size;
	unsigned int poisoned = 0;
	bool spoilt;

	FOR_EACH_LEAF(leaf, leaves)
		poisoned +=
			leaf->size > 1 && all_bytes_are(bytes + leaf->offset, leaf->size, POISON);
	spoilt = poisoned >= MOSTLY_POISON;
	FOR_EACH_LEAF(leaf, leaves) {
		const char *value;

		if (spoilt ? all_bytes_are(bytes + leaf->offset, leaf->size, POISON) :
			     !is_worth_naming(leaf, bytes, event))
			continue;
		value = initial_value(event, index, leaf);
		if (value && !spoilt && !leaf->recent)
			text_add(&fields, "\t%s = %s,\n", strchr(leaf->path, '.'), value);
		else if (value)
			text_add(&rest, "%s = %s;\n", field_of(name, leaf), value);
		else
			write_bytes(&rest, address_in(name, block, leaf, leaf->offset),
				    bytes + leaf->offset, leaf->size);
	}
	name = index ? tmpf("%s[" COUNTER "]", name, (long long)element) : name;
	if (fields.length)
		text_add(text, "%s = (struct %s){\n%s};\n", name, block_type(event, block)->name,
			 fields.data);
	else
		text_add(text, "memset(&%s, %s, sizeof(%s));\n", name, spoilt ? "POISON" : "0",
			 name);
	text_add(text, "%s", text_get(&rest));
	text_free(&fields);
	text_free(&rest);
}

static void write_block(struct text *text, const struct event *event, unsigned int index)
{
	const struct block *block = event_block(event, index);
	const struct uapi_struct *type = block_type(event, block);
	const char *name = block_variable(event, index), *value;
	const __u8 *bytes = block_bytes(block, BEFORE);
	struct leaves leaves = leaves_of(event, index, BEFORE);

	if (!type && leaves.items->kind != LEAF_BYTES) {
		value = initial_value(event, index, leaves.items);
		if (value)
			text_add(text, "%s = %s;\n", name, value);
		else
			text_add(text, "memset(&%s, POISON, sizeof(%s));\n", name, name);
	} else if (!type || (index && all_bytes_are(bytes, block->size, bytes[0]))) {
		write_bytes(text, name, bytes, block->size);
	} else {
		for (size_t first = 0, end = 0; first < leaves.count; first = end) {
			while (end < leaves.count &&
			       leaves.items[end].offset / type->size ==
				       leaves.items[first].offset / type->size)
				end++;
			write_struct(text, event, index,
				     (struct leaves){ leaves.items + first, end - first });
		}
	}
	free(leaves.items);
}

const char *write_blocks(struct text *text, const struct event *event)
{
	for (unsigned int i = event->block_count; i--;)
		if (event_block(event, i)->access >= ACCESS_READ && event_block(event, i)->size)
			write_block(text, event, i);
	return pointer_to(event, event_block(event, 0));
}
