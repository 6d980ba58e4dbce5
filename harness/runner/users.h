/* SPDX-License-Identifier: GPL-2.0-only */
/* Other programs that have a device under test open. */
#ifndef HARNESS_RUNNER_USERS_H
#define HARNESS_RUNNER_USERS_H

#include "harness/base/device.h"

/* Adds "ffmpeg (pid 7) has /dev/video0 open" to @who, if a process holds a node of the family. */
bool family_is_held(const struct device *device, struct text *who);

/*
 * False if another process owns buffers or a raised priority in the family of one of @devices.
 * One that only has a node open, as a media server does, is not in the way.
 */
bool devices_are_free(const struct device_list *devices, struct text *problem);

#endif
