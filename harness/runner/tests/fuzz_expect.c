// SPDX-License-Identifier: GPL-2.0-only
/* Any file is either read, or refused in one clean line that names a place in it. */
#include "harness/base/tests/fuzz.h"
#include "harness/runner/expect.h"

void fuzz_samples(void (*add)(const void *data, size_t size))
{
	add(LITERAL(
		"# known\nfail cam-*.parm.one[0-9]? a # defect\r\nFLAKY\t*  at\xc2\xa0times\n"));
	add(LITERAL("\xef\xbb\xbfinclude other.txt # more\ninclude input\n"));
	add(LITERAL("\xff\xfe"
		    "f\0a\0i\0l\0 \0*\0 \0\x3d\xd8\x00\xde\n\0"));
	add(LITERAL("\0\0\0f\0\0\0a\0\0\0i\0\0\0l\0\0\0 \0\0\0*\0\0\0 \0\0\0x"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = fuzz_string(data, size);
	struct expectations list = { 0 };
	struct text problem = { 0 };
	struct name name;

	/* An include must not lead out of the folder. */
	for (char *slash = text; (slash = memchr(slash, '/', text + size - slash));)
		*slash = '_';
	if (!expect_load(&list, fuzz_file(text, size), &problem))
		PROPERTY(strstr(text_get(&problem), "/input") &&
			 !strcmp(printable(text_get(&problem)), text_get(&problem)));

	name_join(&name, "cam-0", "parm", "one", "pad0");
	for (size_t i = 0; i < list.count; i++) {
		const struct expectation *entry = &list.items[i];

		PROPERTY(*entry->reason && !strcmp(printable(entry->reason), entry->reason));
		/* The short cut in pattern_matches() must never hide a match. */
		PROPERTY(pattern_matches(&entry->pattern, &name) ||
			 !glob_matches(entry->pattern.glob, name.text));
	}
	expect_free(&list);
	text_free(&problem);
	free(text);
	return 0;
}
