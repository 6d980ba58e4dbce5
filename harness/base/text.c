// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/tmp_aside.h"

/* It follows from the length, so it need not be stored. Most texts never outgrow the first. */
static size_t capacity_for(size_t length)
{
	size_t capacity = 128;

	while (capacity <= length)
		capacity *= 2;
	return capacity;
}

static void add_bytes(struct text *text, const void *bytes, size_t size)
{
	size_t length = text->length + size;

	if (!text->data || length >= capacity_for(text->length)) {
		char *larger =
			memcpy(zalloc(capacity_for(length), 1), text_get(text), text->length);

		free(text->data);
		text->data = larger;
	}
	memcpy(text->data + text->length, bytes, size);
	text->data[length] = '\0';
	text->length = length;
}

void text_vadd(struct text *text, const char *fmt, va_list args)
{
	char brief[256], *piece;
	va_list again;
	int length;

	va_copy(again, args);
	length = vsnprintf(brief, sizeof(brief), fmt, args);
	if (length >= 0 && (size_t)length < sizeof(brief)) {
		add_bytes(text, brief, length);
	} else if (vasprintf(&piece, fmt, again) == length && length > 0) {
		add_bytes(text, piece, length);
		free(piece);
	}
	va_end(again);
}

void text_add(struct text *text, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	text_vadd(text, fmt, args);
	va_end(args);
}

const char *text_get(const struct text *text)
{
	return text->data ? text->data : "";
}

void text_free(struct text *text)
{
	free(text->data);
	*text = (struct text){ 0 };
}

/* Control codes, line separators, and what XML 1.0 cannot carry. */
static bool is_unprintable(uint32_t code)
{
	return code < 0x20 || (code >= 0x7f && code < 0xa0) || code == 0x2028 || code == 0x2029 ||
	       (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff ||
	       code > 0x10ffff;
}

/* The length of the printable UTF-8 character at @bytes, or 0 if there is none. */
static size_t printable_length(const uint8_t *bytes, size_t size)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t length = 0;
	uint32_t code;

	while (length < 5 && (bytes[0] & (0x80 >> length)))
		length++;
	if (!length)
		return !is_unprintable(bytes[0]);
	if (length == 1 || length > 4 || length > size)
		return 0;

	code = bytes[0] & (0x7f >> length);
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (bytes[i] & 0x3f);
	}
	return code < least[length] || is_unprintable(code) ? 0 : length;
}

void text_add_clean(struct text *text, const void *bytes, size_t size)
{
	const uint8_t *at = bytes, *end = at + strnlen(bytes, size);

	while (at < end) {
		const uint8_t *start = at;
		size_t length;

		while (at < end && (length = printable_length(at, end - at)))
			at += length;
		add_bytes(text, start, at - start);
		if (at < end)
			text_add(text, "\\x%02x", *at++);
	}
}

void clean_copy(char *to, size_t to_size, const void *bytes, size_t size)
{
	struct text text = { 0 };
	const char *clean;
	size_t length;

	text_add_clean(&text, bytes, size);
	clean = text_get(&text);
	length = MIN(text.length, to_size - 1);
	while (length && (clean[length] & 0xc0) == 0x80)
		length--;
	memcpy(to, clean, length);
	to[length] = '\0';
	text_free(&text);
}

void slug_copy(char *to, size_t to_size, const char *name)
{
	size_t length = 0;
	bool gap = false;

	for (; *name; name++) {
		char c = (char)(*name >= 'A' && *name <= 'Z' ? *name - 'A' + 'a' : *name);

		if ((c < 'a' || c > 'z') && (c < '0' || c > '9')) {
			gap = length > 0;
			continue;
		}
		if (length + gap + 1 >= to_size)
			break;
		if (gap)
			to[length++] = '-';
		to[length++] = c;
		gap = false;
	}
	to[length] = '\0';
}

static __thread bool is_aside;

void tmp_set_aside(bool aside)
{
	is_aside = aside;
}

const char *tmp_take(struct text *text)
{
	static struct text rings[2][32];
	static unsigned int next[2];
	struct text *slot = &rings[is_aside][next[is_aside]++ % ARRAY_SIZE(rings[0])];

	text_free(slot);
	*slot = *text;
	*text = (struct text){ 0 };
	return text_get(slot);
}

const char *tmpf(const char *fmt, ...)
{
	struct text text = { 0 };
	va_list args;

	va_start(args, fmt);
	text_vadd(&text, fmt, args);
	va_end(args);
	return tmp_take(&text);
}

const char *tmp_clean(const void *bytes, size_t size)
{
	struct text text = { 0 };

	text_add_clean(&text, bytes, size);
	return tmp_take(&text);
}

const char *next_line(const char **rest)
{
	const char *line = *rest;
	size_t length = strcspn(line, "\n");

	if (!*line)
		return NULL;
	*rest += length + (line[length] == '\n');
	return tmpf("%.*s", (int)length, line);
}

const char *errno_name(int err)
{
	/* strerrorname_np() would do, but only glibc has it. */
#define NAME(code) [code] = #code
	static const char *const names[] = {
		[0] = "success", NAME(E2BIG),	   NAME(EACCES),    NAME(EAGAIN),    NAME(EBADF),
		NAME(EBADR),	 NAME(EBUSY),	   NAME(EDOM),	    NAME(EEXIST),    NAME(EFAULT),
		NAME(EINTR),	 NAME(EINVAL),	   NAME(EIO),	    NAME(EILSEQ),    NAME(EMLINK),
		NAME(ENOBUFS),	 NAME(ENODATA),	   NAME(ENODEV),    NAME(ENOENT),    NAME(ENOLCK),
		NAME(ENOLINK),	 NAME(ENOMEM),	   NAME(ENOSPC),    NAME(ENOSYS),    NAME(ENOTTY),
		NAME(ENXIO),	 NAME(EOPNOTSUPP), NAME(EOVERFLOW), NAME(EPERM),     NAME(EPIPE),
		NAME(EPROTO),	 NAME(ERANGE),	   NAME(EREMOTEIO), NAME(ETIMEDOUT), NAME(EXDEV),
	};
#undef NAME

	if ((size_t)err < ARRAY_SIZE(names) && names[err])
		return names[err];
	return tmpf("errno %d", err);
}
