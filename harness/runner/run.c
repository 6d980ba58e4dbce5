// SPDX-License-Identifier: GPL-2.0-only
/* "run": find the devices, plan, and for each test: run, restore, judge, write. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/sysfs.h"
#include "harness/runner/commands.h"
#include "harness/runner/expect.h"
#include "harness/runner/interrupt.h"
#include "harness/runner/keeper.h"
#include "harness/runner/kernel_log.h"
#include "harness/runner/output.h"
#include "harness/runner/peer.h"
#include "harness/runner/setup.h"
#include "harness/runner/users.h"

struct run {
	struct options options;
	struct suite_list suites;
	struct expectations expectations;
	struct device_list devices;
	struct plan plan;
	struct outputs outputs;
	struct server server;
	/* -1 without access to it. */
	int kernel_log;
	/* The state that was found before --setup, and the state that each test starts from. */
	struct keeper before_setup;
	struct keeper between_tests;
	struct summary summary;
	/* Why the run was refused or cut short. */
	struct text problem;
};

static bool read_inputs(struct run *run, int argc, char **argv)
{
	const struct options *options = &run->options;
	struct text *problem = &run->problem;

	return options_parse(&run->options, argc, argv, problem) &&
	       suites_load(&run->suites, problem) && peer_prepare(options, problem) &&
	       (!options->expect || expect_load(&run->expectations, options->expect, problem)) &&
	       (!options->setup || setup_check(options->setup, problem));
}

static bool find_devices(struct run *run)
{
	if (run->options.all && !device_list_add_all(&run->devices, &run->problem))
		return false;
	for (size_t i = 0; i < run->options.path_count; i++)
		if (!device_list_add(&run->devices, run->options.paths[i], &run->problem))
			return false;
	if (!run->devices.count)
		return refuse(
			&run->problem,
			"this system has no V4L2 devices. Load the driver, or try the virtual ones with v4l2-conform-vm.");
	device_list_sort(&run->devices);
	return true;
}

static bool make_plan(struct run *run)
{
	plan_make(&run->plan, &run->suites, &run->devices);
	expect_survey(&run->expectations, &run->plan);
	if (!plan_narrow(&run->plan, &run->options.selection, &run->suites, &run->problem) ||
	    !peer_narrow(&run->options, &run->plan, &run->problem))
		return false;
	shard_narrow(run->options.shard, &run->plan);
	return true;
}

/* Everything that can refuse a run without changing a device. */
static bool prepare(struct run *run)
{
	bool ok;

	if (!outputs_open(&run->outputs, &run->options, &run->problem))
		return false;
	watchdog_start(run->options.timeout_ms);
	ok = find_devices(run) && make_plan(run) && devices_are_free(&run->devices, &run->problem);
	watchdog_stop();
	return ok;
}

static bool set_up(struct run *run)
{
	if (!run->options.setup)
		return true;
	for (size_t i = 0; i < run->devices.count; i++)
		keeper_save(&run->before_setup, &run->devices.items[i]);
	return setup_run(run->options.setup, &run->problem);
}

