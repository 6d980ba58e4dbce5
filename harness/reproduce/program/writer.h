/* SPDX-License-Identifier: GPL-2.0-only */
/* What the parts of the program's writer share. A string that is returned is a tmpf() one. */
#ifndef HARNESS_REPRODUCE_PROGRAM_WRITER_H
#define HARNESS_REPRODUCE_PROGRAM_WRITER_H

#include "harness/reproduce/program/program.h"
#include "harness/reproduce/script.h"

/* Around a number that may count up from one turn of a loop to the next. */
#define COUNTER "\1%lld\2"
#define COUNTER_START '\1'
#define COUNTER_END '\2'

#define COLUMNS 100

/* names.c: variables, and constants that old headers lack. */

void names_reset(void);
/* Declares it, as an array of at least @count if that is not 0. */
const char *variable(const char *type, const char *name, size_t count);
const char *block_variable(const struct event *event, unsigned int index);
/* The variable for what @event made: a descriptor, a mapping or a thread. */
const char *made_by(const struct event *event);
const char *descriptor(const struct event *event, int fd);
const char *path_of(const struct event *open);
/* An array element, of those of that @name, that is @key's alone. */
const char *slot(const char *type, const char *name, __u32 key);
void note_constant(const char *name, __u64 value);
void note_ioctl(const struct event *event);
/* The name of an array with these bytes. */
const char *data_array(const void *bytes, size_t size);

void write_compatibility(struct text *text);
void write_variables(struct text *text);
void write_data(struct text *text);
/* The nodes that the program opens, which are its arguments. */
size_t node_paths(char *const **paths);

/* values.c */

const char *constant(const struct uapi_symbols *symbols, __u64 value);
const char *number(const struct leaf *leaf, __u64 value);
const char *string_literal(const void *bytes, size_t size);
/* The field itself, and the address of @offset in it. */
const char *field_of(const char *variable, const struct leaf *leaf);
const char *address_in(const char *variable, const struct block *block, const struct leaf *leaf,
		       __u32 offset);
/* Statements that put these bytes at the address @to. */
void write_bytes(struct text *text, const char *to, const void *bytes, size_t size);
/* Statements that fill in every block of @event. Gives the argument for its call. */
const char *write_blocks(struct text *text, const struct event *event);

/* steps.c */

/* What the test wrote to its buffers between these two events. */
void write_stores(struct text *text, int after, int until);
void write_step(struct text *text, const struct event *event, const struct report *report);

/* checks.c: the facts that can be checked once @event is over. */
void write_checks(struct text *text, const struct event *event);

/* loops.c: writes the steps one tab in, with a loop for each run that repeats. */
void write_folded(struct text *text, char *const *steps, size_t count);
const char *without_counters(const char *code);

/* helpers.c: those of the fixed functions that @code uses, and the headers for them all. */
void write_helpers(struct text *text, const char *code);
void write_includes(struct text *text, const char *code);

/* program.c: where the functions for threads go. */
struct text *thread_functions(void);

#endif
