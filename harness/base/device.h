/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding device nodes, and what the planner needs to know about each. Nothing here changes one. */
#ifndef HARNESS_BASE_DEVICE_H
#define HARNESS_BASE_DEVICE_H

#include <sys/types.h>

#include "harness/base/text.h"
#include "harness/uapi/headers.h"

#define NODE_PATH_MAX 128

/* Bits, so that a suite can name several. */
enum node_kind {
	NODE_VIDEO = BIT(0),
	NODE_VBI = BIT(1),
	NODE_RADIO = BIT(2),
	NODE_SDR = BIT(3),
	NODE_TOUCH = BIT(4),
	NODE_SUBDEV = BIT(5),
	NODE_MEDIA = BIT(6),
};

/* The nodes that answer VIDIOC_QUERYCAP. */
#define NODE_V4L2 (NODE_VIDEO | NODE_VBI | NODE_RADIO | NODE_SDR | NODE_TOUCH)

/* Sets of enum v4l2_buf_type. */
#define TYPE(name) BIT(V4L2_BUF_TYPE_##name)
#define VIDEO_CAPTURE_TYPES (TYPE(VIDEO_CAPTURE) | TYPE(VIDEO_CAPTURE_MPLANE))
#define VIDEO_OUTPUT_TYPES (TYPE(VIDEO_OUTPUT) | TYPE(VIDEO_OUTPUT_MPLANE))
#define VIDEO_TYPES (VIDEO_CAPTURE_TYPES | VIDEO_OUTPUT_TYPES)

/* Holds no pointers, so it can be handed to another process. Its strings are clean text. */
struct device {
	char path[NODE_PATH_MAX];
	/* The first part of a result's name: no dots or spaces, and the same from boot to boot. */
	char name[96];
	enum node_kind kind;
	dev_t number;
	/* A sub-device has the driver and bus of its media device, and its own name as card. */
	char driver[68];
	char card[132];
	char bus_info[132];
	/* Of this node, not of the whole device. */
	__u32 caps;
	/* The TYPE()s that @caps announces. */
	__u32 types;
	unsigned int inputs;
	unsigned int outputs;
	/* The media node whose graph holds this one (its own path, for a media node), or "". */
	char media[NODE_PATH_MAX];
	__u32 entity_id;
	unsigned int pads;
};

struct device_list {
	struct device *items;
	size_t count;
};

/* On failure, @problem gives the cause and the remedy. */
bool device_probe(struct device *device, const char *path, struct text *problem);

/* Each of these leaves out nodes that @list already has. */

/* Adds the node at @path. A media node brings every node of its graph. */
bool device_list_add(struct device_list *list, const char *path, struct text *problem);
/* Adds every node of the system that can be opened. False if one could not be: see @problem. */
bool device_list_add_all(struct device_list *list, struct text *problem);
/* Adds @device and the nodes that may share state with it: its graph, and the rest of its card. */
void device_list_add_family(struct device_list *list, const struct device *device);

/* Adds the nodes of the device whose sysfs folder is @hardware, and of their graphs. */
void device_list_add_hardware(struct device_list *list, const char *hardware);

/* NULL if @list has no node of that name. */
const struct device *device_list_find(const struct device_list *list, const char *name);
/* Replaces @device by the node of its name in @now, if there is one. */
void device_relocate(struct device *device, const struct device_list *now);

/* A process reads the system's nodes and graphs once, when it first needs them. */

/* Reads now what sysfs has, so that processes forked later need not. It opens no node. */
void device_search_prepare(void);
/* Leaves alone the graphs of all hardware that no call has named, whose drivers may be stuck. */
void device_search_only(const char *hardware);
/* Forgets what was read. */
void device_search_again(void);

void device_list_sort(struct device_list *list);
void device_list_free(struct device_list *list);

/* Whether the two belong to one family. */
bool devices_related(const struct device *a, const struct device *b);

/* "video", "subdev", ... */
const char *node_kind_name(enum node_kind kind);

#endif
