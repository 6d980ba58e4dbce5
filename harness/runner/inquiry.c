// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/inquiry.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

#include "harness/base/sysfs.h"
#include "harness/runner/expect.h"
#include "harness/runner/incidents.h"

/* After a test that ran again alone, for work that it left to a thread or a timer. */
#define LINGER_MS 100
#define MAX_REPORTS_AT_ONCE 100

struct suspect {
	/* Of the test in flight: a report that is surely its own, and whether others ran too. */
	struct kernel_report guilt;
	bool accompanied;
	/* It may be the cause of the charge. */
	bool charged;
	/* @test has to run again alone. */
	bool summoned;
	size_t test;
	/* Its latest result, if that is kept. */
	bool held;
	struct result result;
	/* How it failed among others. */
	struct text first_failure;
};

static struct suspect *suspect_of(const struct inquiry *inquiry, const struct lane *lane)
{
	return &inquiry->suspects[lane - inquiry->lanes];
}

void inquiry_start(struct inquiry *inquiry, struct lane *lanes, size_t count)
{
	*inquiry = (struct inquiry){ .lanes = lanes,
				     .count = count,
				     .suspects = zalloc(count, sizeof(struct suspect)) };
	if (!kernel_log_open(&inquiry->log))
		fprintf(stderr,
			"v4l2-conform: /dev/kmsg: %s; run as root to catch kernel warnings too\n",
			strerror(errno));
}

/* How well a report fits what a lane is doing. Only the lanes that it fits best are suspects. */
enum fit {
	FIT_NONE,
	FIT_TIME,
	FIT_NAME,
	FIT_PROCESS,
};

/* A frame in a module is shown as "vivid_thread_vid_cap+0x1c/0x90 [vivid]". */
static bool names_driver(const struct kernel_report *report, const struct device *device)
{
	const char *module = sysfs_link(device->number, "device/driver/module");

	return *module && strstr(text_get(&report->lines), tmpf(" [%s]\n", module));
}

static enum fit fit_of(const struct kernel_report *report, const struct lane *lane)
{
	const struct test *test = &lane->task.plan->tests[lane->order.test];
	char own_name[sizeof(report->command)] = "";

	if (!lane_is_busy(lane))
		return FIT_NONE;
	if (report->anonymous)
		return names_driver(report, test->device) ? FIT_NAME : FIT_TIME;
	if (report->pid == lane->worker.vitals->pid)
		return FIT_PROCESS;
	/* Names too, since a container has numbers of its own for its processes. */
	prctl(PR_GET_NAME, own_name);
	if (!strcmp(report->command, own_name) ||
	    (lane->order.job == JOB_TEST &&
	     !strncmp(report->command, test->suite->info.name, sizeof(report->command) - 1)))
		return FIT_NAME;
	return FIT_NONE;
}

static void keep_first(struct kernel_report *kept, struct kernel_report *report)
{
	if (kept->headline.length)
		kernel_report_free(report);
	else
		*kept = *report;
	*report = (struct kernel_report){ 0 };
}

static const char *kernel_logged(const struct kernel_report *report)
{
	return tmpf("the kernel logged: %s", text_get(&report->headline));
}

void inquiry_charge(struct inquiry *inquiry, const char *charge, struct kernel_report *log)
{
	if (!inquiry->charge.length)
		text_add(&inquiry->charge, "%s", charge);
	keep_first(&inquiry->evidence, log);
}

static void assign(struct inquiry *inquiry, struct kernel_report *report)
{
	enum fit *fits = zalloc(inquiry->count, sizeof(*fits)), best = FIT_NONE;
	size_t lanes = 0, tests = 0, last = 0;

	for (size_t i = 0; i < inquiry->count; i++) {
		fits[i] = fit_of(report, &inquiry->lanes[i]);
		best = MAX(best, fits[i]);
	}
	for (size_t i = 0; best && i < inquiry->count; i++)
		lanes += fits[i] == best;
	for (size_t i = 0; best && i < inquiry->count; i++) {
		if (fits[i] != best || inquiry->lanes[i].order.job != JOB_TEST)
			continue;
		inquiry->suspects[i].charged |= lanes > 1;
		tests++;
		last = i;
	}
	free(fits);

	if (tests && lanes == 1)
		keep_first(&inquiry->suspects[last].guilt, report);
	else if (tests)
		inquiry_charge(inquiry, kernel_logged(report), report);
	else if (lanes || report->anonymous)
		keep_first(&inquiry->stray, report);
	else /* It is another program's. */
		kernel_report_free(report);
}

