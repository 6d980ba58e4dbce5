// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/lane.h"

#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>

bool lane_open(struct lane *lane, struct text *problem)
{
	if (lane->worker.pid)
		return true;
	if (!lane->task.account)
		lane->task.account = shared_zalloc(sizeof(struct account));
	if (!helper_fork(&lane->worker, problem))
		return false;
	if (!lane->worker.pid)
		worker_main(&lane->worker, &lane->task);
	return true;
}

/* If the worker is gone, lane_advance() finds that out. */
static void send_order(struct lane *lane, const struct order *order)
{
	helper_watch(&lane->worker);
	send(lane->worker.socket, order, sizeof(*order), MSG_NOSIGNAL);
}

void lane_send(struct lane *lane)
{
	struct account *account = lane->task.account;

	account->tested = false;
	account->rival[0] = account->lost[0] = account->unrestored[0] = '\0';
	lane->mishap = MISHAP_NONE;
	lane->killed = lane->second_try = false;
	send_order(lane, &lane->order);
}

static const char *mishap_text(const struct lane *lane)
{
	const char *work = lane->order.job < JOB_TEST ? "saving" : "restoring";

	if (lane->mishap == MISHAP_STUCK)
		return tmpf("%s the device's state blocked%s", work, stuck_place(&lane->stuck));
	return tmpf("the process that was %s the device's state was killed, as by a kernel oops",
		    work);
}

static void lose(struct lane *lane, const char *why)
{
	if (!lane->lost.length)
		text_add(&lane->lost, "%s", why);
}

/* Always true, as the order is over. */
static bool abandon(struct lane *lane)
{
	lose(lane, mishap_text(lane));
	helper_end(&lane->worker, true);
	return true;
}

/* After an unkillable test, the restore is most likely waiting for the lock that it holds. */
static bool deserves_second_try(const struct lane *lane)
{
	const struct account *account = lane->task.account;

	return lane->order.job == JOB_TEST && !lane->second_try && account->tested &&
	       !account->attempt.unkillable;
}

static bool on_stuck(struct lane *lane)
{
	if (!lane->mishap) {
		lane->mishap = MISHAP_STUCK;
		stuck_describe(&lane->stuck, lane->worker.vitals->pid);
	}
	if (lane->killed || !deserves_second_try(lane))
		return abandon(lane);
	kill(lane->worker.vitals->pid, SIGKILL);
	lane->killed = true;
	helper_watch(&lane->worker);
	return false;
}

static bool on_death(struct lane *lane, bool replaced)
{
	struct order order = lane->order;

	if (!lane->mishap)
		lane->mishap = MISHAP_DIED;
	if (!replaced || !deserves_second_try(lane))
		return abandon(lane);
	lane->killed = false;
	lane->second_try = true;
	order.job = JOB_RESTORE;
	send_order(lane, &order);
	return false;
}

/* An oops often leaves a lock held. If a reboot mends that, the restore is not worth a long wait. */
static unsigned int patience_ms(const struct lane *lane)
{
	const struct options *options = lane->task.options;
	const struct account *account = lane->task.account;

	if (lane->killed)
		return KILL_GRACE_MS;
	if (options->when_lost && account->tested && account->attempt.end == ATTEMPT_ENDED &&
	    account->outcome.ending == ENDED_NOT)
		return MIN(options->timeout_ms, KILL_GRACE_MS);
	return options->timeout_ms;
}

bool lane_advance(struct lane *lane, bool readable)
{
	enum answer answer;

	if (!readable)
		return helper_is_stuck(&lane->worker, patience_ms(lane)) && on_stuck(lane);
	if (recv(lane->worker.socket, &answer, sizeof(answer), MSG_DONTWAIT) != sizeof(answer))
		return on_death(lane, false);
	if (answer == ANSWER_REPLACED)
		return on_death(lane, true);
	/* It answered just as it was killed. Word of its replacement follows. */
	if (lane->killed)
		return false;
	if (lane->order.job == JOB_FINISH)
		helper_end(&lane->worker, false);
	return true;
}

void lane_interrupt(const struct lane *lane)
{
	if (lane->order.job == JOB_TEST)
		kill(lane->worker.vitals->pid, SIGTERM);
}

void lane_lost_result(const struct lane *lane, const struct test *test, struct result *result)
{
	result_init(result, test, lane->task.options);
	result_overrule(result, tmpf("the device was lost: %s", text_get(&lane->lost)));
}

/* A driver is not to blame for an unplug that is not the test's, or for serving another program. */
static void add_circumstances(struct lane *lane, struct result *result)
{
	const struct account *account = lane->task.account;
	enum verdict verdict = result->verdict;

	if (account->attempt.unkillable) {
		text_free(&lane->lost);
		lose(lane, tmpf("%s is stuck in the kernel", result->name.text));
	}
	if (account->lost[0]) {
		lose(lane, account->lost);
		/* Firmware that crashes looks like an unplug, and must not pass for bad luck. */
		if (lane->task.options->certification && lane->order.phase != PHASE_DISRUPTIVE)
			result_blame_disconnect(result, account->lost);
		else if (verdict == VERDICT_TIMEOUT || verdict == VERDICT_CRASH ||
			 (lane->order.phase == PHASE_DISRUPTIVE && verdict_blames_driver(verdict)))
			result_blame(result, verdict, account->lost);
		else
			result_overrule(result, account->lost);
	} else if (account->rival[0] && (verdict == VERDICT_FAIL || verdict == VERDICT_WARN)) {
		result_overrule(result, tmpf("the device was busy, and %s", account->rival));
	}
	text_add(&result->unrestored, "%s", account->unrestored);
	if (account->unrestored[0] && (verdict == VERDICT_PASS || verdict == VERDICT_SKIP))
		result_overrule(result, "the device could not be put back as it was");
}

void lane_result(struct lane *lane, struct result *result)
{
	const struct test *test = &lane->task.plan->tests[lane->order.test];
	const struct account *account = lane->task.account;

	if (account->tested) {
		result_judge(result, test, &account->attempt, lane->task.options);
		add_circumstances(lane, result);
	} else {
		result_init(result, test, lane->task.options);
	}
	if (!lane->mishap)
		return;
	if (!account->tested && lane->order.job == JOB_TEST) {
		result_overrule(result, "the process that supervised the test was killed");
		return;
	}
	result_blame(result, lane->mishap == MISHAP_STUCK ? VERDICT_TIMEOUT : VERDICT_CRASH,
		     mishap_text(lane));
	if (lane->mishap == MISHAP_STUCK && !result->stack.length)
		text_add(&result->stack, "%s", lane->stuck.stack);
	if (account->tested && !lane->worker.pid)
		text_add(&result->unrestored, "the restore did not end");
}

void lane_add_problem(const struct lane *lane, struct text *problem)
{
	const char *unrestored = lane->task.account->unrestored;

	if (problem->length && (lane->mishap || *unrestored))
		text_add(problem, "\n");
	if (!lane->mishap) {
		text_add(problem, "%s", unrestored);
		return;
	}
	text_add(problem, "%s: %s. Reset the device.", lane->task.card->devices[0]->name,
		 mishap_text(lane));
	if (lane->mishap == MISHAP_STUCK)
		stuck_add_stack(&lane->stuck, problem);
}

void lane_free(struct lane *lane)
{
	helper_end(&lane->worker, false);
	if (lane->task.account)
		munmap(lane->task.account, sizeof(struct account));
	text_free(&lane->lost);
}
