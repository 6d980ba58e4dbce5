// SPDX-License-Identifier: GPL-2.0-only
/* Sets of nodes: a graph, a family, the whole system. */
#include <stdlib.h>
#include <string.h>

#include "harness/base/census.h"
#include "harness/base/sysfs.h"

static bool has(const struct device_list *list, dev_t number)
{
	for (size_t i = 0; i < list->count; i++)
		if (list->items[i].number == number)
			return true;
	return false;
}

static void add(struct device_list *list, const struct device *device)
{
	if (!has(list, device->number))
		*APPEND(list->items, list->count) = *device;
}

static bool probe_number(struct device *device, dev_t number, struct text *problem)
{
	char *path = copy_string(sysfs_node_path(number));
	struct text cause = { 0 };
	bool ok = device_probe(device, path, &cause);

	if (!ok && problem)
		text_add(problem, "%s%s", problem->length ? "\n" : "", text_get(&cause));
	text_free(&cause);
	free(path);
	return ok;
}

static bool add_number(struct device_list *list, dev_t number, struct text *problem)
{
	struct device device;

	if (has(list, number))
		return true;
	if (!probe_number(&device, number, problem))
		return false;
	add(list, &device);
	return true;
}

static bool add_graph(struct device_list *list, dev_t member, struct text *problem)
{
	const struct census_graph *media = census_graph_of(member);
	bool ok = !media || add_number(list, media->number, problem);

	/* A number that leads to no node is a defect of the graph, for its contracts to report. */
	for (size_t i = 0; media && i < media->graph.node_count; i++)
		if (sysfs_node_kind(media->graph.nodes[i]))
			ok &= add_number(list, media->graph.nodes[i], problem);
	return ok;
}

bool device_list_add(struct device_list *list, const char *path, struct text *problem)
{
	struct device device;

	if (!device_probe(&device, path, problem))
		return false;
	add(list, &device);
	return device.kind != NODE_MEDIA || add_graph(list, device.number, problem);
}

bool device_list_add_all(struct device_list *list, struct text *problem)
{
	bool ok = true;

	for (int media = 0; media <= 1; media++) {
		size_t count;
		const struct census_node *nodes = census_nodes(media, &count);

		for (size_t i = 0; i < count; i++)
			ok &= add_number(list, nodes[i].number, problem);
	}
	return ok;
}

bool devices_related(const struct device *a, const struct device *b)
{
	if (a->number == b->number || (a->media[0] && !strcmp(a->media, b->media)))
		return true;
	return a->bus_info[0] && !strcmp(a->bus_info, b->bus_info) && !strcmp(a->driver, b->driver);
}

void device_list_add_family(struct device_list *list, const struct device *device)
{
	char *parent = copy_string(sysfs_link(device->number, "device"));
	size_t count;
	const struct census_node *nodes = census_nodes(false, &count);

	add(list, device);
	add_graph(list, device->number, NULL);

	/* Only nodes of the same hardware are opened, so that no other camera wakes up. */
	for (size_t i = 0; i < count; i++) {
		struct device other;

		if (has(list, nodes[i].number) || strcmp(nodes[i].parent, parent) != 0 ||
		    census_graph_of(nodes[i].number))
			continue;
		if (probe_number(&other, nodes[i].number, NULL) && devices_related(device, &other))
			add(list, &other);
	}
	free(parent);
}

void device_list_add_hardware(struct device_list *list, const char *hardware)
{
	for (int media = 0; media <= 1; media++) {
		size_t count;
		const struct census_node *nodes = census_nodes(media, &count);

		for (size_t i = 0; i < count; i++)
			if (!has(list, nodes[i].number) &&
			    !strcmp(sysfs_hardware(nodes[i].number), hardware) &&
			    add_number(list, nodes[i].number, NULL))
				add_graph(list, nodes[i].number, NULL);
	}
}

const struct device *device_list_find(const struct device_list *list, const char *name)
{
	for (size_t i = 0; i < list->count; i++)
		if (!strcmp(list->items[i].name, name))
			return &list->items[i];
	return NULL;
}

void device_relocate(struct device *device, const struct device_list *now)
{
	const struct device *found = device_list_find(now, device->name);

	if (found)
		*device = *found;
}

static int by_name(const void *a, const void *b)
{
	return strcmp(((const struct device *)a)->name, ((const struct device *)b)->name);
}

void device_list_sort(struct device_list *list)
{
	if (list->count)
		qsort(list->items, list->count, sizeof(*list->items), by_name);
}

void device_list_free(struct device_list *list)
{
	free(list->items);
	*list = (struct device_list){ 0 };
}
