/* SPDX-License-Identifier: GPL-2.0-only */
/* What the parts of the recorder share. It runs in a suite's processes. */
#ifndef HARNESS_REPRODUCE_RECORDER_RECORDER_H
#define HARNESS_REPRODUCE_RECORDER_RECORDER_H

#include "harness/contract/current.h"
#include "harness/contract/observer.h"
#include "harness/reproduce/shape.h"

/* The linker gives the suites wrap_NAME() for NAME(), which is then real_NAME(). */
#define WRAPPED(type, name, ...)                                        \
	type real_##name(__VA_ARGS__) __asm__("__real_" SYMBOL_##name); \
	type wrap_##name(__VA_ARGS__) __asm__("__wrap_" SYMBOL_##name); \
	type wrap_##name(__VA_ARGS__)

/* The recorder's own descriptors stay clear of the test's. */
#define HIGH_FD 900

/* A system call, in the terms of enum op. */
struct call {
	enum op op;
	int fd;
	__s64 args[4];
	/* The argument, the data, the path or the address. */
	void *data;
	__s64 result;
	int err;
	/* Its place on the tape, once it has one. */
	struct event *event;
	bool threaded;
};

static inline void *as_pointer(__u64 address)
{
	/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
	return (void *)(uintptr_t)address;
}

/* intercept.c */

/* From now on the test's calls go to @handler, or with NULL to the kernel again. */
void intercept(void (*handler)(struct call *call));
/* Hands @call to the handler, and gives the result and errno as libc would. */
__s64 divert(struct call *call);
bool is_intercepted(void);
/* While a thread is paused, its calls go to the kernel. Gives the setting that it replaces. */
bool pause_interception(bool paused);
/* Whether @fd came from a call on the tape, and is still open. */
void set_tracked(int fd, bool tracked);

/* threads.c */

/* In a replay no thread is started: its call is answered at once. */
extern bool threads_are_imagined;
/* Marks @call as a thread's, if it is one, once it has its event. */
void thread_made_call(struct call *call);
bool in_thread(void);
/* The event of the thread that was started with @arg. */
int thread_event(const void *arg);

/* perform.c: really makes the call. */
void perform(struct call *call);
/* The descriptor that a call has made, or -1. */
int new_descriptor(const struct call *call);

/* regions.c: the mappings that a test shares with the driver. */

struct region {
	/* The event that made it. */
	int event;
	__u8 *bytes;
	size_t size;
	/* Its contents when they were last looked at. NULL while it is not watched. */
	__u8 *shadow;
	bool watchable;
};

extern struct region *regions;
extern size_t region_count;

/* Follows an mmap(), munmap() or mprotect() that is about to take effect, or has done. */
void region_add(const struct call *call);
struct region *region_at(const void *address);
struct region *region_made_by(int event);
void region_watch(struct region *region);
void region_forget(struct region *region, bool unmapped);
/* Watches those that the user pointers of a recorded buffer lie in. */
void regions_watch_userptrs(const struct event *event);
/* Calls @changed for each stretch that differs from the shadow, and brings that up to date. */
void regions_compare(void (*changed)(const struct region *region, size_t offset, size_t size));
/* Whether the test may look at the buffers after this call. */
bool hands_memory_over(const struct event *event);

/* citations.c: what a contract cites becomes a symptom, unless a check holds before one fails. */
void record_bytes(const void *bytes, size_t size, const char *what);
void record_period(struct period_claim claim);
void drop_stale_citations(void);

/* The three things that a suite's process can be asked to do. */
NORETURN void record(const struct contract *contract, int tape_fd);
NORETURN void rehearse(void);
int study(void);

/* Runs the contract itself. */
NORETURN void real_test_run(const struct contract *contract) __asm__("__real_" SYMBOL_test_run);

#endif
