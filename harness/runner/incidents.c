// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/incidents.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

#include "harness/runner/ledger.h"

/* So that a driver which floods the log cannot hold up the run. */
#define MAX_REPORTS_AT_ONCE 1000

struct kind {
	const char *name;
	const char *page;
	const char *sentence;
	/* How a line of such a report starts. */
	const char *marks[8];
};

/* The first that fits counts, and the last fits any report. */
static const struct kind kinds[] = {
	{ "kasan",
	  "dev-tools/kasan",
	  "A driver touches only memory that it owns.",
	  { "BUG: KASAN: " } },
	{ "ubsan",
	  "dev-tools/ubsan",
	  "A driver does nothing that C leaves undefined.",
	  { "UBSAN: " } },
	{ "lockdep",
	  "locking/lockdep-design",
	  "A driver uses its locks in a way that cannot deadlock.",
	  { "WARNING: possible ", "WARNING: inconsistent lock", "WARNING: bad unlock",
	    "WARNING: held lock", "WARNING: lock held", "WARNING: suspicious RCU",
	    "INFO: trying to register non-static key" } },
	{ "warning",
	  "admin-guide/bug-hunting",
	  "A driver gives the kernel no cause to warn.",
	  { "WARNING: " } },
	{ "bug",
	  "admin-guide/bug-hunting",
	  "A driver gives the kernel no cause to report a bug.",
	  { NULL } },
};

static const struct kind leak_kind = { "leak",
				       "dev-tools/kmemleak",
				       "A driver keeps track of all the memory that it allocates.",
				       { NULL } };

struct incident {
	/* What a result stands on. */
	struct test test;
	struct suite suite;
	struct contract_info contract;
	struct name name;

	/* The first report of that name, and the test whose process made it, if that is known. */
	struct kernel_report report;
	const struct test *during;
	bool early;
	/* The result of a test quotes it. */
	bool told;
};

static bool is_of_kind(const char *lines, const struct kind *kind)
{
	FOR_EACH_TEXT_LINE(line, lines)
		for (const char *const *mark = kind->marks; *mark; mark++)
			if (!strncmp(line, *mark, strlen(*mark)))
				return true;
	return !kind->marks[0];
}

static const struct kind *kind_of(const char *lines)
{
	const struct kind *kind = kinds;

	while (!is_of_kind(lines, kind))
		kind++;
	return kind;
}

void incident_name(const struct kernel_report *report, struct name *name)
{
	const char *lines = text_get(&report->lines);
	struct culprit culprit = culprit_of_report(lines);

	name_join(name, INCIDENT_DEVICE, kind_of(lines)->name, culprit.function, culprit.module);
}

static struct incident *find_or_add(struct incidents *incidents, const struct kind *kind,
				    const struct culprit *culprit)
{
	static const struct device kernel = { .name = INCIDENT_DEVICE };
	struct incident *new;
	struct name name;

	name_join(&name, INCIDENT_DEVICE, kind->name, culprit->function, culprit->module);
	for (size_t i = 0; i < incidents->count; i++)
		if (!strcmp(incidents->items[i]->name.text, name.text))
			return incidents->items[i];

	new = zalloc(1, sizeof(*new));
	*APPEND(incidents->items, incidents->count) = new;
	new->name = name;
	new->test = (struct test){ .suite = &new->suite,
				   .contract = &new->contract,
				   .device = &kernel };
	new->contract.level = REQUIRED;
	snprintf(new->suite.info.name, sizeof(new->suite.info.name), "%s", kind->name);
	snprintf(new->contract.name, sizeof(new->contract.name), "%s", culprit->function);
	snprintf(new->contract.page, sizeof(new->contract.page), "%s", kind->page);
	snprintf(new->contract.sentence, sizeof(new->contract.sentence), "%s", kind->sentence);
	snprintf(new->test.variant.name, sizeof(new->test.variant.name), "%s", culprit->module);
	return new;
}

static struct incident *incident_of(struct incidents *incidents, const char *lines)
{
	struct culprit culprit = culprit_of_report(lines);

	return find_or_add(incidents, kind_of(lines), &culprit);
}

