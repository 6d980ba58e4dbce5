/* SPDX-License-Identifier: GPL-2.0-only */
/* Which devices share state, which must take turns, and the order of the plan that follows. */
#ifndef HARNESS_RUNNER_CARDS_H
#define HARNESS_RUNNER_CARDS_H

#include "harness/runner/plan.h"

/* The ordinary tests of all cards come first, then the disruptive ones. */
enum phase {
	PHASE_ORDINARY,
	PHASE_DISRUPTIVE,
	PHASE_COUNT,
};

/* The devices of a run that are related to each other, directly or through others. */
struct card {
	const struct device **devices;
	size_t device_count;
	/* Cards with the same number hang off one piece of hardware, and take turns. */
	size_t bus;
	/* Its stretches of the plan. */
	struct stretch {
		size_t first;
		size_t end;
	} tests[PHASE_COUNT];
};

struct card_list {
	struct card *items;
	size_t count;
};

/*
 * Sorts @plan by phase and card, and otherwise keeps its order. The cards of the bus with the
 * most tests come first, as they should start first. A card without tests is left out.
 */
void cards_arrange(struct card_list *cards, struct plan *plan, const struct device_list *devices);
void cards_free(struct card_list *cards);

/*
 * The outermost device on the sysfs path @hardware that has a driver and is no mere bridge, such
 * as a USB host controller or a PCI card, as a tmpf() string. Failing that, @hardware itself.
 */
const char *bus_of(const char *hardware);

#endif
