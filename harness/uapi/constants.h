/* SPDX-License-Identifier: GPL-2.0-only */
/* The names of constants as C has them, for writing programs. generate.py makes the table. */
#ifndef HARNESS_UAPI_CONSTANTS_H
#define HARNESS_UAPI_CONSTANTS_H

#include "harness/uapi/uapi.h"

struct uapi_constants {
	const struct uapi_symbols *symbols;
	/* In the order of its items. */
	const char *const *names;
};

/* It ends with NULLs. */
extern const struct uapi_constants uapi_constants[];

#endif