/* With @command, only the reports of processes with that name. A mere taint has no lines. */
static void take_reports(struct incidents *incidents, const char *command, bool early)
{
	struct kernel_report report = { 0 };

	for (int i = 0; incidents->watching && i < MAX_REPORTS_AT_ONCE &&
			kernel_log_next(&incidents->log, &report);
	     i++) {
		bool counts = report.lines.length &&
			      (!command || (!report.anonymous && !strcmp(report.command, command)));
		struct incident *incident =
			counts ? incident_of(incidents, text_get(&report.lines)) : NULL;

		if (incident && !incident->report.lines.length) {
			incident->report = report;
			incident->early = early;
			report = (struct kernel_report){ 0 };
		}
		kernel_report_free(&report);
	}
}

static void stop_watching(struct incidents *incidents)
{
	if (incidents->watching)
		kernel_log_close(&incidents->log);
	incidents->watching = false;
}

bool incidents_watch(struct incidents *incidents, const struct options *options,
		     struct text *problem)
{
	bool readable = kernel_log_open(&incidents->log);

	incidents->watching = true;
	if (!options->log_since)
		return true;
	if (!readable)
		return refuse(problem, "--log-since cannot read /dev/kmsg: %s. Run as root.",
			      strerror(errno));
	return kernel_log_rewind(&incidents->log, options->log_since) ||
	       refuse(problem,
		      "--log-since: no line of the kernel's log has '%s'. Write it to /dev/kmsg before the driver loads, or raise log_buf_len.",
		      printable(options->log_since));
}

void incidents_take_early(struct incidents *incidents, const struct options *options)
{
	char own_name[sizeof(((struct kernel_report *)NULL)->command)] = "";

	prctl(PR_GET_NAME, own_name);
	take_reports(incidents, options->log_since ? NULL : own_name, true);
	if (!options->log_since)
		stop_watching(incidents);
}

void incidents_see_result(struct incidents *incidents, const struct result *result)
{
	take_reports(incidents, NULL, false);
	if (result->kernel_log.length)
		incident_of(incidents, text_get(&result->kernel_log))->told = true;
	for (size_t i = 0; result->outcome->pid && i < incidents->count; i++) {
		struct incident *incident = incidents->items[i];

		if (!incident->early && !incident->during &&
		    incident->report.pid == result->outcome->pid)
			incident->during = result->test;
	}
}

static const char *occasion(const struct incident *incident)
{
	struct name name;

	if (!incident->during)
		return incident->early ? "before the first test" : "during the run";
	test_name(incident->during, &name);
	return tmpf("in %s", name.text);
}

static void publish_report(struct incident *incident, struct ledger *ledger)
{
	/* Any test would show what comes before the first. */
	const struct test *sample =
		incident->early && ledger->plan->count ? ledger->plan->tests : incident->during;
	struct result result;

	result_init_unplanned(&result, &incident->test, sample, ledger->options);
	text_add(&result.reason, "%s, the kernel logged: %s", occasion(incident),
		 text_get(&incident->report.headline));
	text_add(&result.kernel_log, "%s", text_get(&incident->report.lines));
	ledger_add_unplanned(ledger, &result);
	result_free(&result);
}

static void publish_leak(struct incidents *incidents, struct leak *leak, struct ledger *ledger)
{
	struct incident *incident = find_or_add(incidents, &leak_kind, &leak->culprit);
	struct result result;

	result_init_unplanned(&result, &incident->test, leak->test, ledger->options);
	text_add(&result.reason, "%s", leak_headline(leak));
	text_add(&result.stack, "%s", text_get(&leak->stack));
	ledger_add_unplanned(ledger, &result);
	leak->failure = result.expected ? NULL : incident->name.text;
	result_free(&result);
}

void incidents_publish(struct incidents *incidents, struct ledger *ledger)
{
	struct leaks *leaks = &ledger->summary->leaks;

	take_reports(incidents, NULL, false);
	for (size_t i = 0; i < incidents->count; i++)
		if (!incidents->items[i]->told)
			publish_report(incidents->items[i], ledger);
	for (size_t i = 0; i < leaks->count; i++)
		publish_leak(incidents, &leaks->items[i], ledger);
}

void incidents_free(struct incidents *incidents)
{
	stop_watching(incidents);
	for (size_t i = 0; i < incidents->count; i++) {
		kernel_report_free(&incidents->items[i]->report);
		free(incidents->items[i]);
	}
	free(incidents->items);
	*incidents = (struct incidents){ 0 };
}
