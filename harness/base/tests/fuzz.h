/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A fuzz target: each tests/fuzz_*.c defines these two functions. With -DFUZZ=ON it is linked to
 * libFuzzer. Otherwise fuzz.c makes a test of it, which mutates the samples from a fixed seed.
 */
#ifndef HARNESS_BASE_TESTS_FUZZ_H
#define HARNESS_BASE_TESTS_FUZZ_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/util.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Calls @add with each of a few valid inputs. */
void fuzz_samples(void (*add)(const void *data, size_t size));

#define LITERAL(string) string, sizeof(string) - 1

/* What has to be true of any input. */
#define PROPERTY(holds)      \
	((holds) ? (void)0 : \
		   (fprintf(stderr, "%s:%d: %s is false\n", __FILE__, __LINE__, #holds), abort()))

/* The input with a NUL after it. Free the result. */
static inline char *fuzz_string(const uint8_t *data, size_t size)
{
	return memcpy(zalloc(size + 1, 1), data, size);
}

/* The path of a file that holds the input, alone in its folder. */
const char *fuzz_file(const void *data, size_t size);

#endif
