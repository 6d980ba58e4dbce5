// SPDX-License-Identifier: GPL-2.0-only
/* Saving a list of settings, and writing it back until it holds. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "harness/base/pulse.h"
#include "harness/state/setting.h"

/*
 * No order suits every driver: a control can reset the format, and the format the range of a
 * control. Each round gets one more link of such a chain right.
 */
#define MAX_ROUNDS 8
#define ROUNDS_BEFORE_JOG 4
/* A value that drifts would use up every round of every restore. */
#define DRIFT_ROUNDS 2
#define MAX_REPORTED 4
#define MAX_INTERRUPTIONS 8

/* What decides the most comes first. */
static const struct facet *const tables[] = {
	graph_facets, port_facets, control_facets, pad_facets, format_facets,
};

int member_open(struct member *node)
{
	struct v4l2_subdev_client_capability client = { V4L2_SUBDEV_CLIENT_CAP_STREAMS };

	if (node->fd >= 0)
		return 0;
	pulse_beat();
	node->fd = open(node->device.path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (node->fd < 0)
		return errno;
	if (node->has_routes)
		ioctl(node->fd, VIDIOC_SUBDEV_S_CLIENT_CAP, &client);
	return 0;
}

int member_ioctl(struct member *node, unsigned int cmd, void *arg)
{
	int err = member_open(node);

	if (err)
		return err;
	pulse_beat();
	/* The signal that ends a run must not cut its last restore short. */
	for (int i = 0; i < MAX_INTERRUPTIONS; i++) {
		err = ioctl(node->fd, cmd, arg) < 0 ? errno : 0;
		if (err != EINTR)
			break;
	}
	return err;
}

void member_close(struct member *node)
{
	if (node->fd >= 0)
		close(node->fd);
	node->fd = -1;
}

static int setting_get(const struct setting *setting, union argument *value)
{
	int err;

	*value = setting->key;
	err = member_ioctl(setting->node, setting->facet->get, value);
	if (!err && setting->facet->tidy)
		setting->facet->tidy(value);
	return err;
}

int setting_set(const struct setting *setting, union argument value)
{
	return member_ioctl(setting->node, setting->facet->set, &value);
}

enum match setting_unreadable(int err, struct text *how)
{
	if (how)
		text_add(how, "cannot be read (%s)", errno_name(err));
	return DIFFERENT;
}

static bool save_plain(struct setting *setting)
{
	return !setting_get(setting, &setting->saved);
}

static enum match compare_plain(struct setting *setting, struct text *how)
{
	const struct uapi_field *field;
	const char *difference;
	union argument now;
	int err = setting_get(setting, &now);

	if (err)
		return setting_unreadable(err, how);
	if (!memcmp(&now, &setting->saved, _IOC_SIZE(setting->facet->get)))
		return SAME;

	field = &uapi_ioctl(setting->facet->get)->argument;
	if (field->type)
		difference = uapi_difference(field->type, &setting->saved, &now);
	else
		difference =
			tmpf("expected %s, got %s", uapi_show_field(field, &setting->saved, NULL),
			     uapi_show_field(field, &now, NULL));
	if (difference && how)
		text_add(how, "%s", difference);
	/* Padding, and the rest of a union, are no difference. */
	return difference ? DIFFERENT : SAME;
}

static enum match compare(struct setting *setting, struct text *how)
{
	if (setting->node->spared & BIT(setting->facet->kind))
		return SAME;
	return (setting->facet->compare ?: compare_plain)(setting, how);
}

bool setting_matches(struct setting *setting)
{
	return compare(setting, NULL) == SAME;
}

static int apply(struct setting *setting)
{
	if (setting->facet->apply)
		return setting->facet->apply(setting);
	return setting_set(setting, setting->saved);
}

static void release(struct setting *setting)
{
	if (setting->data && setting->facet->release)
		setting->facet->release(setting);
	free(setting->data);
}

bool view_add(struct view *view, const struct facet *facet, struct member *node, union argument key)
{
	struct setting setting = { .facet = facet, .node = node, .key = key };

	if (!(facet->save ?: save_plain)(&setting)) {
		release(&setting);
		return false;
	}
	*APPEND(view->settings, view->count) = setting;
	return true;
}

static void take_facet(struct view *view, const struct facet *facet, struct member *node)
{
	if (!(facet->nodes & node->device.kind) || (facet->needs & ~node->allowed))
		return;
	if (facet->find)
		facet->find(view, facet, node);
	else
		view_add(view, facet, node, ARGUMENT(index, 0));
}

void view_take(struct view *view, struct member *const *nodes, size_t count, bool per_port)
{
	FOR_EACH(table, tables)
		for (const struct facet *facet = *table; facet->name; facet++)
			for (size_t i = 0; i < count && (facet->per_port || !per_port); i++)
				take_facet(view, facet, nodes[i]);
}

/* Returns whether it had to write. */
static bool run_round(struct view *view, enum match threshold)
{
	bool wrote = false;

	for (size_t i = 0; i < view->count; i++)
		view->settings[i].node->unsettled = false;
	for (size_t i = 0; i < view->count; i++) {
		struct setting *setting = &view->settings[i];

		setting->refused = 0;
		if (compare(setting, NULL) >= threshold) {
			setting->refused = apply(setting);
			setting->node->unsettled = true;
			wrote = true;
		}
	}
	return wrote;
}

static void jog(struct view *view)
{
	for (size_t i = 0; i < view->count; i++)
		if (view->settings[i].facet->jog && view->settings[i].node->unsettled)
			view->settings[i].facet->jog(&view->settings[i]);
}

static void describe(const struct setting *setting, const char *how, struct text *problem)
{
	const struct facet *facet = setting->facet;

	text_add(problem, "%s%s: %s", problem->length ? "; " : "", setting->node->device.path,
		 facet->name);
	if (facet->find && facet->get)
		text_add(problem, " %s",
			 uapi_show_field(&uapi_ioctl(facet->get)->argument, &setting->key, NULL));
	text_add(problem, ": %s", how);
	if (setting->refused)
		text_add(problem, " (%s gave %s)", ioctl_name(facet->set),
			 errno_name(setting->refused));
}

static bool verify(struct view *view, struct text *problem)
{
	size_t differences = 0;

	for (size_t i = 0; i < view->count; i++) {
		struct text how = { 0 };

		if (compare(&view->settings[i], &how) == DIFFERENT &&
		    ++differences <= MAX_REPORTED && problem)
			describe(&view->settings[i], text_get(&how), problem);
		text_free(&how);
	}
	if (differences > MAX_REPORTED && problem)
		text_add(problem, "; and %zu more", differences - MAX_REPORTED);
	return !differences;
}

bool view_restore(struct view *view, struct text *problem)
{
	for (int round = 0; round < MAX_ROUNDS; round++) {
		if (round == ROUNDS_BEFORE_JOG)
			jog(view);
		if (!run_round(view, round < DRIFT_ROUNDS ? DRIFTED : DIFFERENT))
			return true;
	}
	return verify(view, problem);
}

void view_free(struct view *view)
{
	for (size_t i = 0; i < view->count; i++)
		release(&view->settings[i]);
	free(view->settings);
}
