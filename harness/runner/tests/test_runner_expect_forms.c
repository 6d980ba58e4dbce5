// SPDX-License-Identifier: GPL-2.0-only
/* A seeded property test: however a list of expectations is typed and saved, it reads the same. */
#include <ctype.h>
#include <iconv.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "harness/base/tests/unit.h"
#include "harness/runner/expect.h"

#define ROUNDS 500
#define ENTRIES 5

static unsigned short seed[3] = { 7 };

#define ANY(...)                                                \
	({                                                      \
		const char *const all_[] = { __VA_ARGS__ };     \
		all_[(size_t)nrand48(seed) % ARRAY_SIZE(all_)]; \
	})
#define GAP ANY(" ", "\t", "   ", " \t ", "\u00a0")
#define MARGIN ANY("", "", " ", "\t", "\u3000")

struct entry {
	const char *keyword, *glob, *words[2];
	unsigned int line;
};

static void type_entries(struct text *text, struct entry *entries)
{
	const char *end = ANY("\n", "\r\n", "\r");
	unsigned int line = 0;

	for (struct entry *entry = entries; entry < entries + ENTRIES; entry++) {
		while (nrand48(seed) % 3 == 0 && ++line)
			text_add(text, "%s%s%s", MARGIN, ANY(" ", "# fail x y"), end);
		*entry = (struct entry){ ANY("fail", "flaky"),
					 ANY("parm", "cam-*.parm.one", "*.pad[01]"),
					 { ANY("bug", "gr\u00f6\u00dfe"), ANY("#7", "\U0001f4f7") },
					 ++line };
		text_add(text, "%s", MARGIN);
		for (const char *c = entry->keyword; *c; c++)
			text_add(text, "%c", nrand48(seed) % 2 ? toupper(*c) : *c);
		text_add(text, "%s%s%s", GAP, entry->glob, GAP);
		text_add(text, "%s%s%s%s", entry->words[0], GAP, entry->words[1], MARGIN);
		text_add(text, "%s", entry + 1 < entries + ENTRIES ? end : ANY("", end));
	}
}

/* The C library's converter, which shares nothing with the reader. */
static int save(const struct text *text, const char *encoding)
{
	iconv_t converter = iconv_open(encoding, "UTF-8");
	char bytes[8192], *from = text->data, *to = bytes;
	size_t left = text->length, room = sizeof(bytes);
	int fd = memfd_create("expect", 0);

	ck_assert_uint_eq(iconv(converter, &from, &left, &to, &room), 0);
	ck_assert_int_eq(write(fd, bytes, to - bytes), to - bytes);
	iconv_close(converter);
	return fd;
}

static void check_entry(const struct expectation *got, const struct entry *entry)
{
	ck_assert_int_eq(got->flaky, !strcmp(entry->keyword, "flaky"));
	ck_assert_str_eq(got->pattern.glob, entry->glob);
	ck_assert_str_eq(got->reason, tmpf("%s %s", entry->words[0], entry->words[1]));
	ck_assert_str_eq(strrchr(got->place, ':'), tmpf(":%u", entry->line));
}

START_TEST(every_form_reads_the_same)
{
	for (int round = 0; round < ROUNDS; round++) {
		const char *encoding = ANY("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE");
		struct text text = { 0 }, problem = { 0 };
		struct expectations list = { 0 };
		struct entry entries[ENTRIES];
		int fd;

		/* Without a mark, only a first character in ASCII tells the encoding. */
		text_add(&text, "%s", ANY("\ufeff", " "));
		type_entries(&text, entries);
		fd = save(&text, encoding);
		ck_assert_msg(expect_load(&list, tmpf("/proc/self/fd/%d", fd), &problem),
			      "round %d, %s: %s", round, encoding, text_get(&problem));
		ck_assert_uint_eq(list.count, ENTRIES);
		for (int i = 0; i < ENTRIES; i++)
			check_entry(&list.items[i], &entries[i]);
		close(fd);
		expect_free(&list);
		text_free(&text);
	}
}

UNIT_MAIN("expect_forms", every_form_reads_the_same)
