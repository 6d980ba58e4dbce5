// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/keeper.h"

#include <stdio.h>
#include <stdlib.h>

#include "harness/runner/interrupt.h"
#include "harness/runner/status.h"
#include "harness/state/snapshot.h"

struct kept_family {
	const struct device *device;
	struct snapshot *current;
	/* The state that was found, once a restore has failed. The end of the run tries it again. */
	struct snapshot *original;
};

static struct snapshot *take(const struct keeper *keeper, const struct device *device)
{
	struct snapshot *snapshot;

	watchdog_start(keeper->options->timeout_ms);
	snapshot = snapshot_take(device, keeper->options->allowed);
	watchdog_stop();
	return snapshot;
}

static bool restore(const struct keeper *keeper, struct snapshot *snapshot, struct ports_used used,
		    struct text *problem)
{
	bool restored;

	watchdog_start(keeper->options->timeout_ms);
	restored = snapshot_restore_used(snapshot, used, problem);
	watchdog_stop();
	return restored;
}

static struct kept_family *family_of(struct keeper *keeper, const struct device *device)
{
	struct kept_family *family;

	for (size_t i = 0; i < keeper->count; i++)
		if (devices_related(keeper->families[i].device, device))
			return &keeper->families[i];
	family = APPEND(keeper->families, keeper->count);
	family->device = device;
	family->current = take(keeper, device);
	return family;
}

void keeper_save(struct keeper *keeper, const struct device *device)
{
	family_of(keeper, device);
}

bool keeper_restore(struct keeper *keeper, const struct device *device, struct ports_used used,
		    struct text *problem)
{
	struct kept_family *family = family_of(keeper, device);

	if (restore(keeper, family->current, used, problem))
		return true;
	if (family->original)
		snapshot_free(family->current);
	else
		family->original = family->current;
	family->current = take(keeper, family->device);
	return false;
}

static bool finish_family(const struct keeper *keeper, struct kept_family *family,
			  struct text *problem)
{
	struct snapshot *goal = family->original ? family->original : family->current;
	struct text why = { 0 };
	bool ok = true;

	if (!restore(keeper, goal, ALL_PORTS, &why)) {
		const char *message =
			tmpf("%s is not as it was found: %s", family->device->name, text_get(&why));

		/* If a result has reported it, that result decides how the run ends. */
		if (family->original)
			fprintf(stderr, "v4l2-conform: %s\n", message);
		else
			ok = refuse(problem, "%s%s", problem->length ? "\n" : "", message);
	}
	text_free(&why);
	snapshot_free(family->current);
	if (family->original)
		snapshot_free(family->original);
	return ok;
}

bool keeper_finish(struct keeper *keeper, struct text *problem)
{
	bool ok = true;

	while (keeper->count)
		ok &= finish_family(keeper, &keeper->families[--keeper->count], problem);
	free(keeper->families);
	keeper->families = NULL;
	return ok;
}
