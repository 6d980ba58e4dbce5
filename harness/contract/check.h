/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How a test reaches its verdict. All of it works in helpers and fixtures too.
 *
 * A check that fails records a finding and returns false, and the test goes on, so that one
 * defect does not hide the next. A test that ends without having checked anything is a skip.
 * Each macro ends with a printf-style text, which is evaluated only if it is shown.
 */
#ifndef HARNESS_CONTRACT_CHECK_H
#define HARNESS_CONTRACT_CHECK_H

#include "harness/base/allow.h"
#include "harness/uapi/uapi.h"

/* The text says what is wrong, with the values: CHECK(min <= max, "min %u is above max %u", ...) */
#define CHECK(holds, ...) ((holds) ? check_held() : check_failed(__VA_ARGS__))

/* The same, but the test ends there, as nothing after it would make sense. */
#define REQUIRE(holds, ...) ((holds) ? (void)check_held() : FAIL(__VA_ARGS__))
#define FAIL(...) (check_failed(__VA_ARGS__), test_end())

/* In the rest of the checks, the text names the value: "<text>: expected 4, got 2". */
#define CHECK_THAT(complaint, ...)                                                   \
	({                                                                           \
		const char *complaint_ = (complaint);                                \
		complaint_ ? check_complain(complaint_, __VA_ARGS__) : check_held(); \
	})

#define CHECK_EQ(expected, got, ...) CHECK_THAT(unless_equal(expected, got), __VA_ARGS__)
#define CHECK_AT_LEAST(least, got, ...) CHECK_RANGE(least, INT64_MAX, got, __VA_ARGS__)
#define CHECK_AT_MOST(most, got, ...) CHECK_RANGE(INT64_MIN, most, got, __VA_ARGS__)
#define CHECK_RANGE(least, most, got, ...) CHECK_THAT(unless_within(least, most, got), __VA_ARGS__)
/* @expected is 0 for success. */
#define CHECK_ERRNO(expected, got, ...) CHECK_THAT(unless_errno(expected, got), __VA_ARGS__)

/* Equality, shown by name. The groups are in harness/uapi/symbols.txt. */
#define CHECK_SYMBOL(group, expected, got, ...) \
	CHECK_THAT(unless_symbol(&uapi_symbols_##group, expected, got), __VA_ARGS__)

/* Two of struct @name, by address. The finding lists the fields that differ. */
#define CHECK_SAME(name, expected, got, ...) \
	CHECK_THAT(DIFFERENCE(name, expected, got), __VA_ARGS__)

/* A character array is terminated and not empty. */
#define CHECK_STRING(array, ...) CHECK_THAT(unless_string(array, sizeof(array)), __VA_ARGS__)

/*
 * These two make room for a kernel that is newer than the documentation: there, an unknown value
 * or a used reserved field passes with a note. Poison that was left in place never does.
 */
#define CHECK_KNOWN(group, got, ...) \
	CHECK_THAT(unless_known(&uapi_symbols_##group, got), __VA_ARGS__)
#define CHECK_RESERVED(field, ...) CHECK_THAT(unless_zero(&(field), sizeof(field)), __VA_ARGS__)

/* Fills a field with poison, to see that the driver overwrites it. */
#define SPOIL(field) memset(&(field), POISON, sizeof(field))

/* The device lacks what the contract is about. Findings so far still count. */
#define NEEDS(has, ...) ((has) ? (void)0 : SKIP_TEST(__VA_ARGS__))
#define SKIP_TEST(...) test_skip(false, __VA_ARGS__)
/* The same, for a lack that rules out the whole suite on this variant, which saves its forks. */
#define SUITE_NEEDS(has, ...) ((has) ? (void)0 : test_skip(true, __VA_ARGS__))

/* The test could not judge, through no fault of the driver's. */
#define BROKEN(...) test_broken(__VA_ARGS__)

/* Heads the findings that follow, in a loop: context("%s %ux%u", ...). Until context_end(). */
void context(const char *fmt, ...) PRINTF(1, 2);
void context_end(void);

/* Tells the user which of several legal behaviours the driver showed. */
void note(const char *fmt, ...) PRINTF(1, 2);

bool is_allowed(enum allow what);
/* Skips the test unless the user allowed @what. */
void needs_allowance(enum allow what);

/* For interfaces that the running kernel may predate, or may have outgrown. */
bool kernel_at_least(unsigned int major, unsigned int minor);
bool kernel_is_newer_than_spec(void);

/* Behind the macros. */
bool check_held(void);
bool check_failed(const char *fmt, ...) PRINTF(1, 2);
bool check_complain(const char *complaint, const char *fmt, ...) PRINTF(2, 3);
NORETURN void test_end(void);
NORETURN void test_skip(bool whole_suite, const char *fmt, ...) PRINTF(2, 3);
NORETURN void test_broken(const char *fmt, ...) PRINTF(1, 2);

/* Each returns a complaint, or NULL. */
const char *unless_equal(int64_t expected, int64_t got);
const char *unless_within(int64_t least, int64_t most, int64_t got);
const char *unless_errno(int expected, int got);
const char *unless_symbol(const struct uapi_symbols *symbols, __u64 expected, __u64 got);
const char *unless_string(const void *array, size_t size);
const char *unless_known(const struct uapi_symbols *symbols, __u64 got);
const char *unless_zero(const void *field, size_t size);

#endif
