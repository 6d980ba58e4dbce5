// SPDX-License-Identifier: GPL-2.0-only
/* "run": find the devices, plan, and have the lanes work through the plan. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "harness/runner/certify/certification.h"
#include "harness/runner/commands.h"
#include "harness/runner/interrupt.h"
#include "harness/runner/peer.h"
#include "harness/runner/schedule.h"
#include "harness/runner/scout.h"
#include "harness/runner/setup.h"

struct run {
	struct options options;
	struct suite_list suites;
	struct expectations expectations;
	struct helper scout;
	/* Its items are in memory that the workers share. */
	struct device_list devices;
	struct plan plan;
	struct card_list cards;
	struct history history;
	struct incidents incidents;
	struct outputs outputs;
	struct summary summary;
	/* Why the run was refused or cut short. */
	struct text problem;
};

static bool read_inputs(struct run *run, int argc, char **argv)
{
	struct options *options = &run->options;
	struct text *problem = &run->problem;

	return options_parse(options, argc, argv, problem) && suites_load(&run->suites, problem) &&
	       peer_prepare(options, problem) &&
	       (!options->expect || expect_load(&run->expectations, options->expect, problem)) &&
	       (!options->certification ||
		certification_load(options->certification, options, &run->expectations, problem)) &&
	       (!options->setup || setup_check(options->setup, problem));
}

static size_t size_of(const struct device_list *devices)
{
	return devices->count * sizeof(*devices->items);
}

static bool find_devices(struct run *run)
{
	struct device_list found = { 0 };
	bool ok = scout_find(&run->scout, &run->options, true, &found, &run->outputs.graphs,
			     &run->problem);

	if (ok && !found.count)
		ok = refuse(
			&run->problem,
			"this system has no V4L2 devices. Load the driver, or try the virtual ones with v4l2-conform-vm.");
	else if (ok)
		run->devices = (struct device_list){ memcpy(shared_zalloc(size_of(&found)),
							    found.items, size_of(&found)),
						     found.count };
	device_list_free(&found);
	return ok;
}

static bool make_plan(struct run *run)
{
	struct certification *certification = run->options.certification;

	plan_make(&run->plan, &run->suites, &run->devices);
	if (certification && !certification_plan(certification, &run->options, &run->suites,
						 &run->devices, &run->plan, &run->problem))
		return false;
	expect_survey(&run->expectations, &run->plan);
	if (!plan_narrow(&run->plan, &run->options.selection, &run->suites, &run->problem) ||
	    !peer_narrow(&run->options, &run->plan, &run->problem))
		return false;
	shard_narrow(run->options.shard, &run->plan);
	cards_arrange(&run->cards, &run->plan, &run->devices);
	if (certification)
		certification_review(certification, &run->plan);
	return true;
}

/* Everything that can refuse a run without changing a device. */
static bool prepare(struct run *run)
{
	return outputs_open(&run->outputs, &run->options, &run->problem) &&
	       incidents_watch(&run->incidents, &run->options, &run->problem) &&
	       find_devices(run) && make_plan(run) &&
	       history_load(&run->history, &run->options, &run->plan, &run->expectations,
			    &run->problem);
}

static void conclude(struct run *run, struct ledger *ledger)
{
	struct certification *certification = run->options.certification;
	struct summary *summary = &run->summary;

	if (ledger->failed)
		summary->stopped = "the results could not be written";
	else if (summary->done < summary->planned)
		summary->stopped = "the run was interrupted";
	else if (!certification)
		expect_find_stale(&run->expectations, &run->options, &run->suites, &run->devices,
				  summary);
	/* Results beyond the plan would make a file that was cut short look whole. */
	if (!summary->stopped) {
		leaks_search(&summary->leaks, &run->devices);
		incidents_publish(&run->incidents, ledger);
	}
	if (certification)
		certificate_conclude(summary->certificate, summary, text_get(&run->problem));
}

/* However far it gets, the devices are put back. */
static void run_plan(struct run *run)
{
	struct ledger ledger = { .options = &run->options,
				 .plan = &run->plan,
				 .expectations = &run->expectations,
				 .incidents = &run->incidents,
				 .outputs = &run->outputs,
				 .summary = &run->summary,
				 .problem = &run->problem,
				 .journal = -1 };
	struct schedule schedule = { .ledger = &ledger };
	const char *script = run->options.setup;

	incidents_take_early(&run->incidents, &run->options);
	schedule_init(&schedule, &run->cards, &run->devices);
	if (script && !(schedule_save_found(&schedule) && setup_run(script, &run->problem))) {
		schedule_finish(&schedule);
		return;
	}
	leaks_watch(&run->summary.leaks);
	run->summary.audited =
		run->incidents.watching || run->incidents.count || run->summary.leaks.watching;
	ledger_begin(&ledger, &run->devices, &run->history);
	if (!ledger.failed)
		schedule_run(&schedule, &run->history);
	schedule_finish(&schedule);
	ledger_end(&ledger);
	conclude(run, &ledger);
}

static enum status finish(struct run *run)
{
	enum status status = run->outputs.begun ? summary_status(&run->summary) : STATUS_TROUBLE;

	helper_end(&run->scout, false);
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
	incidents_free(&run->incidents);
	leaks_free(&run->summary.leaks);
	text_free(&run->outputs.graphs);
	history_free(&run->history);
	cards_free(&run->cards);
	plan_free(&run->plan);
	if (run->devices.items)
		munmap(run->devices.items, size_of(&run->devices));
	expect_free(&run->expectations);
	suites_free(&run->suites);
	free(run->options.remarks);
	selection_free(&run->options.selection);
}

enum status run_with(struct certification *certification, int argc, char **argv)
{
	struct run run = { .options.certification = certification,
			   .summary.certificate =
				   certification ? &certification->certificate : NULL };
	enum status status;

	if (read_inputs(&run, argc, argv) && prepare(&run)) {
		interrupt_defer();
		run_plan(&run);
	}
	status = finish(&run);
	run_free(&run);
	interrupt_deliver();
	return status;
}

enum status command_run(int argc, char **argv)
{
	return run_with(NULL, argc, argv);
}
