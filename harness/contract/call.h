/* SPDX-License-Identifier: GPL-2.0-only */
/* How a test talks to a driver. Every call is traced for the failure message. */
#ifndef HARNESS_CONTRACT_CALL_H
#define HARNESS_CONTRACT_CALL_H

#include "harness/base/device.h"
#include "harness/uapi/uapi.h"

/* An open file handle, and the buffer type and pad that the test addresses through it. */
struct node {
	int fd;
	const struct device *device;
	__u32 type;
	__u32 pad;
	/* Its name in the trace. */
	char label[48];
};

/* Handles last until the test ends, or until node_close(). A failed open() is a finding. */
struct node *node_open(const struct device *device);
/* Another handle on the same node, for the same type and pad. */
struct node *node_open_again(const struct node *node);
/* The same, but a failure is left to the test: NULL, with the errno in @err. */
struct node *node_try_open(const struct node *node, int flags, int *err);
void node_close(struct node *node);
/* Closes the handle and opens a new one in its place. */
void node_reopen(struct node *node);

/*
 * An ioctl. Returns 0 or the errno. The fields that only the driver fills in (see ioctls.txt)
 * are poisoned first.
 */
int call(struct node *node, unsigned int cmd, void *arg);

/* The same, for a call that has to succeed: anything else is a finding, and ends the test. */
void must(struct node *node, unsigned int cmd, void *arg);

/* With the argument exactly as given. The pointers inside it may be bad. */
int call_verbatim(struct node *node, unsigned int cmd, void *arg);
/* With an @address that is never read here. */
int call_address(struct node *node, unsigned int cmd, unsigned long address);

/* Puts something other than an ioctl into the trace: trace(dev, "poll(POLLIN) = 0"). */
void trace(const struct node *node, const char *fmt, ...) PRINTF(2, 3);

/* For changes that go round call(), such as write(): asks for a restore after the test. */
void mark_changed(void);
/* The same, where another program may have changed any node of the card, on any input. */
void mark_all_changed(void);

struct walk {
	struct node *node;
	unsigned int cmd;
	void *arg;
	__u32 next;
	__u64 request[32];
	__u64 previous[32];
};

bool walk_next(struct walk *walk);

/*
 * Runs its body for each entry of an enumeration, with the entry in *@pointer. What that holds
 * at the start is the request for every index.
 *
 * It ends at EINVAL, and is empty if index 0 gives ENOTTY or ENODATA. Any other errno, or a list
 * that has no end, is a finding and ends the test. Afterwards *@pointer holds the request with
 * the first index that was refused, which is the number of entries.
 */
#define ENUMERATE(handle, ioctl, pointer) \
	ENUMERATE_AS(JOIN(walk_, __COUNTER__), handle, ioctl, pointer)

#define ENUMERATE_AS(name, handle, ioctl, pointer)                                      \
	for (struct walk name = { .node = (handle), .cmd = (ioctl), .arg = (pointer) }; \
	     walk_next(&(name));)
#define JOIN(a, b) JOIN_EXPANDED(a, b)
#define JOIN_EXPANDED(a, b) a##b

#endif
