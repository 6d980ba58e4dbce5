// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/keeper.h"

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

bool keeper_finish(struct keeper *keeper, struct text *problem)
{
	bool ok = true;

	while (keeper->count) {
		struct kept_family *family = &keeper->families[--keeper->count];
		struct text why = { 0 };

		if (!restore(keeper, family->original ? family->original : family->current,
			     ALL_PORTS, &why))
			ok = refuse(problem, "%s%s is not as it was found: %s",
				    problem->length ? "\n" : "", family->device->name,
				    text_get(&why));
		text_free(&why);
		snapshot_free(family->current);
		if (family->original)
			snapshot_free(family->original);
	}
	free(keeper->families);
	keeper->families = NULL;
	return ok;
}
