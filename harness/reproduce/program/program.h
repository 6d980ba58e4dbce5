/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing the script on the tape as a C program. */
#ifndef HARNESS_REPRODUCE_PROGRAM_PROGRAM_H
#define HARNESS_REPRODUCE_PROGRAM_PROGRAM_H

#include "harness/base/text.h"

/* How the fault shows. */
enum symptom {
	SYMPTOM_ANSWERS,
	SYMPTOM_HANG,
	/* A warning or an oops in the kernel's log. */
	SYMPTOM_KERNEL_REPORT,
};

struct report {
	enum symptom symptom;
	/* Of the result. */
	const char *name;
	/* The finding, or the runner's reason. */
	const char *failure;
	const char *kernel;
	const char *version;
	/* As the reader is to call the source file. */
	const char *file;
	/* How long the call that hangs is given. */
	unsigned int hang_seconds;
	const char *const *remarks;
	size_t remark_count;
	/* The script of --setup, or NULL. */
	const char *setup;
};

/* False, with the reason as the tape's obstacle, if it would be too long for anyone to read. */
bool program_write(struct text *program, const struct report *report);

#endif
