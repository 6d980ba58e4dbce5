// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/textfile.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/runner/status.h"

#define NOT_TEXT 0x7f
#define BYTE_ORDER_MARK 0xfeff

struct encoding {
	size_t width;
	bool big_endian;
};

static uint32_t unit_at(const uint8_t *bytes, struct encoding encoding)
{
	uint32_t unit = 0;

	for (size_t i = 0; i < encoding.width; i++)
		unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.width - 1 - i];
	return unit;
}

/* Without a mark, a file starts with an ASCII character, whose zero bytes tell as much. */
static struct encoding detect(const uint8_t *bytes, size_t size)
{
	static const struct encoding wide[] = {
		{ 4, false }, { 4, true }, { 2, false }, { 2, true }
	};

	FOR_EACH(encoding, wide) {
		uint32_t first = size < encoding->width ? 0 : unit_at(bytes, *encoding);

		if (first == BYTE_ORDER_MARK || (first && first < 0x80))
			return *encoding;
	}
	return (struct encoding){ .width = 1 };
}

static char *put_utf8(char *to, uint32_t code)
{
	int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	*to++ = (char)(more ? (0xff80 >> more) | code >> 6 * more : code);
	while (more--)
		*to++ = (char)(0x80 | (code >> 6 * more & 0x3f));
	return to;
}

static char *to_utf8(const uint8_t *bytes, size_t size)
{
	struct encoding encoding = detect(bytes, size);
	char *text = zalloc(2 * size + 2, 1), *to = text;
	size_t at;

	for (at = 0; at + encoding.width <= size; at += encoding.width) {
		uint32_t code = unit_at(bytes + at, encoding);

		if (encoding.width == 2 && (code & 0xfc00) == 0xd800 && at + 4 <= size &&
		    (unit_at(bytes + at + 2, encoding) & 0xfc00) == 0xdc00) {
			at += 2;
			code = 0x10000 + ((code & 0x3ff) << 10) +
			       (unit_at(bytes + at, encoding) & 0x3ff);
		}
		if (!code || code > 0x10ffff)
			*to++ = NOT_TEXT;
		else if (encoding.width == 1)
			*to++ = (char)code;
		else
			to = put_utf8(to, code);
	}
	if (at < size)
		*to = NOT_TEXT;
	return text;
}

/* Copies the character at *@from in its plain form, which is never longer. */
static void copy_plain(char **to, const char **from)
{
	static const struct {
		const char *from;
		char to;
	} forms[] = {
		{ "\r\r\n", '\n' }, { "\r\n", '\n' }, { "\r", '\n' },	 { "\t", ' ' },
		{ "\f", ' ' },	    { "\x1a", ' ' },  { "\u00a0", ' ' }, { "\u202f", ' ' },
		{ "\u3000", ' ' },  { "\u200b", 0 },  { "\ufeff", 0 },
	};

	FOR_EACH(form, forms) {
		if (**from == form->from[0] && !strncmp(*from, form->from, strlen(form->from))) {
			*from += strlen(form->from);
			if (form->to)
				*(*to)++ = form->to;
			return;
		}
	}
	*(*to)++ = *(*from)++;
}

char *textfile_decode(const uint8_t *bytes, size_t size)
{
	char *text = to_utf8(bytes, size), *to = text;
	const char *from = text;

	while (*from)
		copy_plain(&to, &from);
	*to = '\0';
	return text;
}

char *textfile_read(const char *path, struct text *problem)
{
	uint8_t *bytes = zalloc(TEXTFILE_MAX_SIZE + 1, 1);
	FILE *file = fopen(path, "re");
	size_t size = file ? fread(bytes, 1, TEXTFILE_MAX_SIZE + 1, file) : 0;
	char *text = NULL;

	if (!file || ferror(file))
		refuse(problem, "cannot read %s: %s. Check the path.", printable(path),
		       strerror(errno));
	else if (size > TEXTFILE_MAX_SIZE)
		refuse(problem,
		       "%s is larger than the limit of %d MiB. Check the path, or split it.",
		       printable(path), TEXTFILE_MAX_SIZE >> 20);
	else
		text = textfile_decode(bytes, size);
	if (file)
		fclose(file);
	free(bytes);
	return text;
}

char *tidy_spaces(char *text, bool squeeze)
{
	char *start = text + strspn(text, " "), *to = start;

	for (const char *from = start; *from; from++)
		if (!squeeze || from[0] != ' ' || from[1] != ' ')
			*to++ = *from;
	while (to > start && to[-1] == ' ')
		to--;
	*to = '\0';
	return start;
}

char *take_word(char **rest)
{
	char *word = *rest + strspn(*rest, " ");

	*rest = word + strcspn(word, " ");
	if (**rest)
		*(*rest)++ = '\0';
	return word;
}

const char *excerpt(const char *word)
{
	char start[81];

	clean_copy(start, sizeof(start), word, strlen(word));
	return tmpf("%s", start);
}

char *without_comment(char *text)
{
	char *comment = *text == '#' ? text : strstr(text, " #");

	if (comment)
		*comment = '\0';
	return tidy_spaces(text, false);
}
