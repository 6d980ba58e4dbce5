/* SPDX-License-Identifier: GPL-2.0-only */
/* What the headers of Linux 6.1 lack, so that a program has to do without it or define it. */
#ifndef HARNESS_REPRODUCE_RECENT_H
#define HARNESS_REPRODUCE_RECENT_H

#include "harness/uapi/uapi.h"

/* It may say so of an older one, which costs only a needless #ifndef. */
bool constant_is_recent(const char *name);
bool field_is_recent(const struct uapi_struct *type, const struct uapi_field *field);
/* The ioctl that came with a struct, or NULL for an old struct. */
const char *struct_came_with(const struct uapi_struct *type);

#endif
