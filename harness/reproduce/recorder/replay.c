// SPDX-License-Identifier: GPL-2.0-only
/* The course of a replay, and how its end is told. answer.c plays the driver. */
#include "harness/reproduce/recorder/replay.h"

#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/reproduce/recorder/answer.h"

/* A changed answer may send a test into an endless loop. In seconds of its own CPU time. */
#define PROBE_LIMIT_S 2
#define REPLAY_LIMIT_S 120

/* The finding as a replay gives it, which may have other addresses in it than the recorded one. */
static struct target {
	const char *site;
	char text[LINE_MAX_SIZE];
	/* How many checks had held by then. */
	unsigned int checks;
} * target;

static void (*at_stop)(struct delivery *delivery);
static const struct delivery *stopped_at;
static jmp_buf resume;
static bool found_other, is_strict;

static NORETURN void conclude(enum effect effect)
{
	_exit(effect);
}

static void crashed(int number UNUSED)
{
	conclude(EFFECT_OTHER);
}

static NORETURN void conclude_without_finding(enum effect effect)
{
	if (found_other)
		conclude(EFFECT_OTHER);
	conclude(playhead.strayed ? EFFECT_LOST : effect);
}

static void limit_time(int seconds)
{
	setitimer(ITIMER_VIRTUAL, &(struct itimerval){ .it_value.tv_sec = seconds }, NULL);
}

static enum effect await_effect(pid_t child)
{
	int status = 0;

	if (child < 0 || waitpid(child, &status, 0) < 0) {
		tape_give_up("a replay could not be started: %s", strerror(errno));
		return EFFECT_OTHER;
	}
	return WIFEXITED(status) ? WEXITSTATUS(status) : EFFECT_OTHER;
}

enum effect probe(void)
{
	pid_t child = fork();

	if (!child) {
		at_stop = NULL;
		playhead_branch(stopped_at);
		limit_time(PROBE_LIMIT_S);
		longjmp(resume, 1);
	}
	tape->probes++;
	return await_effect(child);
}

void probe_strictly(bool strict)
{
	is_strict = strict;
}

/*
 * Whether a test that wants more than the tape has is past its finding. A FAIL() that is avoided
 * leaves no trace, but a test that only goes on draining a queue has not got there yet.
 */
static bool is_past_finding(const struct call *call)
{
	unsigned int checks = current_test.exchange->outcome.checks;
	const struct event *last = &tape->events[playhead.latest];

	if (!only_waits_remain())
		return false;
	if (checks > target->checks || found_other)
		return true;
	while (last > tape->events && last->op == OP_FCNTL)
		last--;
	return checks == target->checks &&
	       !(is_ioctl(last, VIDIOC_DQEVENT) && last->recorded.err && call->fd == last->fd);
}

static NORETURN void conclude_unanswered(const struct call *call)
{
	if (!is_past_finding(call))
		conclude_without_finding(EFFECT_LOST);
	if (found_other && !playhead.strayed)
		conclude(EFFECT_QUOTED);
	conclude_without_finding(EFFECT_CLEARED);
}

static void replay_call(struct call *call)
{
	struct delivery delivery = { .call = call };
	bool got_past = !playhead.strayed && !found_other && target->site &&
			current_test.exchange->outcome.checks > target->checks &&
			only_questions_remain();
	bool answered = answer_call(&delivery);

	if (got_past && (!answered || playhead.strayed))
		conclude(EFFECT_CLEARED);
	if (!answered)
		conclude_unanswered(call);
	stopped_at = &delivery;
	if (at_stop && call->event && !setjmp(resume))
		at_stop(&delivery);
	stopped_at = NULL;
}

/* The test never sees this answer, but takes the node's capabilities from the runner. */
static void begin(struct node *dev)
{
	struct device *device = &current_test.exchange->request.device;
	struct v4l2_capability now = { .version = 0 };
	const struct event *event;

	if (!(device->kind & NODE_V4L2) || ioctl(dev->fd, VIDIOC_QUERYCAP, &now))
		return;
	event = &tape->events[playhead.latest];
	device->caps ^= now.device_caps ^ event_field(event, "device_caps", RECORDED);
}

static void next_round(void)
{
}

static void finding(const char *site, const char *text)
{
	if (!target->site) {
		target->site = site;
		target->checks = current_test.exchange->outcome.checks;
		clean_copy(target->text, sizeof(target->text), text, strlen(text));
		conclude(tape_is_played_out() && !strncmp(tmp_clean(site, strlen(site)), tape->site,
							  strlen(tape->site)) ?
				 EFFECT_SAME :
				 EFFECT_OTHER);
	}
	if (site == target->site &&
	    !strncmp(tmp_clean(text, strlen(text)), target->text, sizeof(target->text) - 8))
		conclude(is_strict && playhead.strayed ? EFFECT_LOST : EFFECT_SAME);
	if (site == target->site && tape_is_played_out() && playhead.strayed)
		conclude(EFFECT_LOST);
	/* If more checks have held, this is the same flaw in a later entry of a list. */
	if (site == target->site && tape_is_played_out())
		conclude(!found_other && current_test.exchange->outcome.checks > target->checks ?
				 EFFECT_CLEARED :
				 EFFECT_QUOTED);
	found_other = true;
}

static void end(enum ending ending)
{
	if (ending == ENDED_BROKEN)
		conclude(EFFECT_OTHER);
	conclude_without_finding(ending == ENDED_SKIPPED && !tape_is_played_out() ? EFFECT_SKIPPED :
										    EFFECT_CLEARED);
}

static bool await(thread_waiter *wait UNUSED, void *arg, int ms)
{
	return divert(
		&(struct call){ .op = OP_AWAIT, .fd = -1, .args = { thread_event(arg), ms } });
}

static NORETURN void run(const struct contract *contract)
{
	static const struct observer player = { .begin = begin,
						.context = next_round,
						.finding = finding,
						.end = end,
						.await = await };
	static const int fatal[] = { SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGVTALRM };
	static struct exchange exchange;

	FOR_EACH(number, fatal)
		signal(*number, crashed);
	limit_time(REPLAY_LIMIT_S);
	exchange.request = tape->request;
	current_test.exchange = &exchange;
	observer = &player;
	threads_are_imagined = true;
	playhead_start(!at_stop);
	intercept(replay_call);
	real_test_run(contract);
}

static bool replay(const struct contract *contract)
{
	pid_t child = fork();

	if (!child)
		run(contract);
	return await_effect(child) == EFFECT_SAME;
}

bool replay_faithfully(const struct contract *contract)
{
	target = shared_zalloc(sizeof(*target));
	return replay(contract);
}

bool replay_with_stops(const struct contract *contract, void (*stop)(struct delivery *delivery))
{
	at_stop = stop;
	return replay(contract);
}
