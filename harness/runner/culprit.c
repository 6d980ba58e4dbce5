// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/culprit.h"

#include <ctype.h>
#include <string.h>

#include "harness/runner/names.h"

/* How much a frame says about whose fault it is. */
enum weight {
	WEIGHT_NONE,
	WEIGHT_HELPER,
	WEIGHT_BUILT_IN,
	WEIGHT_CORE,
	WEIGHT_DRIVER,
};

/* The checkers, allocators and locks through which every caller's fault comes to light. */
static const char *const helpers[] = {
	"*asan*",	  "*ubsan*",	   "*dump_stack*", "show_stack", "dump_backtrace",
	"print_*",	  "*might_*",	   "*lock_acq*",   "*mutex_*",	 "*spin_*lock*",
	"*k[mvz]*alloc*", "*vmalloc*",	   "*kmem*",	   "k*strdup*",	 "k*asprintf*",
	"krealloc*",	  "*alloc_pages*", "slab_*",	   "mem*",	 "str[!e]*",
	"*warn*",	  "report_bug",	   "handle_bug",   "*exc_*",	 "*schedule*",
};

static const char *const core_modules[] = { "videodev", "mc", "videobuf2-*", "v4l2-*" };

static bool matches_any(const char *const *globs, size_t count, const char *word)
{
	for (size_t i = 0; i < count; i++)
		if (glob_matches(globs[i], word))
			return true;
	return false;
}

static bool is_symbol_character(char c)
{
	return isalnum((unsigned char)c) || c == '_' || c == '.';
}

/* These name a function too, but one that ran earlier: it took a lock, or masked interrupts. */
static bool tells_of_the_past(const char *line)
{
	return line[strspn(line, " ")] == '#' || strstr(line, "irqs last ");
}

/* From "... cam_open.isra.0+0x1c/0x90 [cam]", where a build ID may follow the module's name. */
static enum weight read_frame(const char *line, struct culprit *frame)
{
	const char *offset = strstr(line, "+0x"), *start = offset, *rest;

	*frame = (struct culprit){ 0 };
	if (!offset || tells_of_the_past(line))
		return WEIGHT_NONE;
	while (start > line && is_symbol_character(start[-1]))
		start--;
	for (size_t i = 0; start + i < offset && start[i] != '.' && i + 1 < sizeof(frame->function);
	     i++)
		frame->function[i] = (char)tolower((unsigned char)start[i]);
	if (!frame->function[0])
		return WEIGHT_NONE;

	rest = offset + strcspn(offset, " ");
	if (!strncmp(rest, " [", 2)) {
		char slug[sizeof(frame->module)];

		slug_copy(slug, sizeof(slug), tmpf("%.*s", (int)strcspn(rest + 2, " ]"), rest + 2));
		memcpy(frame->module, slug, strlen(slug));
		return matches_any(core_modules, ARRAY_SIZE(core_modules), slug) ? WEIGHT_CORE :
										   WEIGHT_DRIVER;
	}
	return matches_any(helpers, ARRAY_SIZE(helpers), frame->function) ? WEIGHT_HELPER :
									    WEIGHT_BUILT_IN;
}

/* The first of the weightiest frames. It looks no further than one that weighs @enough. */
static struct culprit find(const char *lines, enum weight enough)
{
	struct culprit best = { .function = "unknown" }, frame;
	enum weight most = WEIGHT_NONE;

	FOR_EACH_TEXT_LINE(line, lines) {
		enum weight weight = read_frame(line, &frame);

		if (weight > most) {
			best = frame;
			most = weight;
		}
		if (most >= enough)
			break;
	}
	return best;
}

struct culprit culprit_of_report(const char *lines)
{
	/* In a cycle, who holds the first lock tells more than the helper that takes the second. */
	return find(strstr(lines, "is already holding lock") ?: lines, WEIGHT_CORE);
}

struct culprit culprit_of_leak(const char *stack)
{
	return find(stack, WEIGHT_DRIVER);
}
