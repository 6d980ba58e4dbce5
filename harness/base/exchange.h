/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How the runner and a suite binary talk.
 *
 * The runner starts "SUITE --serve" with a stream socket as SERVE_SOCKET_FD and a file of
 * sizeof(struct exchange) as SERVE_MEMORY_FD, which both map shared. For each test it fills in
 * the request, calls outcome_reset() and sends a byte. The suite runs the test in a child, and
 * sends a byte back when that has ended. It exits when the socket closes, and the child dies
 * with it.
 *
 * The test writes its outcome as it goes. What it had found, and the call that it was in, are
 * therefore known even after it hung or crashed.
 */
#ifndef HARNESS_BASE_EXCHANGE_H
#define HARNESS_BASE_EXCHANGE_H

#include "harness/base/catalogue.h"
#include "harness/base/footprint.h"
#include "harness/base/trial.h"
#include "harness/uapi/trace.h"

#define SERVE_SOCKET_FD 3
#define SERVE_MEMORY_FD 4

#define MAX_FINDINGS 6
#define MAX_NOTES 4
#define LINE_MAX_SIZE 400

struct request {
	struct device device;
	struct variant variant;
	char contract[sizeof(((struct contract_info *)0)->name)];
	/* enum allow bits */
	unsigned int allowed;
	/* Only for a suite that needs a profile. */
	struct trial trial;
};

enum ending {
	/* Still running, or killed. */
	ENDED_NOT,
	ENDED_HELD,
	/* The driver broke the contract: see the findings. */
	ENDED_VIOLATED,
	/* These two give a reason. */
	ENDED_SKIPPED,
	ENDED_BROKEN,
};

/* Its strings are clean text. */
struct outcome {
	/* The test's process, which leads a process group. */
	pid_t pid;
	enum ending ending;
	/* The signal that it died of, if that could be caught. */
	int signal;
	/* Set before the first call that could change a device. */
	bool changed;
	/* Whether @measurement has been begun. */
	bool measured;
	struct footprint footprint;
	unsigned int checks;
	unsigned int finding_count;
	unsigned int note_count;
	/* By index in uapi_ioctls[]: whether it succeeded, and failed, at least once. */
	bool succeeded[UAPI_IOCTL_COUNT];
	bool failed[UAPI_IOCTL_COUNT];
	char reason[LINE_MAX_SIZE];
	char findings[MAX_FINDINGS][LINE_MAX_SIZE];
	/* Which of several legal behaviours the driver showed. */
	char notes[MAX_NOTES][LINE_MAX_SIZE];
	/* The calls up to the first finding, or up to the end. */
	struct trace trace;
	struct measurement measurement;
};

struct exchange {
	struct request request;
	struct outcome outcome;
};

static inline void outcome_reset(struct outcome *outcome)
{
	/* The rest is only read as far as the counts say. */
	__builtin_memset(outcome, 0, offsetof(struct outcome, reason) + 1);
	outcome->trace.count = 0;
}

#endif
