// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/worker.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/base/allow.h"
#include "harness/base/pulse.h"
#include "harness/base/sysfs.h"
#include "harness/runner/keeper.h"
#include "harness/runner/rebind.h"
#include "harness/runner/status.h"
#include "harness/runner/users.h"
#include "harness/state/snapshot.h"

#define SET(line, string) clean_copy(line, sizeof(line), string, SIZE_MAX / 2)

struct worker {
	struct assignment task;
	struct vitals *vitals;
	struct server server;
	struct keeper before_setup;
	struct keeper between_tests;
	struct rebinder rebinder;
};

static bool may_unbind(const struct worker *worker, const struct order *order)
{
	return order->phase == PHASE_DISRUPTIVE && (worker->task.options->allowed & ALLOW_UNBIND);
}

static void search_own_graphs_only(const struct card *card)
{
	struct stat media;

	for (size_t i = 0; i < card->device_count; i++) {
		device_search_only(sysfs_hardware(card->devices[i]->number));
		if (!stat(card->devices[i]->media, &media))
			device_search_only(sysfs_hardware(media.st_rdev));
	}
}

static void save_card(struct keeper *keeper, const struct card *card)
{
	for (size_t i = 0; i < card->device_count; i++)
		keeper_save(keeper, card->devices[i]);
}

static void follow_nodes(struct worker *worker)
{
	const struct device_list *now = &worker->rebinder.nodes;

	keeper_relocate(&worker->before_setup, now);
	keeper_relocate(&worker->between_tests, now);
	for (size_t i = 0; i < worker->task.devices->count; i++)
		device_relocate(&worker->task.devices->items[i], now);
}

/* Another card's test may have moved this card's nodes already. */
static void survey_hardware(struct worker *worker)
{
	const struct card *card = worker->task.card;

	device_search_again();
	device_list_free(&worker->rebinder.nodes);
	worker->rebinder = (struct rebinder){ 0 };
	for (size_t i = 0; i < card->device_count; i++)
		rebinder_add(&worker->rebinder, card->devices[i]);
	follow_nodes(worker);
}

/* Unbinding a driver also resets the other cards that it serves. */
static void save(struct worker *worker, const struct order *order)
{
	if (may_unbind(worker, order))
		survey_hardware(worker);
	save_card(&worker->between_tests, worker->task.card);
	for (size_t i = 0; i < worker->rebinder.nodes.count; i++)
		keeper_save(&worker->between_tests, &worker->rebinder.nodes.items[i]);
}

/*
 * The saved state must outlive a process that is killed in a restore. So this one only waits
 * from here on, and has a child do the work, and another if that dies. Returns in each child.
 */
static enum answer stand_by(struct worker *worker)
{
	enum answer answer = ANSWER_DONE;
	int status = 0;
	pid_t child;

	while ((child = fork()) > 0) {
		if (waitpid(child, &status, 0) < 0 || WIFEXITED(status))
			_exit(0);
		answer = ANSWER_REPLACED;
	}
	worker->vitals->pid = getpid();
	worker->vitals->waiting = false;
	return answer;
}

static bool has_vanished(const struct device *device)
{
	struct stat status;

	return stat(device->path, &status) || status.st_rdev != device->number ||
	       access(sysfs_folder(device->number), F_OK);
}

static bool met_ebusy(const struct trace *trace)
{
	for (unsigned int i = 0; i < trace_length(trace); i++) {
		const struct trace_call *call = trace_at(trace, i);

		/* An open() or a read() is kept as its line of text. */
		if (call->cmd ? call->err == EBUSY : strstr(trace_line(call), "EBUSY") != NULL)
			return true;
	}
	return false;
}

static void recover_hardware(struct worker *worker, struct text *why)
{
	struct text problem = { 0 };

	if (rebinder_recover(&worker->rebinder,
			     MAX(worker->task.options->timeout_ms, KILL_GRACE_MS), &problem)) {
		follow_nodes(worker);
		keeper_restore_all(&worker->between_tests, why);
	} else {
		SET(worker->task.account->lost, tmp_take(&problem));
	}
}