/* Lockdep reports a cycle once, in whichever test gets there first, so that is not blamed. */
static bool is_known(const struct inquiry *inquiry, const struct kernel_report *report)
{
	struct result result = { .verdict = VERDICT_FAIL, .unplanned = true };

	if (!inquiry->expectations || !report->lines.length)
		return false;
	incident_name(report, &result.name);
	expect_apply(inquiry->expectations, &result);
	return result.expected;
}

void inquiry_watch(struct inquiry *inquiry)
{
	struct kernel_report report = { 0 };
	size_t busy = 0;

	for (size_t i = 0; i < inquiry->count; i++)
		busy += lane_is_busy(&inquiry->lanes[i]);
	for (size_t i = 0; busy > 1 && i < inquiry->count; i++)
		inquiry->suspects[i].accompanied |= inquiry->lanes[i].order.job == JOB_TEST;
	for (int i = 0; i < MAX_REPORTS_AT_ONCE && kernel_log_next(&inquiry->log, &report); i++) {
		if (is_known(inquiry, &report))
			kernel_report_free(&report);
		else
			assign(inquiry, &report);
	}
}

void inquiry_suspect(struct inquiry *inquiry, const struct lane *lane, size_t test)
{
	struct suspect *suspect = suspect_of(inquiry, lane);

	suspect->charged = suspect->summoned = true;
	suspect->test = test;
}

static bool lacked_room(const struct trace_call *call)
{
	const char *line = call->cmd ? "" : trace_line(call);

	return call->err == ENOMEM || call->err == ENOSPC || strstr(line, "read(") ||
	       strstr(line, "write(");
}

/* Other lanes take CPU time and memory, which can cost a healthy driver a frame or a buffer. */
static bool may_be_crowded_out(const struct result *result, const struct attempt *attempt)
{
	size_t streamon = uapi_ioctl(VIDIOC_STREAMON) - uapi_ioctls;
	const struct outcome *outcome = result->outcome;

	if (attempt->end == ATTEMPT_TIMED_OUT)
		return attempt->only_slow;
	if (outcome->ending != ENDED_VIOLATED && outcome->ending != ENDED_BROKEN)
		return false;
	for (unsigned int i = 0; i < trace_length(&outcome->trace); i++)
		if (lacked_room(trace_at(&outcome->trace, i)))
			return true;
	return outcome->succeeded[streamon] || outcome->failed[streamon];
}

/* Whatever the test itself found, no call may make the kernel complain. */
static void convict(struct inquiry *inquiry, struct result *result,
		    const struct kernel_report *report)
{
	struct name name;

	result_blame(result, VERDICT_FAIL, kernel_logged(report));
	incident_name(report, &name);
	if (inquiry->expectations && report->lines.length)
		text_add(&result->reason, "; --expect knows that report as %s", name.text);
	text_add(&result->kernel_log, "%s", text_get(&report->lines));
	inquiry->ever_blamed = true;
}

static void conclude_retrial(struct suspect *suspect, struct lane *lane,
			     const struct result *result)
{
	struct outcome *outcome = &lane->task.account->outcome;
	const char *note = tmpf("it ran again alone; beside other cards' tests: %s",
				text_get(&suspect->first_failure));

	if (suspect->first_failure.length && result->outcome == outcome &&
	    !verdict_blames_driver(result->verdict) && outcome->note_count < MAX_NOTES)
		clean_copy(outcome->notes[outcome->note_count++], LINE_MAX_SIZE, note,
			   strlen(note));
	text_free(&suspect->first_failure);
	if (suspect->held)
		result_free(&suspect->result);
	suspect->held = suspect->summoned = false;
}

/* True if the kernel's log settles what this test has to do with it. */
static bool judge_by_log(struct inquiry *inquiry, struct suspect *suspect, const struct lane *lane,
			 struct result *result)
{
	const struct kernel_report *evidence = &inquiry->evidence;
	/* It cannot run again, or only at the cost of another timeout, and it fails anyway. */
	bool wrecked = lane->lost.length || lane->mishap || result->verdict == VERDICT_TIMEOUT ||
		       result->verdict == VERDICT_CRASH;

