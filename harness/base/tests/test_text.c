// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>

#include "harness/base/allow.h"
#include "harness/base/tests/unit.h"

START_TEST(clean_keeps_text_and_escapes_the_rest)
{
	static const char *const cases[][2] = {
		{ "<a> & #1 \"q\"", "<a> & #1 \"q\"" },
		{ "caf\xc3\xa9 \xf0\x9f\x93\xb7", "caf\xc3\xa9 \xf0\x9f\x93\xb7" },
		{ "a\nok 2\r\t\x1b[0m\x7f", "a\\x0aok 2\\x0d\\x09\\x1b[0m\\x7f" },
		{ "\xff\xc3", "\\xff\\xc3" },
		{ "\xc0\xaf", "\\xc0\\xaf" },
		{ "\xed\xa0\x80", "\\xed\\xa0\\x80" },
		{ "\xef\xbf\xbf", "\\xef\\xbf\\xbf" },
		{ "\xf4\x90\x80\x80", "\\xf4\\x90\\x80\\x80" },
		{ "\xc2\x85\xe2\x80\xa8", "\\xc2\\x85\\xe2\\x80\\xa8" },
	};

	FOR_EACH(each, cases)
		ck_assert_str_eq(tmp_clean((*each)[0], 64), (*each)[1]);
}
END_TEST

START_TEST(clean_stays_inside_an_unterminated_array)
{
	const char name[4] = { 'c', 'a', 'm', (char)0xc3 };

	ck_assert_str_eq(CLEAN(name), "cam\\xc3");
}
END_TEST

START_TEST(cleaning_twice_changes_nothing)
{
	unsigned int seed = 1;

	for (int round = 0; round < 5000; round++) {
		unsigned char bytes[12];
		const char *once;

		FOR_EACH(byte, bytes)
			*byte = rand_r(&seed) % 255 + 1;
		once = CLEAN(bytes);
		ck_assert_str_eq(tmp_clean(once, 1000), once);
	}
}
END_TEST

START_TEST(clean_copy_cuts_between_characters)
{
	char to[5];

	clean_copy(to, sizeof(to), "abc\xc3\xa9", 5);
	ck_assert_str_eq(to, "abc");
	clean_copy(to, sizeof(to), "ab\xc3\xa9z", 5);
	ck_assert_str_eq(to, "ab\xc3\xa9");
}
END_TEST

START_TEST(slug_is_safe_in_a_result_name)
{
	char slug[16];

	slug_copy(slug, sizeof(slug), " RGB/YUV #2.\n");
	ck_assert_str_eq(slug, "rgb-yuv-2");
	slug_copy(slug, sizeof(slug), "Integrated Cam: Integrated C");
	ck_assert_str_eq(slug, "integrated-cam");
	slug_copy(slug, sizeof(slug), "\xff<>");
	ck_assert_str_eq(slug, "");
}
END_TEST

START_TEST(text_grows)
{
	struct text text = { 0 };

	ck_assert_str_eq(text_get(&text), "");
	for (int i = 0; i < 1000; i++)
		text_add(&text, "%03d", i);
	ck_assert_uint_eq(text.length, 3000);
	ck_assert_str_eq(text_get(&text) + 2994, "998999");
	text_free(&text);
}
END_TEST

START_TEST(errnos_have_names)
{
	ck_assert_str_eq(errno_name(0), "success");
	ck_assert_str_eq(errno_name(ENOTTY), "ENOTTY");
	ck_assert_str_eq(errno_name(515), "errno 515");
	ck_assert_str_eq(errno_name(-1), "errno -1");
}
END_TEST

START_TEST(allow_takes_names_and_refuses_others)
{
	struct text problem = { 0 };
	unsigned int allowed = 0;

	ck_assert(allow_parse("EDID, flash,", &allowed, &problem));
	ck_assert_uint_eq(allowed, ALLOW_EDID | ALLOW_FLASH);
	ck_assert(allow_parse("all", &allowed, &problem));
	ck_assert(allowed & ALLOW_UNBIND);
	ck_assert(!allow_parse("", &allowed, &problem));
	ck_assert(!allow_parse("edid,motor", &allowed, &problem));
	ck_assert_ptr_nonnull(strstr(text_get(&problem), "\"motor\" is not something to allow"));
	text_free(&problem);
}
END_TEST

UNIT_MAIN("text", clean_keeps_text_and_escapes_the_rest, clean_stays_inside_an_unterminated_array,
	  cleaning_twice_changes_nothing, clean_copy_cuts_between_characters,
	  slug_is_safe_in_a_result_name, text_grows, errnos_have_names,
	  allow_takes_names_and_refuses_others)
