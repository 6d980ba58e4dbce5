// SPDX-License-Identifier: GPL-2.0-only
/* The comparisons behind the checks, and the words for each mismatch. */
#include <inttypes.h>
#include <stdlib.h>
#include <sys/utsname.h>

#include "harness/contract/contract.h"

/* The edition of the documentation that the contracts follow. */
#define SPEC_MAJOR 6
#define SPEC_MINOR 12

#define UNSET "nothing: the driver left it unset"

bool kernel_at_least(unsigned int major, unsigned int minor)
{
	static unsigned long running_major, running_minor;
	struct utsname system;
	char *rest;

	if (!running_major && !uname(&system)) {
		running_major = strtoul(system.release, &rest, 10);
		running_minor = *rest ? strtoul(rest + 1, NULL, 10) : 0;
	}
	return running_major > major || (running_major == major && running_minor >= minor);
}

bool kernel_is_newer_than_spec(void)
{
	return kernel_at_least(SPEC_MAJOR, SPEC_MINOR + 1);
}

static bool is_poison(__u64 value)
{
	return (__u32)value == POISON32;
}

static const char *number(int64_t value)
{
	return is_poison(value) ? UNSET : tmpf("%" PRId64, value);
}

const char *unless_equal(int64_t expected, int64_t got)
{
	return got == expected ? NULL : tmpf("expected %" PRId64 ", got %s", expected, number(got));
}

const char *unless_within(int64_t least, int64_t most, int64_t got)
{
	if (got >= least && got <= most && !is_poison(got))
		return NULL;
	if (most == INT64_MAX)
		return tmpf("expected at least %" PRId64 ", got %s", least, number(got));
	if (least == INT64_MIN)
		return tmpf("expected at most %" PRId64 ", got %s", most, number(got));
	return tmpf("expected %" PRId64 " to %" PRId64 ", got %s", least, most, number(got));
}

const char *unless_errno(int expected, int got)
{
	if (got == expected)
		return NULL;
	return tmpf("expected %s, got %s", errno_name(expected), errno_name(got));
}

const char *unless_symbol(const struct uapi_symbols *symbols, __u64 expected, __u64 got)
{
	if (got == expected)
		return NULL;
	return tmpf("expected %s, got %s", uapi_symbol(symbols, expected),
		    is_poison(got) ? UNSET : uapi_symbol(symbols, got));
}

const char *unless_string(const void *array, size_t size)
{
	if (all_bytes_are(array, size, POISON))
		return "expected text, got " UNSET;
	if (!memchr(array, '\0', size))
		return tmpf("\"%s\" fills all %zu bytes and has no terminator",
			    tmp_clean(array, size), size);
	return *(const char *)array ? NULL : "expected text, got an empty string";
}

const char *unless_known(const struct uapi_symbols *symbols, __u64 got)
{
	if (uapi_is_known(symbols, got))
		return NULL;
	if (is_poison(got))
		return "expected a value, got " UNSET;
	if (!kernel_is_newer_than_spec())
		return tmpf("got %s, which the API does not define", uapi_symbol(symbols, got));
	note("%s is unknown to this suite, but the kernel is newer", uapi_symbol(symbols, got));
	return NULL;
}

const char *unless_zero(const void *field, size_t size)
{
	const __u8 *bytes = field;
	size_t word = MIN(size, sizeof(__u32)), first = 0;

	if (all_bytes_are(field, size, 0))
		return NULL;
	for (size_t at = 0; at + word <= size; at += word)
		if (all_bytes_are(bytes + at, word, POISON))
			return "expected zeros, but the driver left what the caller passed";
	if (kernel_is_newer_than_spec()) {
		note("a reserved field is in use, but the kernel is newer than this suite");
		return NULL;
	}
	while (!bytes[first])
		first++;
	return tmpf("expected zeros, got 0x%02x in byte %zu", bytes[first], first);
}
