/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The uAPI as data. generate.py derives the tables from the headers, ioctls.txt and symbols.txt:
 * uapi_NAME for each struct NAME, uapi_symbols_GROUP for each group, and uapi_ioctls[].
 */
#ifndef HARNESS_UAPI_UAPI_H
#define HARNESS_UAPI_UAPI_H

#include "harness/base/text.h"
#include "harness/uapi/headers.h"

/* What output fields hold before a call, so that one which the driver leaves alone stands out. */
#define POISON 0xa5
#define POISON32 0xa5a5a5a5U

struct uapi_symbol {
	const char *name;
	__u64 value;
};

/* The names for one kind of value. */
struct uapi_symbols {
	enum {
		SYMBOLS_ENUM,
		SYMBOLS_FLAGS,
		SYMBOLS_FOURCC
	} style;
	const struct uapi_symbol *items;
	size_t count;
};

/* The members of a union that is declared in place are fields of its parent: "fmt.pix". */
struct uapi_field {
	const char *name;
	const struct uapi_struct *type;
	const struct uapi_symbols *symbols;
	__u16 offset;
	/* Of one element. */
	__u16 size;
	/* 0 unless it is an array. */
	__u16 count;
	enum {
		FIELD_UNSIGNED,
		FIELD_SIGNED,
		FIELD_CHAR,
		FIELD_POINTER,
		FIELD_STRUCT
	} kind : 8;
	/* 0 outside a union, 1 for a union's first member, and so on. */
	__u8 alternative;
};

struct uapi_struct {
	const char *name;
	size_t size;
	const struct uapi_field *fields;
	size_t count;
};

struct uapi_span {
	__u16 offset;
	__u16 size;
};

struct uapi_ioctl {
	const char *name;
	unsigned int cmd;
	/* Whether it may change the device, so that a restore is due. */
	bool changes;
	/* Its argument, as one field without a name. The size is 0 if it takes none. */
	struct uapi_field argument;
	/* What only the driver fills in. Ends with a size of 0. */
	const struct uapi_span *outputs;
};

#include "uapi_tables.h"

/* NULL if the headers do not have it. */
const struct uapi_ioctl *uapi_ioctl(unsigned int cmd);
const struct uapi_field *uapi_field(const struct uapi_struct *type, const char *name);

/* Element @index of an integer or pointer @field, in the struct at @base. */
__u64 uapi_read(const struct uapi_field *field, const void *base, size_t index);

/* False for the members of a union that are not in use in the struct at @base. */
bool uapi_in_use(const struct uapi_struct *type, const struct uapi_field *field, const void *base);

/* Whether @value has a name or, for flags, each of its bits has. */
bool uapi_is_known(const struct uapi_symbols *symbols, __u64 value);
#define IS_KNOWN(group, value) uapi_is_known(&uapi_symbols_##group, value)

/* The rest return tmpf() strings. */

const char *ioctl_name(unsigned int cmd);

/* The name for the most bits of @value, such as PAL before PAL_B. NULL if none fits. */
const struct uapi_symbol *uapi_widest_flag(const struct uapi_symbols *symbols, __u64 value);

/* SYMBOL(field, 1) is "NONE". The groups are in symbols.txt. */
const char *uapi_symbol(const struct uapi_symbols *symbols, __u64 value);
#define SYMBOL(group, value) uapi_symbol(&uapi_symbols_##group, value)

/* SHOW(v4l2_rect, &r) is "(0,0)/640x480". Other structs show the fields that are not zero. */
const char *uapi_show(const struct uapi_struct *type, const void *value);
#define SHOW(name, pointer) uapi_show(&uapi_##name, AS_STRUCT(name, pointer))

/* "width: expected 640, got 320; ...", or NULL if no field in use differs. */
const char *uapi_difference(const struct uapi_struct *type, const void *expected, const void *got);
#define DIFFERENCE(name, expected, got) \
	uapi_difference(&uapi_##name, AS_STRUCT(name, expected), AS_STRUCT(name, got))

/* @value with the fields that are not zero in it or in @other, which may be NULL. */
const char *uapi_show_field(const struct uapi_field *field, const void *value, const void *other);

/* @pointer, which does not compile unless it points to a struct @name. */
#define AS_STRUCT(name, pointer) (1 ? (pointer) : (const struct name *)0)

#endif
