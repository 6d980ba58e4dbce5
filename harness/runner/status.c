// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/status.h"

#include <stdio.h>
#include <string.h>

bool refuse(struct text *problem, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	text_vadd(problem, fmt, args);
	va_end(args);
	return false;
}

enum status complain(struct text *problem)
{
	fprintf(stderr, "v4l2-conform: %s\n", text_get(problem));
	text_free(problem);
	return STATUS_TROUBLE;
}

const char *printable(const char *string)
{
	return tmp_clean(string, strlen(string));
}
