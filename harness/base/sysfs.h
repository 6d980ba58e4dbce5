/* SPDX-License-Identifier: GPL-2.0-only */
/* What sysfs says about a device node. It needs no open(), and no help from the driver. */
#ifndef HARNESS_BASE_SYSFS_H
#define HARNESS_BASE_SYSFS_H

#include "harness/base/device.h"

#define V4L2_MAJOR 81

/* Each result is a tmpf() string, and "" if sysfs does not have it. */

/* @path with its links resolved. */
const char *sysfs_resolve(const char *path);
/* An attribute such as "name", without its final newline. */
const char *sysfs_attribute(dev_t number, const char *attribute);
/* The last part of where a link such as "device/driver" leads. */
const char *sysfs_link(dev_t number, const char *link);
/* The folder of the device that the node belongs to, such as "/sys/devices/platform/vimc.0". */
const char *sysfs_hardware(dev_t number);
/* The node's own folder. */
const char *sysfs_folder(dev_t number);
/* "/dev/video0" */
const char *sysfs_node_path(dev_t number);

/* 0 if it is neither a V4L2 nor a media node. */
enum node_kind sysfs_node_kind(dev_t number);

/* The system's V4L2 nodes, or its media nodes. Free the result. */
dev_t *sysfs_nodes(bool media, size_t *count);

#endif
