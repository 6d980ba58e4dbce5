// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/schedule.h"

#include <stdio.h>
#include <stdlib.h>

#include "harness/runner/interrupt.h"
#include "harness/runner/setup.h"

struct progress {
	/* No test of this phase before this one lacks a result. */
	size_t next;
	/* It has its turn: its state is saved, and it counts against --jobs. */
	bool active;
	/* Its order waits until the journal has it. */
	bool unsent;
};

/* NOLINTBEGIN(bugprone-macro-parentheses): @each is a declarator */
#define FOR_EACH_LANE(each, schedule)                                                             \
	for (struct lane *each = (schedule)->lanes; each < (schedule)->lanes + (schedule)->count; \
	     each++)
/* NOLINTEND(bugprone-macro-parentheses) */

static struct progress *progress_of(const struct schedule *schedule, const struct lane *lane)
{
	return &schedule->progress[lane - schedule->lanes];
}

void schedule_init(struct schedule *schedule, const struct card_list *cards,
		   const struct device_list *devices)
{
	schedule->count = cards->count;
	schedule->lanes = zalloc(cards->count, sizeof(*schedule->lanes));
	schedule->progress = zalloc(cards->count, sizeof(*schedule->progress));
	schedule->fds = zalloc(HELPERS_OWN_FDS + cards->count, sizeof(*schedule->fds));
	for (size_t i = 0; i < cards->count; i++)
		schedule->lanes[i].task = (struct assignment){ .options = schedule->ledger->options,
							       .plan = schedule->ledger->plan,
							       .devices = devices,
							       .card = &cards->items[i] };
	inquiry_start(&schedule->inquiry, schedule->lanes, schedule->count);
	if (schedule->ledger->options->log_since)
		schedule->inquiry.expectations = schedule->ledger->expectations;
}

static bool any_is_busy(const struct schedule *schedule)
{
	FOR_EACH_LANE(lane, schedule)
		if (lane_is_busy(lane))
			return true;
	return false;
}

static bool has_room_for(const struct schedule *schedule, const struct lane *lane)
{
	size_t limit = schedule->phase == PHASE_DISRUPTIVE ? 1 : schedule->ledger->options->jobs;

	FOR_EACH_LANE(other, schedule) {
		if (other == lane ||
		    (!lane_is_busy(other) && !progress_of(schedule, other)->active))
			continue;
		if (other->task.card->bus == lane->task.card->bus || !--limit)
			return false;
	}
	return true;
}

static void stop(struct schedule *schedule)
{
	if (schedule->stopping)
		return;
	schedule->stopping = true;
	FOR_EACH_LANE(lane, schedule)
		if (!progress_of(schedule, lane)->unsent)
			lane_interrupt(lane);
}

static void give(struct schedule *schedule, struct lane *lane, enum job job, size_t test)
{
	if (!lane_open(lane, schedule->ledger->problem)) {
		stop(schedule);
		return;
	}
	lane->order = (struct order){ .job = job, .test = test, .phase = schedule->phase };
	progress_of(schedule, lane)->unsent = true;
	if (job != JOB_SAVE_FOUND)
		ledger_note(schedule->ledger, job == JOB_FINISH ? ENTRY_RESTORING : ENTRY_START,
			    test);
}

static void give_test(struct schedule *schedule, struct lane *lane, size_t test)
{
	give(schedule, lane, progress_of(schedule, lane)->active ? JOB_TEST : JOB_SAVE, test);
	progress_of(schedule, lane)->active = true;
}

static void send_orders(struct schedule *schedule)
{
	ledger_commit(schedule->ledger);
	if (schedule->ledger->failed || interrupt_signal())
		stop(schedule);
	FOR_EACH_LANE(lane, schedule) {
		if (!progress_of(schedule, lane)->unsent)
			continue;
		progress_of(schedule, lane)->unsent = false;
		if (schedule->stopping && lane->order.job != JOB_FINISH) {
			lane->order.job = JOB_NONE;
			continue;
		}
		if (lane->order.job == JOB_TEST)
			outputs_starting(schedule->ledger->outputs,
					 &lane->task.plan->tests[lane->order.test]);
		lane_send(lane);
	}
}

