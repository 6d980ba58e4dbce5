// SPDX-License-Identifier: GPL-2.0-only
/* Text on its way in, from a file, and on its way out, into each syntax. */
#include <stdlib.h>

#include "harness/base/tests/unit.h"
#include "harness/runner/quote.h"
#include "harness/runner/textfile.h"

#define HOSTILE "<a&\"b\\> #\n\xff\xc3\xa9"

static const char *take(char *string)
{
	const char *copy = tmpf("%s", string);

	free(string);
	return copy;
}

static const char *written(void (*put)(FILE *, const char *), const char *string)
{
	size_t size;
	char *data;
	FILE *file = open_memstream(&data, &size);

	put(file, string);
	fclose(file);
	return take(data);
}

#define DECODED(literal) take(textfile_decode((const uint8_t *)(literal), sizeof(literal) - 1))

START_TEST(each_syntax_is_escaped)
{
	ck_assert_str_eq(written(put_json, HOSTILE), "\"<a&\\\"b\\\\> #\\\\x0a\\\\xff\xc3\xa9\"");
	ck_assert_str_eq(written(put_json, NULL), "null");
	ck_assert_str_eq(written(put_xml, HOSTILE), "&lt;a&amp;&quot;b\\&gt; #\\x0a\\xff\xc3\xa9");
	ck_assert_str_eq(written(put_tap, HOSTILE), "<a&\"b\\> \\x23\\x0a\\xff\xc3\xa9");
}

START_TEST(a_shell_word_is_quoted_when_it_must_be)
{
	ck_assert_str_eq(shell_word("/dev/v4l/by-path/pci-0:1.0"), "/dev/v4l/by-path/pci-0:1.0");
	ck_assert_str_eq(shell_word(""), "''");
	ck_assert_str_eq(shell_word("it's $x"), "'it'\\''s $x'");
	ck_assert_str_eq(shell_word("a\n'\xff"), "$'a\\012\\047\\377'");
}

START_TEST(every_encoding_reads_the_same)
{
	ck_assert_str_eq(DECODED("\xef\xbb\xbfz\t\xc3\xa9\r\n"), "z \u00e9\n");
	ck_assert_str_eq(DECODED("\xff\xfez\0\xa0\0\xe9\0\r\0"), "z \u00e9\n");
	ck_assert_str_eq(DECODED("\xfe\xff\0z\0 \0\xe9\0\n"), "z \u00e9\n");
	ck_assert_str_eq(DECODED("z\0 \0\xe9\0\n\0"), "z \u00e9\n");
	ck_assert_str_eq(DECODED("\xff\xfe\0\0z\0\0\0"), "z");
	ck_assert_str_eq(DECODED("\xff\xfe\x3d\xd8\xf7\xdc\xac\x20"), "\U0001f4f7\u20ac");
	ck_assert_str_eq(DECODED(""), "");
}

START_TEST(what_is_not_text_is_not_dropped)
{
	ck_assert_str_eq(DECODED("xyz\0z"), "xyz\x7fz");
	ck_assert_str_eq(DECODED("\xff\xfez\0z"), "z\x7f");
}

/* The sanitizers are the judge of the buffers. */
START_TEST(any_bytes_decode_to_plain_lines)
{
	static const uint8_t telling[] = { 0,	 0,    0xff, 0xfe, 0xd8, 0xdc,
					   '\r', '\n', '\t', 0xc2, 0xa0, 'z' };
	unsigned int seed = 1;

	for (int round = 0; round < 5000; round++) {
		size_t size = rand_r(&seed) % 12;
		uint8_t *bytes = zalloc(size, 1);

		for (size_t i = 0; i < size; i++)
			bytes[i] = telling[rand_r(&seed) % sizeof(telling)];
		ck_assert_ptr_null(strpbrk(take(textfile_decode(bytes, size)), "\r\t"));
		free(bytes);
	}
}

UNIT_MAIN("text", each_syntax_is_escaped, a_shell_word_is_quoted_when_it_must_be,
	  every_encoding_reads_the_same, what_is_not_text_is_not_dropped,
	  any_bytes_decode_to_plain_lines)
