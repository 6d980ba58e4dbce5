// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/allow.h"

#include <string.h>
#include <strings.h>

const struct allowance allowances[] = {
	{ ALLOW_FLASH, "flash", "fire a flash" },
	{ ALLOW_MOTORS, "motors", "drive a motor" },
	{ ALLOW_TRANSMIT, "transmit", "change what a transmitter sends" },
	{ ALLOW_EDID, "edid", "write an EDID" },
	{ ALLOW_REGISTERS, "registers", "access a hardware register" },
	{ ALLOW_BUTTONS, "buttons", "press a button control" },
	{ ALLOW_UNBIND, "unbind", "unbind the driver" },
	{ ALLOW_OVERLAY, "overlay", "draw on the screen" },
	{ ALLOW_PRIVATE, "private", "change a driver's private control" },
	{ ALLOW_SOUND, "sound", "unmute a device or turn up its volume" },
	{ 0 },
};

static bool is_word(const char *text, size_t length, const char *word)
{
	return strlen(word) == length && !strncasecmp(text, word, length);
}

static unsigned int bits_of(const char *name, size_t length)
{
	unsigned int bits = 0;

	for (const struct allowance *each = allowances; each->bit; each++)
		if (is_word(name, length, "all") || is_word(name, length, each->name))
			bits |= each->bit;
	return bits;
}

bool allow_parse(const char *list, unsigned int *allowed, struct text *problem)
{
	do {
		size_t length;
		unsigned int bits;

		list += strspn(list, ", ");
		length = strcspn(list, ", ");
		bits = bits_of(list, length);
		if (!bits) {
			text_add(problem, "\"%s\" is not something to allow; choose from ",
				 tmp_clean(list, length));
			for (const struct allowance *each = allowances; each->bit; each++)
				text_add(problem, "%s, ", each->name);
			text_add(problem, "or all");
			return false;
		}
		*allowed |= bits;
		list += length;
	} while (list[strspn(list, ", ")]);
	return true;
}