static void take_result(struct schedule *schedule, struct lane *lane)
{
	struct result result;

	lane_result(lane, &result);
	if (result.unfinished)
		stop(schedule);
	if (inquiry_examine(&schedule->inquiry, lane, &result))
		ledger_note(schedule->ledger, ENTRY_PAUSE, lane->order.test);
	else
		ledger_add(schedule->ledger, &result);
}

static void end_order(struct schedule *schedule, struct lane *lane)
{
	enum job job = lane->order.job;

	if (job == JOB_TEST || (job == JOB_SAVE && lane->mishap))
		take_result(schedule, lane);
	else if (job == JOB_SAVE)
		ledger_note(schedule->ledger, ENTRY_PAUSE, lane->order.test);
	else
		lane_add_problem(lane, schedule->ledger->problem);
	if (job == JOB_FINISH)
		ledger_note(schedule->ledger, ENTRY_RESTORED, 0);
	lane->order.job = JOB_NONE;
}

/* Sends the orders that were given, and waits a moment for any to end. False if there are none. */
static bool work(struct schedule *schedule)
{
	struct pollfd *answers = schedule->fds + HELPERS_OWN_FDS;

	send_orders(schedule);
	if (!any_is_busy(schedule))
		return false;
	for (size_t i = 0; i < schedule->count; i++) {
		const struct lane *lane = &schedule->lanes[i];

		answers[i] = (struct pollfd){ .fd = lane_is_busy(lane) ? lane->worker.socket : -1,
					      .events = POLLIN };
	}
	helpers_wait(schedule->fds, HELPERS_OWN_FDS + schedule->count);
	inquiry_watch(&schedule->inquiry);
	for (size_t i = 0; i < schedule->count; i++)
		if (answers[i].fd >= 0 && lane_advance(&schedule->lanes[i], answers[i].revents))
			end_order(schedule, &schedule->lanes[i]);
	return true;
}

static bool next_test(const struct schedule *schedule, const struct lane *lane, size_t *test)
{
	const struct stretch *tests = &lane->task.card->tests[schedule->phase];
	size_t *next = &progress_of(schedule, lane)->next;

	*next = MAX(*next, tests->first);
	while (*next < tests->end && ledger_has(schedule->ledger, *next))
		++*next;
	*test = *next;
	return *next < tests->end;
}

static void continue_lane(struct schedule *schedule, struct lane *lane)
{
	struct progress *progress = progress_of(schedule, lane);
	struct result result;
	size_t test;

	while (lane->lost.length && next_test(schedule, lane, &test)) {
		lane_lost_result(lane, &lane->task.plan->tests[test], &result);
		ledger_add(schedule->ledger, &result);
	}
	if (next_test(schedule, lane, &test)) {
		if (progress->active || has_room_for(schedule, lane))
			give_test(schedule, lane, test);
		return;
	}
	/* A worker that has the state from before --setup stays until the end. */
	if (progress->active && lane->worker.pid && !lane->task.options->setup)
		give(schedule, lane, JOB_FINISH, lane->order.test);
	progress->active = false;
}

static void release_held(struct schedule *schedule)
{
	struct result result;

	while (inquiry_release(&schedule->inquiry, schedule->stopping, &result))
		ledger_add(schedule->ledger, &result);
}

/* False once it is over. */
static bool continue_inquiry(struct schedule *schedule)
{
	struct lane *lane;
	size_t test;

	if (any_is_busy(schedule))
		return true;
	lane = inquiry_next(&schedule->inquiry, &test);
	if (!lane) {
		release_held(schedule);
		return false;
	}
	give_test(schedule, lane, test);
	lane->order.again = true;
	return true;
}

static bool wants_reboot(const struct schedule *schedule)
{
	size_t test;

	if (!schedule->ledger->options->when_lost || schedule->reboot_tried)
		return false;
	FOR_EACH_LANE(lane, schedule)
		if (lane->lost.length && next_test(schedule, lane, &test))
			return true;
	return false;
}

