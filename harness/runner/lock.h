/* SPDX-License-Identifier: GPL-2.0-only */
/* Keeping two runs off one device. */
#ifndef HARNESS_RUNNER_LOCK_H
#define HARNESS_RUNNER_LOCK_H

#include "harness/base/device.h"

/*
 * Locks the cards of @devices until this process ends. With @may_unbind, it locks all that is on
 * the same hardware. False if another run has one: @problem then names that run.
 */
bool lock_devices(const struct device_list *devices, bool may_unbind, struct text *problem);

#endif
