// SPDX-License-Identifier: GPL-2.0-only
/* File handles and traced ioctls. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "harness/contract/current.h"
#include "harness/state/snapshot.h"

/* The trace stops at the first finding, so that it shows what led there. */
static struct trace *open_trace(void)
{
	struct outcome *outcome = &current_test.exchange->outcome;

	return outcome->finding_count ? NULL : &outcome->trace;
}

void trace(const struct node *node, const char *fmt, ...)
{
	char line[sizeof(struct trace_argument)];
	va_list args;

	va_start(args, fmt);
	vsnprintf(line, sizeof(line), fmt, args);
	va_end(args);
	if (open_trace())
		trace_text(open_trace(), node->label, line);
}

void mark_changed(void)
{
	struct exchange *exchange = current_test.exchange;

	exchange->outcome.changed = true;
	footprint_add(&exchange->outcome.footprint, &exchange->request.device, ALL_STATE);
}

void mark_all_changed(void)
{
	current_test.exchange->outcome.changed = true;
	current_test.exchange->outcome.footprint = EVERYTHING;
}

static int open_handle(struct node *node, int flags)
{
	int err;

	node->fd = open(node->device->path, flags | O_CLOEXEC);
	err = node->fd < 0 ? errno : 0;
	trace(node, "open(%s%s) = %s", node->device->path, flags & O_NONBLOCK ? ", O_NONBLOCK" : "",
	      err ? errno_name(err) : "ok");
	return err;
}

static void must_open(struct node *node)
{
	int err = open_handle(node, O_RDWR);

	if (err)
		FAIL("open(%s) failed with %s", node->device->path, errno_name(err));
}

/* Handles are never freed: they are few, and go with the test's process. */
static struct node *new_handle(const struct node *like)
{
	static struct node **handles;
	static size_t count;
	struct node *node = zalloc(1, sizeof(*node));
	unsigned int number = 1;

	*node = *like;
	for (size_t i = 0; i < count; i++)
		number += handles[i]->device->number == node->device->number;
	*APPEND(handles, count) = node;

	if (node->device->number != handles[0]->device->number)
		snprintf(node->label, sizeof(node->label),
			 number > 1 ? "%.32s, handle %u" : "%.47s", node->device->name, number);
	else if (number > 1)
		snprintf(node->label, sizeof(node->label), "handle %u", number);
	return node;
}

struct node *node_open_first(const struct device *device)
{
	struct node *node = new_handle(&(struct node){ .device = device });

	node->fd = open(device->path, O_RDWR | O_CLOEXEC);
	if (node->fd < 0)
		BROKEN("%s could not be opened: %s", device->path, errno_name(errno));
	return node;
}

struct node *node_open(const struct device *device)
{
	struct device *copy = zalloc(1, sizeof(*copy));
	__u32 type = device->types ? __builtin_ctz(device->types) : 0;
	struct node *node;

	*copy = *device;
	node = new_handle(&(struct node){ .device = copy, .type = type });
	must_open(node);
	return node;
}

struct node *node_open_again(const struct node *node)
{
	struct node *again = new_handle(node);
	int err = open_handle(again, O_RDWR);

	NEEDS(err != EBUSY, "the node can be open only once at a time");
	if (err)
		FAIL("a second open(%s) failed with %s", node->device->path, errno_name(err));
	return again;
}

struct node *node_try_open(const struct node *node, int flags, int *err)
{
	struct node *again = new_handle(node);

	*err = open_handle(again, flags);
	return *err ? NULL : again;
}

void node_close(struct node *node)
{
	trace(node, "close()");
	close(node->fd);
	node->fd = -1;
}

void node_reopen(struct node *node)
{
	node_close(node);
	must_open(node);
}

static void poison(const struct uapi_ioctl *info, __u8 *arg)
{
	__u32 type = info->cmd == VIDIOC_G_FMT ? ((struct v4l2_format *)arg)->type : 0;

	/* A window is the one format that brings the application's pointers in. */
	if (type == V4L2_BUF_TYPE_VIDEO_OVERLAY || type == V4L2_BUF_TYPE_VIDEO_OUTPUT_OVERLAY)
		return;
	for (const struct uapi_span *span = info->outputs; span->size; span++)
		memset(arg + span->offset, POISON, span->size);
}

/* After an error most ioctls copy nothing back, and the caller is left with what it passed. */
static void unpoison(const struct uapi_ioctl *info, __u8 *arg, const __u8 *original)
{
	for (const struct uapi_span *span = info->outputs; span->size; span++)
		if (all_bytes_are(arg + span->offset, span->size, POISON))
			memcpy(arg + span->offset, original + span->offset, span->size);
}

enum manner {
	POISONED,
	VERBATIM,
	UNREAD
};

static int traced_ioctl(struct node *node, unsigned int cmd, void *arg, enum manner manner)
{
	struct outcome *outcome = &current_test.exchange->outcome;
	const struct uapi_ioctl *info = uapi_ioctl(cmd);
	const void *readable = info && manner != UNREAD ? arg : NULL;
	bool poisoned = readable && manner == POISONED && info->outputs->size;
	struct trace *calls = open_trace();
	__u8 original[_IOC_SIZE(cmd) + 1];
	int err;

	if (!info || info->changes) {
		outcome->changed = true;
		footprint_add_ioctl(&outcome->footprint, node->device, cmd, readable);
	}
	if (calls)
		trace_begin(calls, node->label, cmd, readable, manner == POISONED);
	if (poisoned) {
		memcpy(original, arg, _IOC_SIZE(cmd));
		poison(info, arg);
	}

	err = ioctl(node->fd, cmd, arg) < 0 ? errno : 0;

	if (err && poisoned)
		unpoison(info, arg, original);
	if (info)
		(err ? outcome->failed : outcome->succeeded)[info - uapi_ioctls] = true;
	if (calls)
		trace_end(calls, err, readable);
	return err;
}

int call(struct node *node, unsigned int cmd, void *arg)
{
	return traced_ioctl(node, cmd, arg, POISONED);
}

int call_verbatim(struct node *node, unsigned int cmd, void *arg)
{
	return traced_ioctl(node, cmd, arg, VERBATIM);
}

int call_address(struct node *node, unsigned int cmd, unsigned long address)
{
	/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
	return traced_ioctl(node, cmd, (void *)address, UNREAD);
}

void must(struct node *node, unsigned int cmd, void *arg)
{
	int err = call(node, cmd, arg);

	if (err)
		FAIL("%s: expected success, got %s", ioctl_name(cmd), errno_name(err));
}
