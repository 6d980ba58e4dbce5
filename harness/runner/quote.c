// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/quote.h"

#include <string.h>

#include "harness/runner/status.h"

static bool is_plain_ascii(const char *string)
{
	for (; *string; string++)
		if ((unsigned char)*string < ' ' || (unsigned char)*string > '~')
			return false;
	return true;
}

/* Writes @string as clean text, with each character of @special replaced by its @escapes entry. */
static void put_escaped(FILE *file, const char *string, const char *special,
			const char *const escapes[])
{
	struct text clean = { 0 };

	if (!is_plain_ascii(string)) {
		text_add_clean(&clean, string, strlen(string));
		string = text_get(&clean);
	}
	while (*string) {
		size_t length = strcspn(string, special);

		fwrite(string, 1, length, file);
		string += length;
		if (*string)
			fputs(escapes[strchr(special, *string++) - special], file);
	}
	text_free(&clean);
}

void put_json(FILE *file, const char *string)
{
	if (!string) {
		fputs("null", file);
		return;
	}
	fputc('"', file);
	put_escaped(file, string, "\"\\", (const char *[]){ "\\\"", "\\\\" });
	fputc('"', file);
}

void put_json_member(FILE *file, const char *key, const char *string)
{
	fprintf(file, ",\"%s\":", key);
	put_json(file, string);
}

void put_xml(FILE *file, const char *string)
{
	put_escaped(file, string, "<>&\"", (const char *[]){ "&lt;", "&gt;", "&amp;", "&quot;" });
}

void put_tap(FILE *file, const char *string)
{
	put_escaped(file, string, "#", (const char *[]){ "\\x23" });
}

void put_lava(FILE *file, const char *string)
{
	put_escaped(file, string, strstr(string, "<LAVA_") ? "<" : "", (const char *[]){ "\\x3c" });
}

const char *shell_word(const char *string)
{
	static const char safe[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
				   "0123456789_-+.,/:@";
	struct text word = { 0 };
	bool clean;

	if (*string && !string[strspn(string, safe)])
		return tmpf("%s", string);

	/* Only $'...' can spell a newline or a stray byte in one line of text. */
	clean = !strcmp(printable(string), string);
	text_add(&word, clean ? "'" : "$'");
	for (; *string; string++) {
		if (clean && *string == '\'')
			text_add(&word, "'\\''");
		else if (clean || strchr(safe, *string))
			text_add(&word, "%c", *string);
		else
			text_add(&word, "\\%03o", (unsigned char)*string);
	}
	text_add(&word, "'");
	return tmp_take(&word);
}
