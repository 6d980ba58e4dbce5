/* SPDX-License-Identifier: GPL-2.0-only */
/* Small things that every part of the project uses. */
#ifndef HARNESS_BASE_UTIL_H
#define HARNESS_BASE_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/param.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif
#define BIT(n) (1U << (n))

/* Points @item at each element of @array in turn. */
/* NOLINTBEGIN(bugprone-macro-parentheses): @item is a declarator */
#define FOR_EACH(item, array) \
	for (__typeof__((array)[0]) *item = (array); item < (array) + ARRAY_SIZE(array); item++)
/* NOLINTEND(bugprone-macro-parentheses) */

#define PRINTF(fmt, args) __attribute__((format(printf, fmt, args)))
#define NORETURN __attribute__((noreturn))
#define UNUSED __attribute__((unused))

/* These end the process with status 2 when memory runs out. New memory is zeroed. */
void *zalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *grow_array(void *array, size_t count, size_t size) __attribute__((returns_nonnull));
char *copy_string(const char *string) __attribute__((returns_nonnull));

/* Memory that processes forked later share with this one. Free it with munmap(). */
void *shared_zalloc(size_t size) __attribute__((returns_nonnull));

/* Adds a zeroed element to a heap @array of @count elements, and returns its address. */
#define APPEND(array, count) \
	((array) = grow_array(array, count, sizeof(__typeof__(*(array)))), &(array)[(count)++])

bool all_bytes_are(const void *memory, size_t size, uint8_t value);

/* CLOCK_MONOTONIC */
uint64_t now_ns(void);

#endif
