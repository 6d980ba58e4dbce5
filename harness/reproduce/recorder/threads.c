// SPDX-License-Identifier: GPL-2.0-only
/* The threads of a test, each of which makes one call that may wait. */
#include <pthread.h>
#include <signal.h>

#include "harness/reproduce/recorder/recorder.h"

#define MAX_THREADS 64

struct thread {
	pthread_t id;
	void *(*run)(void *arg);
	void *arg;
	int event;
};

bool threads_are_imagined;

static struct thread threads[MAX_THREADS];
static size_t thread_count;
static __thread struct thread *self;

bool in_thread(void)
{
	return self;
}

void thread_made_call(struct call *call)
{
	if (!self)
		return;
	if (self->event != NO_EVENT && !threads_are_imagined) {
		tape_give_up("the test makes calls in a loop from a second thread, in a race that "
			     "a recording cannot repeat");
		intercept(NULL);
	}
	self->event = event_number(call->event);
}

int thread_event(const void *arg)
{
	for (size_t i = thread_count; i--;)
		if (threads[i].arg == arg)
			return threads[i].event;
	return NO_EVENT;
}

static void *run_thread(void *thread)
{
	void *result;

	self = thread;
	result = self->run(self->arg);
	self = NULL;
	return result;
}

WRAPPED(int, pthread_create, pthread_t *id, const pthread_attr_t *attributes, void *(*run)(void *),
	void *arg)
{
	struct thread *thread = &threads[thread_count];
	int err = 0;

	if (!is_intercepted())
		return real_pthread_create(id, attributes, run, arg);
	if (thread_count == MAX_THREADS) {
		tape_give_up("the test starts more than %d threads", MAX_THREADS);
		intercept(NULL);
		return real_pthread_create(id, attributes, run, arg);
	}
	*thread = (struct thread){ (pthread_t)++thread_count, run, arg, NO_EVENT };
	if (threads_are_imagined)
		run_thread(thread);
	else
		err = real_pthread_create(&thread->id, attributes, run_thread, thread);
	*id = thread->id;
	return err;
}

WRAPPED(int, pthread_join, pthread_t id, void **result)
{
	return threads_are_imagined ? 0 : real_pthread_join(id, result);
}

WRAPPED(int, pthread_kill, pthread_t id, int number)
{
	struct call call = { .op = OP_SIGNAL, .fd = -1, .args = { NO_EVENT } };
	struct sigaction action;

	if (is_intercepted()) {
		for (size_t i = 0; i < thread_count; i++)
			if (pthread_equal(threads[i].id, id))
				call.args[0] = threads[i].event;
		call.args[1] = !sigaction(number, NULL, &action) && (action.sa_flags & SA_RESTART);
		divert(&call);
	}
	return threads_are_imagined ? 0 : real_pthread_kill(id, number);
}
