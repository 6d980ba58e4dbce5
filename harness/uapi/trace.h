/* SPDX-License-Identifier: GPL-2.0-only */
/* The last calls of a test. They are kept raw, and decoded only when someone will read them. */
#ifndef HARNESS_UAPI_TRACE_H
#define HARNESS_UAPI_TRACE_H

#include "harness/uapi/uapi.h"

#define TRACE_DEPTH 8

struct trace_argument {
	__u64 data[32];
	/* The start of the array that it points to: controls, planes or routes. */
	__u64 array[24];
	size_t array_count;
};

struct trace_call {
	/* Which handle, or "" for the test's own. */
	char handle[48];
	/* 0 for anything but an ioctl: @before then holds the whole line as text. */
	unsigned int cmd;
	/* False if the argument was not one to read. */
	bool readable;
	bool returned;
	int err;
	struct trace_argument before;
	struct trace_argument after;
};

struct trace {
	/* Of all calls. The last TRACE_DEPTH are kept. */
	unsigned int count;
	struct trace_call calls[TRACE_DEPTH];
};

/* @arg is NULL if it cannot be read. With @follow, the array behind it is kept too. */
void trace_begin(struct trace *trace, const char *handle, unsigned int cmd, const void *arg,
		 bool follow);
void trace_end(struct trace *trace, int err, const void *arg);
void trace_text(struct trace *trace, const char *handle, const char *text);

/* The calls that are kept, oldest first. */
unsigned int trace_length(const struct trace *trace);
const struct trace_call *trace_at(const struct trace *trace, unsigned int index);

/* "VIDIOC_S_PARM {readbuffers=0} = 0 {readbuffers=2}", as a tmpf() string of clean text. */
const char *trace_line(const struct trace_call *call);

#endif
