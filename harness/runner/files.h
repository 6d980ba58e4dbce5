/* SPDX-License-Identifier: GPL-2.0-only */
/* Files that must survive a crash, and files that need not survive at all. */
#ifndef HARNESS_RUNNER_FILES_H
#define HARNESS_RUNNER_FILES_H

#include <stdio.h>

#include "harness/base/util.h"

/* Call it once for a file that must survive. True if its writes then still need durable_sync(). */
bool durable_prepare(int fd);
/* False, with errno set, if what was written is not safe. A pipe or a terminal counts as safe. */
bool durable_sync(int fd);
/* Makes the names of the files in a folder survive too. */
void durable_sync_folder(const char *path);

/* An empty file without a name, in /tmp or else in memory. NULL with errno set if neither works. */
FILE *scratch_file(void);

/* All of a file with a NUL after it, to be freed. NULL with errno set: EFBIG if over @limit. */
char *read_whole(const char *path, size_t limit, size_t *size);

#endif
