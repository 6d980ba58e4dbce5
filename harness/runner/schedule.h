/* SPDX-License-Identifier: GPL-2.0-only */
/* Keeping the lanes at work: one for each card, side by side as far as that is safe. */
#ifndef HARNESS_RUNNER_SCHEDULE_H
#define HARNESS_RUNNER_SCHEDULE_H

#include "harness/runner/inquiry.h"
#include "harness/runner/ledger.h"

struct progress;

/* It starts with @ledger set, which need not have begun before schedule_run(). */
struct schedule {
	struct ledger *ledger;
	struct lane *lanes;
	/* One for each lane. */
	struct progress *progress;
	size_t count;
	struct pollfd *fds;
	struct inquiry inquiry;
	enum phase phase;
	/* No more tests are started. */
	bool stopping;
	/* The command of --when-lost has had its one try. */
	bool reboot_tried;
};

void schedule_init(struct schedule *schedule, const struct card_list *cards,
		   const struct device_list *devices);

/* Saves every card, for schedule_finish() to undo --setup. False if one could not be. */
bool schedule_save_found(struct schedule *schedule);

/* Gives each test that the ledger lacks its result, unless the run is cut short. */
void schedule_run(struct schedule *schedule, const struct history *history);

/* Puts every card back, ends the workers and frees the schedule. */
void schedule_finish(struct schedule *schedule);

#endif