/* The node of the card's next test, if that is of another suite or node than this one. */
static const struct device *next_node(const struct worker *worker, const struct order *order)
{
	const struct test *test = &worker->task.plan->tests[order->test], *next = test + 1;

	if (order->test + 1 >= worker->task.card->tests[order->phase].end)
		return NULL;
	return next->suite != test->suite || next->device != test->device ? next->device : NULL;
}

static void restore(struct worker *worker, const struct order *order)
{
	const struct device *device = worker->task.plan->tests[order->test].device;
	const struct device *next = next_node(worker, order);
	struct account *account = worker->task.account;
	const struct outcome *outcome = &account->outcome;
	bool uneventful = account->attempt.end == ATTEMPT_ENDED &&
			  (outcome->ending == ENDED_HELD || outcome->ending == ENDED_SKIPPED);
	struct text why = { 0 };

	if (may_unbind(worker, order))
		recover_hardware(worker, &why);
	else if (!uneventful || outcome->changed)
		keeper_restore(&worker->between_tests, device, outcome->footprint, &why);
	if (next && !why.length && !account->lost[0])
		keeper_catch_up(&worker->between_tests, next, &why);
	/* Last, so that an unplug in the middle of the restore is seen too. */
	if (!account->lost[0] && has_vanished(device))
		SET(account->lost, tmpf("%s has vanished", device->path));
	if (!account->lost[0])
		SET(account->unrestored, text_get(&why));
	text_free(&why);
}

static void run_test(struct worker *worker, const struct order *order)
{
	const struct test *test = &worker->task.plan->tests[order->test];
	struct account *account = worker->task.account;
	struct text who = { 0 };

	worker->vitals->waiting = true;
	if (order->again)
		server_stop(&worker->server);
	account->attempt = server_run(&worker->server, test, worker->task.options);
	account->outcome = *account->attempt.outcome;
	account->attempt.outcome = &account->outcome;
	account->tested = true;
	pulse_beat();
	worker->vitals->waiting = false;

	if (account->outcome.ending == ENDED_VIOLATED && met_ebusy(&account->outcome.trace) &&
	    family_is_held(test->device, &who))
		SET(account->rival, tmp_take(&who));
	restore(worker, order);
}

static void finish(struct worker *worker, const struct order *order)
{
	struct account *account = worker->task.account;
	struct text problem = { 0 };

	server_stop(&worker->server);
	if (may_unbind(worker, order) && worker->task.options->setup)
		survey_hardware(worker);
	keeper_finish(&worker->between_tests, &problem);
	keeper_finish(&worker->before_setup, &problem);
	snprintf(account->unrestored, sizeof(account->unrestored), "%s", tmp_take(&problem));
}

static enum answer obey(struct worker *worker, const struct order *order)
{
	switch (order->job) {
	case JOB_SAVE_FOUND:
		save_card(&worker->before_setup, worker->task.card);
		break;
	case JOB_SAVE:
		server_stop(&worker->server);
		save(worker, order);
		return stand_by(worker);
	case JOB_TEST:
		run_test(worker, order);
		break;
	case JOB_RESTORE:
		restore(worker, order);
		break;
	default:
		finish(worker, order);
	}
	return ANSWER_DONE;
}

void worker_main(const struct helper *self, const struct assignment *assignment)
{
	struct worker worker = { .task = *assignment,
				 .vitals = self->vitals,
				 .before_setup.allowed = assignment->options->allowed,
				 .between_tests.allowed = assignment->options->allowed };
	struct order order = { .job = JOB_NONE };

	search_own_graphs_only(assignment->card);
	while (recv(self->socket, &order, sizeof(order), 0) == sizeof(order)) {
		enum answer answer = obey(&worker, &order);

		send(self->socket, &answer, sizeof(answer), MSG_NOSIGNAL);
	}
	/* Even a main process that was killed outright leaves the card as it was. */
	if (order.job != JOB_FINISH)
		finish(&worker, &order);
	_exit(0);
}
