// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/keeper.h"

#include <stdio.h>
#include <stdlib.h>

#include "harness/runner/status.h"
#include "harness/state/snapshot.h"

struct kept_family {
	struct device device;
	struct snapshot *current;
	/* The state that was found, once a restore has failed. The end of the run tries it again. */
	struct snapshot *original;
};

static struct kept_family *family_of(struct keeper *keeper, const struct device *device)
{
	struct kept_family *family;

	for (size_t i = 0; i < keeper->count; i++)
		if (devices_related(&keeper->families[i].device, device))
			return &keeper->families[i];
	family = APPEND(keeper->families, keeper->count);
	family->device = *device;
	family->current = snapshot_take(device, keeper->allowed);
	return family;
}

void keeper_save(struct keeper *keeper, const struct device *device)
{
	family_of(keeper, device);
}

/* Always false. */
static bool start_over(const struct keeper *keeper, struct kept_family *family)
{
	if (family->original)
		snapshot_free(family->current);
	else
		family->original = family->current;
	family->current = snapshot_take(&family->device, keeper->allowed);
	return false;
}

bool keeper_restore(struct keeper *keeper, const struct device *device, struct footprint used,
		    struct text *problem)
{
	struct kept_family *family = family_of(keeper, device);

	return snapshot_restore_used(family->current, used, problem) || start_over(keeper, family);
}

bool keeper_catch_up(struct keeper *keeper, const struct device *next, struct text *problem)
{
	struct kept_family *family = family_of(keeper, next);

	return snapshot_catch_up(family->current, next, problem) || start_over(keeper, family);
}

void keeper_restore_all(struct keeper *keeper, struct text *problem)
{
	for (size_t i = 0; i < keeper->count; i++) {
		struct text why = { 0 };

		if (!keeper_restore(keeper, &keeper->families[i].device, EVERYTHING, &why))
			text_add(problem, "%s%s", problem->length ? "; " : "", text_get(&why));
		text_free(&why);
	}
}

void keeper_relocate(struct keeper *keeper, const struct device_list *now)
{
	for (size_t i = 0; i < keeper->count; i++) {
		struct kept_family *family = &keeper->families[i];

		device_relocate(&family->device, now);
		snapshot_relocate(family->current, now);
		if (family->original)
			snapshot_relocate(family->original, now);
	}
}

static bool finish_family(struct kept_family *family, struct text *problem)
{
	struct snapshot *goal = family->original ? family->original : family->current;
	struct text why = { 0 };
	bool ok = true;

	if (!snapshot_restore(goal, &why)) {
		const char *message =
			tmpf("%s is not as it was found: %s", family->device.name, text_get(&why));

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
		ok &= finish_family(&keeper->families[--keeper->count], problem);
	free(keeper->families);
	keeper->families = NULL;
	return ok;
}
