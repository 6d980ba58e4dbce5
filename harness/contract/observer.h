/* SPDX-License-Identifier: GPL-2.0-only */
/* What the recorder of "reproduce" has to know about a test, beyond its system calls. */
#ifndef HARNESS_CONTRACT_OBSERVER_H
#define HARNESS_CONTRACT_OBSERVER_H

#include "harness/contract/call.h"

enum ending;

/* In the place of a time: until the thread sleeps in its call, or has ended. */
#define UNTIL_ASLEEP (-1)

/* Waits for the thread that was started with @arg, and says whether it has ended. */
typedef bool thread_waiter(void *arg, int ms);

/* In nanoseconds. The two should be within @permille of each other. */
struct period_claim {
	int64_t declared;
	int64_t measured;
	unsigned int permille;
};

struct observer {
	/* The node is open and its port is selected. */
	void (*begin)(struct node *dev);
	void (*context)(void);
	void (*finding)(const char *site, const char *text);
	void (*end)(enum ending ending);
	bool (*await)(thread_waiter *wait, void *arg, int ms);
	/* Those of evidence.h, which may be NULL. */
	void (*cite_bytes)(const void *bytes, size_t size, const char *what);
	void (*cite_period)(struct period_claim claim);
	void (*set_aside)(bool aside);
};

/* NULL in an ordinary run. */
extern const struct observer *observer;

/* A test may learn in no other way that a thread has ended, or it could not be replayed. */
static inline bool await_thread(thread_waiter *wait, void *arg, int ms)
{
	return observer ? observer->await(wait, arg, ms) : wait(arg, ms);
}

#endif
