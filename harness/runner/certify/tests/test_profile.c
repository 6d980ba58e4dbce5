// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "harness/runner/certify/tests/profile_text.h"

/* The rules in force, or the problem, as a tmpf() string. */
static const char *read_bytes(const void *bytes, size_t size)
{
	struct text text = { 0 };
	struct profile profile;

	if (profile_from(&profile, bytes, size, &text))
		profile_add_rules(&profile, &text);
	profile_free(&profile);
	return tmp_take(&text);
}

static const char *read_text(const char *text)
{
	return read_bytes(text, strlen(text));
}

START_TEST(each_rule_has_a_plain_form)
{
	static const char *const forms[][2] = {
		{ "scope mjpg, V4L2_PIX_FMT_YUYV yu12", "scope MJPEG YUYV YUV420\n" },
		{ "scope 30FPS 1280 X 720 Input1", "scope input 1 1280x720 30 fps\n" },
		{ "scope 320\u00d7240 .. 640x480", "scope 320x240..640x480\n" },
		{ "exclude 7.5 .. 15 fps 'NEW1'", "exclude 'NEW1' 7.5..15 fps\n" },
		{ "require mode 422P 640x480", "require mode YUV422P 640x480\n" },
		{ "Require Control power-line-frequency", "control POWER_LINE_FREQUENCY\n" },
		{ "require control 0x00980900", "require control BRIGHTNESS\n" },
		{ "set V4L2_CID_GAIN 3\nset gain -4 # less", "all\nset GAIN -4\nscene" },
		{ "limit rate 0.5fps", "limit rate 0.5 fps\n" },
		{ "limit dropped 1 %\nlimit dropped 3", "limit dropped 3 frames\n" },
		{ "limit First_Frame 1.5 S", "limit first-frame 1500 ms\n" },
		{ "limit lag 1 s\nlimit lag NONE", "limit lag none\n" },
		{ "soak 1.5h MJPG", "soak 90 min MJPEG\n" },
		{ "settle 0", "settle 0 s\n" },
		{ "contracts STRICT\nscene Live", "contracts strict\nscope all\nscene live\n" },
		{ "waive cam-*.parm.*   it  is # known", "waive cam-*.parm.* it is # known\n" },
	};

	FOR_EACH(form, forms)
		ASSERT_HAS(read_text((*form)[0]), (*form)[1]);
}
END_TEST

START_TEST(a_mistake_is_refused_with_its_line)
{
	static const char *const mistakes[][2] = {
		{ "limt rate 5%", "'limt' is not a keyword" },
		{ "limit speed 5%", "no limit 'speed'. Choose from rate, jitter" },
		{ "limit rate 5", "'5' is not a share or a rate" },
		{ "limit rate 1,5%", "'1,5%' is not a share" },
		{ "limit rate -5%", "'-5%' is not a share" },
		{ "limit dropped 0.5", "'0.5' is no whole number of frames" },
		{ "limit lag 5%", "'5%' is not a time" },
		{ "limit lag", "the value is missing" },
		{ "limit gap 5% 6%", "'6%' is one word too many" },
		{ "soak 169 h", "limit of 7 days" },
		{ "measure 0", "above 0" },
		{ "restarts many", "'many' is not a whole number" },
		{ "scope MJEPG", "'MJEPG' is no format" },
		{ "scope 29,97 fps", "'29,97' is no format" },
		{ "scope 1920x1080..640x480", "lower end first" },
		{ "scope 99999999999x1", "is no format" },
		{ "scope", "the mode is missing" },
		{ "require brightness", "neither 'mode' nor 'control'" },
		{ "require control brigthness", "no control 'brigthness'" },
		{ "set gain", "the number is missing" },
		{ "waive parm.one", "the reason is missing" },
		{ "waive *.certify.mode.* slow", "only contracts can be waived" },
		{ "include nothing", "there is no profile 'nothing'" },
		{ "title \xff", "this line is not text" },
	};

	FOR_EACH(mistake, mistakes) {
		const char *problem = read_text(tmpf("# one\r\n\r\n%s\r\n", (*mistake)[0]));

		ASSERT_HAS(problem, ":3: ");
		ASSERT_HAS(problem, (*mistake)[1]);
	}
	ASSERT_HAS(read_text("title Nothing\n"), "has no rules");
}
END_TEST

START_TEST(the_editor_does_not_matter)
{
	static const char plain[] = "scope MJPG 640x480\nlimit rate 5%\n";
	char *expected = copy_string(read_text(plain));
	char wide[2 * sizeof(plain)] = "\xff\xfe";

	for (size_t i = 0; plain[i]; i++)
		wide[2 + 2 * i] = plain[i];
	ck_assert_str_eq(read_bytes(wide, sizeof(wide)), expected);
	ck_assert_str_eq(read_text("\xef\xbb\xbf SCOPE\tmjpg  640x480 \r\n\r\nLimit rate 5\u00a0%"),
			 expected);
	free(expected);
}
END_TEST

START_TEST(there_is_a_limit_to_its_size)
{
	struct text text = { 0 };

	for (int i = 0; i <= PROFILE_MAX_RULES; i++)
		text_add(&text, "restarts 1\n");
	ASSERT_HAS(read_text(text.data), ":1001: there are more than 1000 rules");
	text_add(&text, "%*s", 1 << 20, "");
	ASSERT_HAS(read_text(text.data), "larger than the limit of 1 MiB");
	text_free(&text);
}
END_TEST

UNIT_MAIN("profile", each_rule_has_a_plain_form, a_mistake_is_refused_with_its_line,
	  the_editor_does_not_matter, there_is_a_limit_to_its_size)
