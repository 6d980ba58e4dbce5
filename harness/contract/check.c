// SPDX-License-Identifier: GPL-2.0-only
/* The course of one test: its findings, notes and ending. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "harness/contract/current.h"
#include "harness/contract/observer.h"

struct current_test current_test;
const struct observer *observer;

static struct text heading;

static struct outcome *outcome(void)
{
	return &current_test.exchange->outcome;
}

static void store(char line[LINE_MAX_SIZE], const char *text)
{
	clean_copy(line, LINE_MAX_SIZE, text, strlen(text));
}

static void store_once(char lines[][LINE_MAX_SIZE], unsigned int *count, const char *text)
{
	store(lines[*count], text);
	for (unsigned int i = 0; i < *count; i++)
		if (!strcmp(lines[i], lines[*count]))
			return;
	++*count;
}

/* Formats the "..." of the calling function onto @text. */
#define ADD_ARGUMENTS(text, fmt)            \
	do {                                \
		va_list args;               \
		va_start(args, fmt);        \
		text_vadd(text, fmt, args); \
		va_end(args);               \
	} while (0)

static NORETURN void leave(enum ending ending, const char *reason, bool whole_suite)
{
	if (outcome()->finding_count)
		ending = ENDED_VIOLATED;
	else
		store(outcome()->reason, reason);
	outcome()->ending = ending;
	if (observer)
		observer->end(ending);
	current_test.leave(whole_suite && ending == ENDED_SKIPPED);
	abort();
}

void test_end(void)
{
	if (!outcome()->checks && outcome()->note_count)
		leave(ENDED_SKIPPED, tmpf("nothing was checked: %s", outcome()->notes[0]), false);
	if (!outcome()->checks)
		leave(ENDED_SKIPPED, "the device has nothing that this contract is about", false);
	leave(ENDED_HELD, "", false);
}

void test_skip(bool whole_suite, const char *fmt, ...)
{
	struct text reason = { 0 };

	ADD_ARGUMENTS(&reason, fmt);
	leave(ENDED_SKIPPED, tmp_take(&reason), whole_suite);
}

void test_broken(const char *fmt, ...)
{
	struct text reason = { 0 };

	ADD_ARGUMENTS(&reason, fmt);
	leave(ENDED_BROKEN, tmp_take(&reason), false);
}

bool check_held(void)
{
	outcome()->checks++;
	return true;
}

/* @site is the format of the check, which tells it from the others. */
static bool add_finding(const char *site, struct text *subject, const char *complaint)
{
	struct text finding = { 0 };

	if (heading.length)
		text_add(&finding, "%s: ", text_get(&heading));
	text_add(&finding, "%s%s%s", text_get(subject), complaint ? ": " : "", complaint ?: "");
	text_free(subject);
	if (observer)
		observer->finding(site, text_get(&finding));
	store_once(outcome()->findings, &outcome()->finding_count, tmp_take(&finding));
	if (outcome()->finding_count == MAX_FINDINGS)
		test_end();
	return false;
}

bool check_failed(const char *fmt, ...)
{
	struct text subject = { 0 };

	ADD_ARGUMENTS(&subject, fmt);
	return add_finding(fmt, &subject, NULL);
}

bool check_complain(const char *complaint, const char *fmt, ...)
{
	struct text subject = { 0 };

	ADD_ARGUMENTS(&subject, fmt);
	return add_finding(fmt, &subject, complaint);
}

void context(const char *fmt, ...)
{
	context_end();
	ADD_ARGUMENTS(&heading, fmt);
	if (observer)
		observer->context();
}

void context_end(void)
{
	text_free(&heading);
}

void note(const char *fmt, ...)
{
	struct text text = { 0 };

	if (outcome()->note_count == MAX_NOTES)
		return;
	ADD_ARGUMENTS(&text, fmt);
	store_once(outcome()->notes, &outcome()->note_count, tmp_take(&text));
}

bool is_allowed(enum allow what)
{
	return (current_test.exchange->request.allowed & what) == what;
}

void needs_allowance(enum allow what)
{
	for (const struct allowance *each = allowances; each->bit; each++)
		if (what & each->bit)
			NEEDS(is_allowed(each->bit), "it would %s; use --allow %s to run it",
			      each->action, each->name);
}

static bool is_modulator(struct node *dev, int index)
{
	struct v4l2_output output = { .index = index };

	return !call(dev, VIDIOC_ENUMOUTPUT, &output) && output.type == V4L2_OUTPUT_TYPE_MODULATOR;
}

static void select_port(struct node *dev, const struct variant *variant)
{
	bool output = variant->port_is_output;
	int port, err;

	if (!call(dev, output ? VIDIOC_G_OUTPUT : VIDIOC_G_INPUT, &port) && port == variant->port)
		return;
	port = variant->port;
	if (output && !is_allowed(ALLOW_TRANSMIT) && is_modulator(dev, port))
		needs_allowance(ALLOW_TRANSMIT);
	err = call(dev, output ? VIDIOC_S_OUTPUT : VIDIOC_S_INPUT, &port);
	if (err)
		BROKEN("%s %d could not be selected: %s", output ? "output" : "input",
		       variant->port, errno_name(err));
}

void test_run(const struct contract *contract)
{
	const struct request *request = &current_test.exchange->request;
	struct node *dev;

	outcome()->pid = getpid();
	dev = node_open_first(&request->device);
	dev->type = request->variant.type;
	dev->pad = request->variant.pad;
	if (request->variant.port >= 0)
		select_port(dev, &request->variant);
	if (observer)
		observer->begin(dev);
	contract->run(dev);
	test_end();
}