/* No test is in flight, so --resume blames none. The command may return before it takes effect. */
static void reboot_machine(struct schedule *schedule)
{
	schedule->reboot_tried = true;
	ledger_commit(schedule->ledger);
	if (schedule->ledger->failed || setup_run_line(schedule->ledger->options->when_lost) ||
	    interrupt_signal())
		stop(schedule);
	else
		fputs("v4l2-conform: the command of --when-lost failed, so the run goes on\n",
		      stderr);
}

static void give_orders(struct schedule *schedule)
{
	if (inquiry_is_open(&schedule->inquiry) && continue_inquiry(schedule))
		return;
	if (wants_reboot(schedule) && !any_is_busy(schedule))
		reboot_machine(schedule);
	if (wants_reboot(schedule) || schedule->stopping)
		return;
	/* Those that have their turn go first, since one that is done makes room. */
	for (int active = 1; active >= 0; active--)
		FOR_EACH_LANE(lane, schedule)
			if (!lane_is_busy(lane) && progress_of(schedule, lane)->active == active)
				continue_lane(schedule, lane);
}

static struct lane *lane_of(const struct schedule *schedule, size_t test)
{
	FOR_EACH_LANE(lane, schedule)
		FOR_EACH(tests, lane->task.card->tests)
			if (test >= tests->first && test < tests->end)
				return lane;
	abort();
}

/* A test that was alone in flight is to blame. Of several, the one that does it again will be. */
static void account_for_crash(struct schedule *schedule, const struct history *history)
{
	struct ledger *ledger = schedule->ledger;
	struct kernel_report log = { 0 };
	struct result result;
	char *what;

	/* In any case, so that an old log is never taken for that of a later crash. */
	history_take_panic(ledger->options->results, &log);
	if (!history->went_down) {
		kernel_report_free(&log);
		return;
	}
	what = copy_string(tmpf("the machine went down%s%s", log.headline.length ? ": " : "",
				text_get(&log.headline)));
	if (history->in_flight_count == 1 && !history->restoring) {
		result_init(&result, &ledger->plan->tests[history->in_flight[0]], ledger->options);
		result_blame(&result, VERDICT_CRASH, what);
		text_add(&result.kernel_log, "%s", text_get(&log.lines));
		ledger_add(ledger, &result);
	} else if (history->in_flight_count) {
		for (size_t i = 0; i < history->in_flight_count; i++)
			inquiry_suspect(&schedule->inquiry,
					lane_of(schedule, history->in_flight[i]),
					history->in_flight[i]);
		inquiry_charge(&schedule->inquiry, what, &log);
	} else if (history->restoring) {
		refuse(ledger->problem, "during the last restore of a card, %s", what);
	}
	kernel_report_free(&log);
	free(what);
}

void schedule_run(struct schedule *schedule, const struct history *history)
{
	if (schedule->ledger->options->results)
		account_for_crash(schedule, history);
	for (int phase = 0; phase < PHASE_COUNT && !schedule->stopping; phase++) {
		schedule->phase = phase;
		do {
			if (!schedule->stopping)
				give_orders(schedule);
		} while (work(schedule));
	}
	release_held(schedule);
}

bool schedule_save_found(struct schedule *schedule)
{
	do {
		FOR_EACH_LANE(lane, schedule)
			if (!lane->worker.pid && !lane->lost.length && !schedule->stopping &&
			    has_room_for(schedule, lane))
				give(schedule, lane, JOB_SAVE_FOUND, 0);
	} while (work(schedule));
	return !schedule->stopping && !schedule->ledger->problem->length;
}

void schedule_finish(struct schedule *schedule)
{
	FOR_EACH_LANE(lane, schedule)
		progress_of(schedule, lane)->active = false;
	do {
		FOR_EACH_LANE(lane, schedule)
			if (lane->worker.pid && !lane_is_busy(lane) && has_room_for(schedule, lane))
				give(schedule, lane, JOB_FINISH, lane->order.test);
	} while (work(schedule));

	/* Under --log-since, a report that is no test's has a result of its own. */
	inquiry_end(&schedule->inquiry,
		    schedule->ledger->options->log_since ? NULL : schedule->ledger->problem);
	FOR_EACH_LANE(lane, schedule)
		lane_free(lane);
	free(schedule->lanes);
	free(schedule->progress);
	free(schedule->fds);
}
