// SPDX-License-Identifier: GPL-2.0-only
/* "devices": the nodes of this system, with those of a media graph under its media node. */
#include <stdio.h>
#include <string.h>

#include "harness/runner/commands.h"
#include "harness/runner/scout.h"

#define INDENT "  "

struct widths {
	int path;
	int name;
	int driver;
};

static struct widths measure(const struct device_list *list)
{
	struct widths widths = { .name = sizeof("NAME") - 1, .driver = sizeof("DRIVER") - 1 };

	for (size_t i = 0; i < list->count; i++) {
		const struct device *device = &list->items[i];

		widths.path = MAX(widths.path, (int)(strlen(device->path) + strlen(INDENT)));
		widths.name = MAX(widths.name, (int)strlen(device->name));
		widths.driver = MAX(widths.driver, (int)strlen(device->driver));
	}
	return widths;
}

static void put_row(const struct widths *widths, const char *const cells[5])
{
	printf("%-*s  %-*s  %-6s  %-*s  %s\n", widths->path, cells[0], widths->name, cells[1],
	       cells[2], widths->driver, cells[3], cells[4]);
}

static void put_device(const struct widths *widths, const char *indent, const struct device *device)
{
	put_row(widths,
		(const char *[]){ tmpf("%s%s", indent, device->path), device->name,
				  node_kind_name(device->kind), device->driver, device->card });
}

/* The media node that @device is listed under, or NULL. */
static const struct device *parent_of(const struct device_list *list, const struct device *device)
{
	for (size_t i = 0; device->kind != NODE_MEDIA && i < list->count; i++)
		if (!strcmp(list->items[i].path, device->media))
			return &list->items[i];
	return NULL;
}

static void put_table(const struct device_list *list)
{
	struct widths widths = measure(list);

	put_row(&widths, (const char *[]){ "PATH", "NAME", "KIND", "DRIVER", "CARD" });
	for (size_t i = 0; i < list->count; i++) {
		const struct device *device = &list->items[i];

		if (parent_of(list, device))
			continue;
		put_device(&widths, "", device);
		for (size_t j = 0; device->kind == NODE_MEDIA && j < list->count; j++)
			if (parent_of(list, &list->items[j]) == device)
				put_device(&widths, INDENT, &list->items[j]);
	}
}

enum status command_devices(int argc, char **argv)
{
	const struct options everything = { .all = true, .timeout_ms = DEFAULT_TIMEOUT_MS };
	struct device_list list = { 0 };
	struct helper scout = { 0 };
	struct text problem = { 0 };
	bool complete;

	if (argc > 1) {
		refuse(&problem, "'devices' takes no arguments. Leave out '%s'.",
		       printable(argv[1]));
		return complain(&problem);
	}
	complete = scout_find(&scout, &everything, false, &list, NULL, &problem);
	helper_end(&scout, false);
	if (list.count)
		put_table(&list);
	else if (complete)
		fputs("This system has no V4L2 devices. v4l2-conform-vm has virtual ones.\n",
		      stderr);
	device_list_free(&list);
	return complete ? STATUS_OK : complain(&problem);
}
