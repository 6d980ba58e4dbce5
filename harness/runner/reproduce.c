// SPDX-License-Identifier: GPL-2.0-only
/* "reproduce": record a failing test, study the tape, rehearse a script, and write it as C. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "harness/reproduce/program/program.h"
#include "harness/reproduce/script.h"
#include "harness/runner/commands.h"
#include "harness/runner/interrupt.h"
#include "harness/runner/reproduce_request.h"
#include "harness/runner/spawn.h"

const char reproduce_help[] =
	"Options of reproduce:\n"
	"  -o, --output FILE    write the program there, not to standard output\n"
	"  It also takes --allow, --bitstream, --remark, --results, --seed, --setup and --timeout,\n"
	"  and for a test of certify, --profile.\n"
	"  TEST is SUITE.TEST[.VARIANT], or a result's whole name, which needs no DEVICE. It exits\n"
	"  0 with a program, 1 if the failure cannot be reproduced, and 4 if the test does not fail.\n";

struct job {
	struct reproduce_request request;
	struct reproduce_result result;
	struct report report;
	/* Of the recorded test. */
	char node[NODE_PATH_MAX];
	struct text problem;
};

/* Or a warning that the kernel gives only once would be gone after the run that found it. */
static void rearm_warnings(void)
{
	int fd = open("/sys/kernel/debug/clear_warn_once", O_WRONLY | O_CLOEXEC);

	if (fd < 0)
		return;
	dprintf(fd, "1");
	close(fd);
}

static bool tape_has(const char *result)
{
	struct name name;

	name_join(&name, tape->request.device.name, tape->suite.name, tape->contract.name,
		  tape->request.variant.name);
	return !strcmp(name.text, result);
}

/* Of several results, only the runner knows which one made the kernel warn. */
static bool record(struct job *job)
{
	const struct reproduce_request *request = &job->request;
	struct reproduce_result first;

	rearm_warnings();
	if (!reproduce_run(request, request->test, request->device, request->results, &job->result))
		return false;
	if (!job->result.blames_driver || tape_has(job->result.name))
		return true;
	first = job->result;
	tape_rewind();
	rearm_warnings();
	return reproduce_run(request, first.name, request->device, NULL, &job->result);
}

static enum status explain_no_failure(struct job *job)
{
	const struct reproduce_result *result = &job->result;
	bool is_error = !strcmp(result->verdict, "error");

	if (is_error)
		refuse(&job->problem, "%s could not be judged: %s.", result->name, result->reason);
	else if (result->count > 1)
		refuse(&job->problem,
		       "none of the %u results of %s fails, so there is nothing to reproduce.",
		       result->count, printable(job->request.test));
	else if (!strcmp(result->verdict, "skip"))
		refuse(&job->problem, "%s is skipped, so there is nothing to reproduce: %s.",
		       result->name, result->reason);
	else
		refuse(&job->problem,
		       "%s passes, so there is nothing to reproduce. If it failed before, give the options of that run, or try again.",
		       result->name);
	complain(&job->problem);
	return is_error ? STATUS_TROUBLE : STATUS_NOTHING_JUDGED;
}

static void choose_symptom(struct job *job)
{
	const struct reproduce_result *result = &job->result;
	struct report *report = &job->report;

	report->failure = tape->finding[0] ? tape->finding : result->reason;
	if (!tape_has(result->name) || !tape->event_count)
		tape_give_up("the failure came before the test began");
	else if (tape->finding[0])
		report->symptom = SYMPTOM_ANSWERS;
	else if (result->kernel_reported)
		report->symptom = SYMPTOM_KERNEL_REPORT;
	else if (!strcmp(result->verdict, "timeout") && stuck_call())
		report->symptom = SYMPTOM_HANG;
	else
		tape_give_up(
			"it is neither a finding, a call that hangs nor a report in the kernel's log");
}

static void study(const struct suite_list *suites)
{
	char *argv[] = { NULL, STUDY_OPTION, NULL };
	posix_spawn_file_actions_t actions;
	int err = ENOENT, status;
	pid_t pid;

	for (size_t i = 0; i < suites->count; i++)
		if (!strcmp(suites->items[i].info.name, tape->suite.name))
			argv[0] = suites->items[i].path;
	if (argv[0] && !posix_spawn_file_actions_init(&actions))
		err = spawn_apart(&pid, argv, &actions);
	if (!err && !wait_child(pid, &status))
		kill(-pid, SIGKILL);
	interrupt_deliver();
	if (!tape->studied)
		tape_give_up("the recording could not be studied: %s",
			     err ? strerror(err) : "the suite ended early");
}

