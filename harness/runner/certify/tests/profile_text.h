/* SPDX-License-Identifier: GPL-2.0-only */
/* A profile from a string. */
#ifndef HARNESS_RUNNER_CERTIFY_TESTS_PROFILE_TEXT_H
#define HARNESS_RUNNER_CERTIFY_TESTS_PROFILE_TEXT_H

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "harness/base/tests/unit.h"
#include "harness/runner/certify/profile.h"

static inline bool profile_from(struct profile *profile, const void *bytes, size_t size,
				struct text *problem)
{
	int fd = memfd_create("profile", 0);
	char path[32];
	bool ok;

	ck_assert_int_eq(write(fd, bytes, size), size);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	ok = profile_load(profile, path, "/nonexistent", problem);
	close(fd);
	return ok;
}

#define ASSERT_HAS(text, words)                                                       \
	do {                                                                          \
		const char *text_ = (text);                                           \
		ck_assert_msg(strstr(text_, words), "'%s' lacks '%s'", text_, words); \
	} while (0)

#endif
