/* SPDX-License-Identifier: GPL-2.0-only */
/* A count of the calls that probe, save and restore. It tells a slow driver from a stuck one. */
#ifndef HARNESS_BASE_PULSE_H
#define HARNESS_BASE_PULSE_H

/* Where it is kept. A process that another one watches points this at memory that they share. */
extern volatile unsigned int *pulse;

static inline void pulse_beat(void)
{
	++*pulse;
}

#endif
