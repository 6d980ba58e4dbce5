// SPDX-License-Identifier: GPL-2.0-only
/* What a contract says that its next check rests on. See harness/contract/evidence.h. */
#include <stdio.h>

#include "harness/reproduce/recorder/recorder.h"

/* How many checks had held when the citations on the tape were made. */
static unsigned int checks_then;

void drop_stale_citations(void)
{
	unsigned int checks = current_test.exchange->outcome.checks;

	if (checks != checks_then)
		tape_drop_citations();
	checks_then = checks;
}

static int latest_event(bool (*fits)(const struct event *event))
{
	int number = tape->event_count;

	while (number-- && !fits(&tape->events[number]))
		continue;
	return number;
}

void record_bytes(const void *bytes, size_t size, const char *what)
{
	const struct region *region = region_at(bytes);
	struct spot spot = { .block = SPOT_MEMORY, .size = size };
	struct fact *fact;

	if (!is_intercepted() || !region)
		return;
	drop_stale_citations();
	spot.event = latest_event(hands_memory_over);
	spot.region = region->event;
	spot.offset = (const __u8 *)bytes - region->bytes;
	if (spot.event == NO_EVENT || tape->fact_count == MAX_FACTS || !keep_memory(&spot, bytes))
		return;
	fact = &tape->facts[tape->fact_count++];
	*fact = (struct fact){ .spot = spot, .role = ROLE_CULPRIT };
	snprintf(fact->cited_as, sizeof(fact->cited_as), "%s", what);
}

static bool starts_stream(const struct event *event)
{
	return is_ioctl(event, VIDIOC_STREAMON) && !event->recorded.err && !event->aside;
}

void record_period(struct period_claim claim)
{
	if (!is_intercepted())
		return;
	drop_stale_citations();
	tape->period = claim;
	tape->period_from = latest_event(starts_stream);
}
