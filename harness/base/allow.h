/* SPDX-License-Identifier: GPL-2.0-only */
/* Actions that could harm, disturb or outlast a run. A test takes one only when it is allowed. */
#ifndef HARNESS_BASE_ALLOW_H
#define HARNESS_BASE_ALLOW_H

#include "harness/base/text.h"

enum allow {
	ALLOW_FLASH = BIT(0),
	ALLOW_MOTORS = BIT(1),
	ALLOW_TRANSMIT = BIT(2),
	ALLOW_EDID = BIT(3),
	ALLOW_REGISTERS = BIT(4),
	ALLOW_BUTTONS = BIT(5),
	ALLOW_UNBIND = BIT(6),
	ALLOW_OVERLAY = BIT(7),
	ALLOW_PRIVATE = BIT(8),
	ALLOW_SOUND = BIT(9),
};

struct allowance {
	enum allow bit;
	/* As given to --allow. */
	const char *name;
	/* Completes "it would ...". */
	const char *action;
};

/* Ends with a zeroed entry. */
extern const struct allowance allowances[];

/* Adds a comma-separated list of names, or "all", to @allowed. */
bool allow_parse(const char *list, unsigned int *allowed, struct text *problem);

#endif