	if (suspect->guilt.headline.length) {
		convict(inquiry, result, &suspect->guilt);
		kernel_report_free(&suspect->guilt);
	} else if (suspect->charged && !evidence->anonymous && evidence->pid &&
		   evidence->pid == result->outcome->pid && suspect->accompanied) {
		convict(inquiry, result, evidence);
	} else if (suspect->charged && wrecked) {
		text_add(&result->reason, "; meanwhile %s", text_get(&inquiry->charge));
		text_add(&result->kernel_log, "%s", text_get(&evidence->lines));
	} else {
		return false;
	}
	inquiry->solved |= suspect->charged;
	suspect->charged = false;
	return true;
}

bool inquiry_examine(struct inquiry *inquiry, struct lane *lane, struct result *result)
{
	struct suspect *suspect = suspect_of(inquiry, lane);
	bool retrial = suspect->summoned, settled, crowded;

	if (retrial && suspect->charged && lane->worker.pid) {
		poll(&(struct pollfd){ .fd = inquiry->log.records, .events = POLLIN }, 1,
		     LINGER_MS);
		inquiry_watch(inquiry);
	}
	settled = judge_by_log(inquiry, suspect, lane, result);
	crowded = suspect->accompanied && !settled && !lane->lost.length && !lane->mishap &&
		  may_be_crowded_out(result, &lane->task.account->attempt);
	suspect->accompanied = false;
	if (retrial)
		conclude_retrial(suspect, lane, result);
	else if (crowded)
		text_add(&suspect->first_failure, "%s", result_headline(result));

	suspect->summoned = !retrial && (crowded || suspect->charged);
	suspect->test = lane->order.test;
	suspect->held = suspect->summoned || suspect->charged || result->unfinished;
	if (suspect->held)
		suspect->result = *result;
	return suspect->held;
}

bool inquiry_is_open(const struct inquiry *inquiry)
{
	for (size_t i = 0; i < inquiry->count; i++)
		if (inquiry->suspects[i].summoned || inquiry->suspects[i].held)
			return true;
	return inquiry->charge.length;
}

struct lane *inquiry_next(const struct inquiry *inquiry, size_t *test)
{
	for (size_t i = 0; i < inquiry->count; i++) {
		*test = inquiry->suspects[i].test;
		if (inquiry->suspects[i].summoned)
			return &inquiry->lanes[i];
	}
	return NULL;
}

/* Nobody can be blamed, but neither can any of them be said to have passed. */
static void leave_in_doubt(const struct inquiry *inquiry, struct result *result)
{
	const char *doubt = tmpf(
		"%s, while this test and others ran, and none of them did that again alone; run with -j1",
		text_get(&inquiry->charge));

	if (result->verdict == VERDICT_PASS || result->verdict == VERDICT_SKIP)
		result_overrule(result, doubt);
	else
		text_add(&result->reason, "%s%s", result->reason.length ? "; " : "", doubt);
	text_add(&result->kernel_log, "%s", text_get(&inquiry->evidence.lines));
}

bool inquiry_release(struct inquiry *inquiry, bool cut_short, struct result *result)
{
	for (size_t i = 0; i < inquiry->count; i++) {
		struct suspect *suspect = &inquiry->suspects[i];
		bool held = suspect->held, charged = suspect->charged;

		*result = suspect->result;
		text_free(&suspect->first_failure);
		kernel_report_free(&suspect->guilt);
		*suspect = (struct suspect){ 0 };
		if (!held)
			continue;
		if (cut_short)
			result_interrupt(result);
		else if (charged && !inquiry->solved)
			leave_in_doubt(inquiry, result);
		return true;
	}
	text_free(&inquiry->charge);
	kernel_report_free(&inquiry->evidence);
	inquiry->solved = false;
	return false;
}

void inquiry_end(struct inquiry *inquiry, struct text *problem)
{
	inquiry_watch(inquiry);
	if (problem && inquiry->stray.headline.length && !inquiry->ever_blamed) {
		text_add(problem, "%soutside any test, %s", problem->length ? "\n" : "",
			 kernel_logged(&inquiry->stray));
		FOR_EACH_TEXT_LINE(line, text_get(&inquiry->stray.lines))
			text_add(problem, "\n  kernel %s", line);
	}
	kernel_report_free(&inquiry->stray);
	kernel_log_close(&inquiry->log);
	free(inquiry->suspects);
}