static bool has_vanished(const struct device *device)
{
	struct stat status;

	return stat(device->path, &status) || status.st_rdev != device->number ||
	       !sysfs_node_kind(device->number);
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

/* A driver is not to blame for being unplugged, or for serving another program. */
static void excuse(const struct run *run, struct result *result)
{
	const struct device *device = result->test->device;
	struct text who = { 0 };

	if (result->verdict != VERDICT_FAIL && result->verdict != VERDICT_WARN)
		return;
	watchdog_start(run->options.timeout_ms);
	if (has_vanished(device))
		result_overrule(result, tmpf("%s has vanished", printable(device->path)));
	else if (met_ebusy(&result->outcome->trace) && family_is_held(device, &who))
		result_overrule(result, tmpf("the device was busy, and %s", tmp_take(&who)));
	watchdog_stop();
}

/* Whatever the test itself found, no call may make the kernel complain. */
static void heed_kernel(const struct run *run, struct result *result)
{
	struct text report = { 0 };

	if (run->kernel_log < 0 ||
	    !kernel_log_blames(run->kernel_log, result->test->suite->info.name, &report))
		return;
	if (result->verdict != VERDICT_TIMEOUT && result->verdict != VERDICT_CRASH) {
		result->verdict = VERDICT_FAIL;
		text_free(&result->reason);
	}
	text_add(&result->reason, "%sthe kernel logged: %s", result->reason.length ? "; " : "",
		 tmp_take(&report));
}

static void restore(struct run *run, struct result *result)
{
	bool uneventful = result->verdict == VERDICT_PASS || result->verdict == VERDICT_SKIP;
	struct text why = { 0 };

	if (uneventful && !result->outcome->changed)
		return;
	if (!keeper_restore(&run->between_tests, result->test->device, result->outcome->ports_used,
			    &why)) {
		text_add_clean(&result->unrestored, text_get(&why), why.length);
		if (uneventful)
			result_overrule(result, "the device could not be put back as it was");
	}
	text_free(&why);
}

static bool run_test(struct run *run, const struct test *test)
{
	struct attempt attempt;
	struct result result;
	bool written;

	outputs_starting(&run->outputs, test);
	keeper_save(&run->between_tests, test->device);
	attempt = server_run(&run->server, test, &run->options);
	result_judge(&result, test, &attempt, &run->options);
	excuse(run, &result);
	heed_kernel(run, &result);
	restore(run, &result);
	expect_apply(&run->expectations, &result);

	run->summary.done++;
	run->summary.counts[result_standing(&result)]++;
	written = outputs_result(&run->outputs, &result, &run->problem);
	result_free(&result);
	return written;
}

static void run_plan(struct run *run)
{
	struct summary *summary = &run->summary;
	uint64_t started = now_ns();
	bool written;

	run->kernel_log = kernel_log_open();
	if (run->kernel_log < 0)
		fprintf(stderr,
			"v4l2-conform: /dev/kmsg: %s; run as root to catch kernel warnings too\n",
			strerror(errno));
	summary->planned = run->plan.count;
	written = outputs_begin(&run->outputs, &run->devices, summary, &run->problem);
	while (written && summary->done < summary->planned && !interrupt_signal())
		written = run_test(run, &run->plan.tests[summary->done]);
	server_stop(&run->server);
	if (run->kernel_log >= 0)
		close(run->kernel_log);
	summary->duration_ns = now_ns() - started;

	if (!written)
		summary->stopped = "the results could not be written";
	else if (summary->done < summary->planned)
		summary->stopped = "the run was interrupted";
	else
		expect_find_stale(&run->expectations, &run->options, &run->suites, &run->devices,
				  summary);
}

/* Puts the devices back and finishes the files, however far the run got. */
static enum status finish(struct run *run)
{
	enum status status = run->outputs.begun ? summary_status(&run->summary) : STATUS_TROUBLE;

	keeper_finish(&run->between_tests, &run->problem);
	keeper_finish(&run->before_setup, &run->problem);
	outputs_close(&run->outputs, &run->problem);
	if (!run->problem.length)
		return status;
	complain(&run->problem);
	return status == STATUS_FAILED ? status : STATUS_TROUBLE;
}

static void run_free(struct run *run)
{
	for (size_t i = 0; i < run->summary.stale_count; i++)
		free(run->summary.stale[i]);
	free(run->summary.stale);
	plan_free(&run->plan);
	device_list_free(&run->devices);
	expect_free(&run->expectations);
	suites_free(&run->suites);
	selection_free(&run->options.selection);
}

enum status command_run(int argc, char **argv)
{
	struct run run = { .before_setup.options = &run.options,
			   .between_tests.options = &run.options };
	enum status status;

	if (read_inputs(&run, argc, argv) && prepare(&run)) {
		interrupt_defer();
		if (set_up(&run))
			run_plan(&run);
	}
	status = finish(&run);
	run_free(&run);
	interrupt_deliver();
	return status;
}
