// SPDX-License-Identifier: GPL-2.0-only
/* The uAPI's structs as text, and the differences between two of them. */
#include <string.h>

#include "harness/uapi/uapi.h"

/* The most elements of an array, and the most differences, that a message lists. */
#define MAX_LISTED 4

static size_t elements(const struct uapi_field *field)
{
	return field->count ? field->count : 1;
}

static const char *element(const struct uapi_field *field, const void *base, size_t index)
{
	return base ? (const char *)base + field->offset + index * field->size : NULL;
}

static bool is_zero(const void *memory, size_t size)
{
	return !memory || all_bytes_are(memory, size, 0);
}

/* Structs that read best as one value. */
static bool add_compact(struct text *text, const struct uapi_struct *type, const void *value)
{
	struct v4l2_fract fraction;
	struct v4l2_rect rect;

	if (type == &uapi_v4l2_fract) {
		memcpy(&fraction, value, sizeof(fraction));
		text_add(text, "%u/%u", fraction.numerator, fraction.denominator);
	} else if (type == &uapi_v4l2_rect) {
		memcpy(&rect, value, sizeof(rect));
		text_add(text, "(%d,%d)/%ux%u", rect.left, rect.top, rect.width, rect.height);
	} else {
		return false;
	}
	return true;
}

static bool is_nested(const struct uapi_field *field)
{
	return field->type && field->type != &uapi_v4l2_fract && field->type != &uapi_v4l2_rect;
}

static void add_fields(struct text *text, const struct uapi_struct *type, const void *value,
		       const void *other);

static void add_element(struct text *text, const struct uapi_field *field, const void *base,
			const void *other, size_t index)
{
	const char *value = element(field, base, index);

	if (field->size > 1 && all_bytes_are(value, field->size, POISON)) {
		text_add(text, "<unset>");
	} else if (is_nested(field)) {
		text_add(text, "{");
		add_fields(text, field->type, value, element(field, other, index));
		text_add(text, "}");
	} else if (!add_compact(text, field->type, value)) {
		unsigned long long number = uapi_read(field, base, index);

		if (field->symbols)
			text_add(text, "%s", uapi_symbol(field->symbols, number));
		else if (field->kind == FIELD_POINTER)
			text_add(text, number ? "<pointer>" : "NULL");
		else
			text_add(text, field->kind == FIELD_SIGNED ? "%lld" : "%llu", number);
	}
}

static void add_value(struct text *text, const struct uapi_field *field, const void *base,
		      const void *other)
{
	const char *value = element(field, base, 0);
	size_t used = field->count;

	if (!field->count) {
		add_element(text, field, base, other, 0);
	} else if (all_bytes_are(value, used * field->size, POISON)) {
		text_add(text, "<unset>");
	} else if (field->kind == FIELD_CHAR) {
		text_add(text, "\"%s\"", tmp_clean(value, used));
	} else {
		while (used > 1 && is_zero(element(field, base, used - 1), field->size))
			used--;
		for (size_t i = 0; i < MIN(used, MAX_LISTED); i++) {
			text_add(text, i ? " " : "[");
			add_element(text, field, base, other, i);
		}
		text_add(text, used > MAX_LISTED ? " ...]" : "]");
	}
}

/* Zero is worth showing where it is a name, an index or a request. */
static bool zero_matters(const struct uapi_field *field)
{
	static const char *const names[] = { "index", "pad", "which", "target", "value" };

	FOR_EACH(name, names)
		if (!strcmp(field->name, *name))
			return true;
	return false;
}

static void add_fields(struct text *text, const struct uapi_struct *type, const void *value,
		       const void *other)
{
	for (const struct uapi_field *field = type->fields; field < type->fields + type->count;
	     field++) {
		size_t size = elements(field) * field->size;

		if (!uapi_in_use(type, field, value) ||
		    (is_zero(element(field, value, 0), size) &&
		     is_zero(element(field, other, 0), size) && !zero_matters(field)))
			continue;
		/* "readbuffers" says as much as "parm.capture={readbuffers}". */
		if (field->alternative && is_nested(field)) {
			add_fields(text, field->type, element(field, value, 0),
				   element(field, other, 0));
			continue;
		}
		text_add(text, "%s%s=", text->data[text->length - 1] == '{' ? "" : " ",
			 field->name);
		add_value(text, field, value, other);
	}
}

const char *uapi_show_field(const struct uapi_field *field, const void *value, const void *other)
{
	struct text text = { 0 };

	add_value(&text, field, value, other);
	return tmp_take(&text);
}

static struct uapi_field whole(const struct uapi_struct *type)
{
	return (struct uapi_field){
		.name = "", .type = type, .size = type->size, .kind = FIELD_STRUCT
	};
}

const char *uapi_show(const struct uapi_struct *type, const void *value)
{
	struct uapi_field field = whole(type);

	return uapi_show_field(&field, value, NULL);
}

struct comparison {
	struct text text;
	unsigned int differences;
};

static void add_difference(struct comparison *result, const char *path,
			   const struct uapi_field *field, const void *expected, const void *got)
{
	if (++result->differences > MAX_LISTED)
		return;
	text_add(&result->text, "%s%s%sexpected ", result->text.length ? "; " : "", path,
		 *path ? " " : "");
	add_value(&result->text, field, expected, NULL);
	text_add(&result->text, ", got ");
	add_value(&result->text, field, got, NULL);
}

static void compare_field(struct comparison *result, const char *path,
			  const struct uapi_field *field, const void *expected, const void *got)
{
	const char *a = element(field, expected, 0), *b = element(field, got, 0);

	if (!memcmp(a, b, elements(field) * field->size))
		return;
	if (field->kind == FIELD_CHAR) {
		if (strncmp(a, b, field->count) != 0)
			add_difference(result, path, field, expected, got);
	} else if (field->count) {
		struct uapi_field one = *field;

		one.count = 0;
		for (size_t i = 0; i < field->count; i++, one.offset += one.size) {
			struct text inner = { 0 };

			text_add(&inner, "%s[%zu]", path, i);
			compare_field(result, text_get(&inner), &one, expected, got);
			text_free(&inner);
		}
	} else if (is_nested(field)) {
		for (size_t i = 0; i < field->type->count; i++) {
			const struct uapi_field *member = &field->type->fields[i];
			struct text inner = { 0 };

			text_add(&inner, "%s", path);
			if (!member->alternative || !is_nested(member))
				text_add(&inner, "%s%s", *path ? "." : "", member->name);
			if (uapi_in_use(field->type, member, a))
				compare_field(result, text_get(&inner), member, a, b);
			text_free(&inner);
		}
	} else {
		add_difference(result, path, field, expected, got);
	}
}

const char *uapi_difference(const struct uapi_struct *type, const void *expected, const void *got)
{
	struct uapi_field field = whole(type);
	struct comparison result = { 0 };

	compare_field(&result, "", &field, expected, got);
	if (result.differences > MAX_LISTED)
		text_add(&result.text, "; and %u more", result.differences - MAX_LISTED);
	return result.differences ? tmp_take(&result.text) : NULL;
}
