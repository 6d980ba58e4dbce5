// SPDX-License-Identifier: GPL-2.0-only
/* Any file is refused in one clean line, or has rules that read back as the same rules. */
#include "harness/base/tests/fuzz.h"
#include "harness/runner/certify/profile.h"

void fuzz_samples(void (*add)(const void *data, size_t size))
{
	add(LITERAL("title A # b\nscope input 1 MJPG,yuyv 'NEW1' 1x2..30 x 40 7.5..30fps 60 fps\n"
		    "exclude all\nsoak 1.5 h NV12\nwaive a.b* c # d\r\n"));
	add(LITERAL("\xef\xbb\xbfLIMIT\trate 1.5 fps\nlimit first_frame 2s\nlimit dropped 3\n"
		    "limit gap none\nlimit frozen 0.5%\nrestarts 20\nscene live\ninclude input\n"));
	add(LITERAL("require control V4L2_CID_GAIN\nrequire mode 0x12345678\nset 0x00981234 -5\n"
		    "settle 0\nmeasure 250 ms\ncontracts strict\n"));
}

static bool read_rules(const void *text, size_t size, struct text *rules)
{
	struct text problem = { 0 };
	struct profile profile;
	bool ok = profile_load(&profile, fuzz_file(text, size), "/nonexistent", &problem);

	if (ok)
		profile_add_rules(&profile, rules);
	else
		PROPERTY(strstr(text_get(&problem), "/input") &&
			 !strcmp(printable(text_get(&problem)), text_get(&problem)));
	profile_free(&profile);
	text_free(&problem);
	return ok;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct text rules = { 0 }, again = { 0 };
	char *text = fuzz_string(data, size);

	/* An include must not lead out of the folder. */
	for (char *slash = text; (slash = memchr(slash, '/', text + size - slash));)
		*slash = '_';
	if (read_rules(text, size, &rules))
		PROPERTY(read_rules(rules.data, rules.length, &again) &&
			 !strcmp(text_get(&rules), text_get(&again)));
	text_free(&rules);
	text_free(&again);
	free(text);
	return 0;
}