/* NULL if the device did what it had done in the test. Otherwise a tmpf() string that says what not. */
static const char *rehearse(struct job *job)
{
	const struct fact *missed;
	struct reproduce_result result;

	tape->mode = TAPE_REHEARSE;
	if (job->report.symptom == SYMPTOM_KERNEL_REPORT)
		rearm_warnings();
	if (!reproduce_run(&job->request, job->result.name, job->node, NULL, &result))
		return "the device could not be tested again";
	if (job->report.symptom == SYMPTOM_KERNEL_REPORT)
		return result.kernel_reported ? NULL : "the kernel reported nothing";
	if (job->report.symptom == SYMPTOM_HANG)
		return !strcmp(result.verdict, "timeout") &&
				       tape->rehearsed_to == event_number(stuck_call()) ?
			       NULL :
			       tmpf("%s did not hang", event_name(stuck_call()));
	if (tape->rehearsed_to < tape->event_count) {
		const struct event *event = &tape->events[tape->rehearsed_to];

		return event->rehearsed.returned ?
			       tmpf("%s gave %s", event_name(event),
				    errno_name(event->rehearsed.err)) :
			       tmpf("the verdict was '%s': %s", result.verdict, result.reason);
	}
	if (period_was_missed())
		return "the frames came at another rate";
	missed = first_fact_missed();
	return missed ? tmpf("%s was different", fact_name(missed)) : NULL;
}

/* What a stream does may match once by chance. */
static const char *try_cut(struct job *job, enum cut cut)
{
	const char *miss;

	script_cut(cut);
	miss = rehearse(job);
	if (miss || job->report.symptom != SYMPTOM_ANSWERS || !script_depends_on_time())
		return miss;
	script_cut(cut);
	return rehearse(job);
}

static const char *find_shortest_script(struct job *job)
{
	static char miss[LINE_MAX_SIZE];
	unsigned int tried = 0;

	for (enum cut cut = CUT_MOST; cut <= CUT_NOTHING; cut++) {
		const char *why;

		script_cut(cut);
		if (script_length() == tried && cut != CUT_NOTHING)
			continue;
		tried = script_length();
		why = try_cut(job, cut);
		if (!why)
			return NULL;
		snprintf(miss, sizeof(miss), "%s", why);
	}
	return miss;
}

static void settle_script(struct job *job)
{
	const char *miss = find_shortest_script(job);

	if (miss && tape->rehearsed_to == tape->event_count && first_fact_missed() &&
	    !is_symptom(first_fact_missed())) {
		facts_drop_varying();
		miss = find_shortest_script(job);
	}
	if (miss)
		tape_give_up(
			"when the same calls were made again, %s. A program could not tell the fault from chance",
			miss);
}

static bool make_program(struct job *job, struct text *program)
{
	const struct reproduce_request *request = &job->request;
	static struct utsname system;

	uname(&system);
	job->report = (struct report){ .name = job->result.name,
				       .kernel = system.release,
				       .version = CONFORM_VERSION,
				       .file = request->output && strstr(request->output, ".c") ?
						       basename(request->output) :
						       "bug.c",
				       .hang_seconds = howmany(request->options.timeout_ms, 1000),
				       .remarks = request->options.remarks,
				       .remark_count = request->options.remark_count,
				       .setup = request->options.setup };
	memcpy(job->node, tape->request.device.path, sizeof(job->node));
	choose_symptom(job);
	if (!tape->obstacle[0])
		study(&request->suites);
	if (!tape->obstacle[0] && job->report.symptom == SYMPTOM_ANSWERS)
		facts_settle();
	if (!tape->obstacle[0]) {
		script_tidy_tape();
		settle_script(job);
	}
	return !tape->obstacle[0] && program_write(program, &job->report);
}

static enum status save(struct job *job, const struct text *program)
{
	const char *path = job->request.output;
	FILE *file = path ? fopen(path, "we") : stdout;
	bool written = file && fputs(text_get(program), file) >= 0;

	if (!file || (path ? fclose(file) : fflush(file)) || !written) {
		refuse(&job->problem, "cannot write %s: %s. Make room, or write somewhere else.",
		       path ? printable(path) : "the program", strerror(errno));
		return complain(&job->problem);
	}
	fprintf(stderr,
		"v4l2-conform: %u calls reproduce %s; made again on %s, they showed the fault.\n",
		script_length(), job->result.name, job->node);
	return STATUS_OK;
}

static enum status reproduce(struct job *job)
{
	struct text program = { 0 };
	enum status status = STATUS_FAILED;
	int fd = tape_create();

	if (fd < 0) {
		refuse(&job->problem, "there is no memory for a recording: %s.", strerror(errno));
		return complain(&job->problem);
	}
	setenv(TAPE_VARIABLE, tmpf("/proc/%d/fd/%d", getpid(), fd), 1);
	if (!record(job))
		return STATUS_TROUBLE;
	if (!job->result.blames_driver)
		return explain_no_failure(job);
	if (make_program(job, &program)) {
		status = save(job, &program);
	} else {
		refuse(&job->problem,
		       "%s fails (%s), but no program was written: %s. Report it with the output of 'v4l2-conform run'.",
		       job->result.name, job->report.failure, tape->obstacle);
		complain(&job->problem);
	}
	text_free(&program);
	return status;
}

enum status command_reproduce(int argc, char **argv)
{
	struct job job = { 0 };
	enum status status = reproduce_parse(&job.request, argc, argv, &job.problem) ?
				     reproduce(&job) :
				     complain(&job.problem);

	reproduce_request_free(&job.request);
	return status;
}
