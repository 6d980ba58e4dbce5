/* SPDX-License-Identifier: GPL-2.0-only */
/* What a camera is certified against. docs/profiles.md describes the file. */
#ifndef HARNESS_RUNNER_CERTIFY_PROFILE_H
#define HARNESS_RUNNER_CERTIFY_PROFILE_H

#include "harness/base/trial.h"
#include "harness/runner/expect.h"

#define DEFAULT_PROFILE "general"
#define PROFILE_MAX_RULES 1000
#define PROFILE_MAX_FILES 32

struct filter_list {
	struct mode_filter *items;
	size_t count;
};

struct profile {
	/* The name of its file without folder or extension, as clean text. */
	char *name;
	char *path;
	/* "" if it has none. */
	char *title;
	/* It is one of those that are installed with this program. */
	bool shipped;
	bool strict;
	struct terms terms;
	/* With no @scope, every mode is in it. */
	struct filter_list scope, excluded, required;
	struct mode_filter soak_mode;
	__u32 *controls;
	size_t control_count;
	struct expectations waivers;
};

/* @name is a file, or one of the profiles in the folder @shipped. Free it even after a failure. */
bool profile_load(struct profile *profile, const char *name, const char *shipped,
		  struct text *problem);
void profile_free(struct profile *profile);

/* Adds the rules in force, a line for each, as a profile that means the same. */
void profile_add_rules(const struct profile *profile, struct text *rules);

/* For profile.c: takes the rule @keyword, with the @rest of its line. If not, says @why. */
bool profile_take_rule(struct profile *profile, const char *keyword, char *rest, const char *place,
		       struct text *why);

#endif
