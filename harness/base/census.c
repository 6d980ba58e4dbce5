// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/census.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "harness/base/sysfs.h"

static struct {
	/* The V4L2 nodes, and the media nodes. */
	struct census_node *nodes[2];
	size_t counts[2];
	/* One for each media node. */
	struct census_graph *graphs;
	/* The only hardware whose graphs are read, if there is any. */
	char **only;
	size_t only_count;
} census;

const struct census_node *census_nodes(bool media, size_t *count)
{
	struct census_node **nodes = census.nodes;
	size_t *counts = census.counts;

	if (!nodes[media]) {
		dev_t *numbers = sysfs_nodes(media, &counts[media]);

		nodes[media] = zalloc(counts[media], sizeof(**nodes));
		for (size_t i = 0; i < counts[media]; i++)
			nodes[media][i] = (struct census_node){
				numbers[i],
				copy_string(sysfs_attribute(numbers[i], media ? "model" : "name")),
				copy_string(sysfs_link(numbers[i], "device")),
			};
		free(numbers);
	}
	*count = counts[media];
	return nodes[media];
}

void device_search_prepare(void)
{
	size_t count;

	census_nodes(false, &count);
	census_nodes(true, &count);
}

static bool is_named(const char *hardware)
{
	for (size_t i = 0; i < census.only_count; i++)
		if (!strcmp(census.only[i], hardware))
			return true;
	return false;
}

void device_search_only(const char *hardware)
{
	if (!is_named(hardware))
		*APPEND(census.only, census.only_count) = copy_string(hardware);
}

void device_search_again(void)
{
	for (size_t i = 0; census.graphs && i < census.counts[true]; i++) {
		free(census.graphs[i].path);
		graph_free(&census.graphs[i].graph);
	}
	free(census.graphs);
	census.graphs = NULL;
	for (int media = 0; media <= 1; media++) {
		for (size_t i = 0; census.nodes[media] && i < census.counts[media]; i++) {
			free(census.nodes[media][i].name);
			free(census.nodes[media][i].parent);
		}
		free(census.nodes[media]);
		census.nodes[media] = NULL;
	}
}

static void read_graph(struct census_graph *entry, dev_t number)
{
	int fd;

	entry->number = number;
	entry->path = copy_string(sysfs_node_path(number));
	if (census.only_count && !is_named(sysfs_hardware(number)))
		return;
	fd = open(entry->path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return;
	/* If either fails, what it would have filled in stays empty, and the contracts say why. */
	ioctl(fd, MEDIA_IOC_DEVICE_INFO, &entry->info);
	graph_read(&entry->graph, fd);
	close(fd);
}

const struct census_graph *census_graph_of(dev_t number)
{
	size_t count;
	const struct census_node *media = census_nodes(true, &count);
	struct census_graph *graphs;

	if (!census.graphs)
		census.graphs = zalloc(count, sizeof(*graphs));
	graphs = census.graphs;
	for (size_t i = 0; i < count; i++) {
		if (!graphs[i].path)
			read_graph(&graphs[i], media[i].number);
		if (graphs[i].number == number)
			return &graphs[i];
		for (size_t j = 0; j < graphs[i].graph.node_count; j++)
			if (graphs[i].graph.nodes[j] == number)
				return &graphs[i];
	}
	return NULL;
}

static bool same_slug(const char *a, const char *b)
{
	char slug_a[64], slug_b[64];

	slug_copy(slug_a, sizeof(slug_a), a);
	slug_copy(slug_b, sizeof(slug_b), b);
	return !strcmp(slug_a, slug_b);
}

struct twins {
	const char *name;
	const char *parent;
	/* Nodes with the same name on other hardware, and on the same. */
	bool elsewhere;
	bool beside;
};

static struct twins find_twins(const struct device *device)
{
	size_t count;
	const struct census_node *nodes = census_nodes(device->kind == NODE_MEDIA, &count);
	struct twins twins = { "", "", false, false };

	for (size_t i = 0; i < count; i++)
		if (nodes[i].number == device->number)
			twins = (struct twins){ nodes[i].name, nodes[i].parent, false, false };
	for (size_t i = 0; i < count; i++) {
		if (nodes[i].number == device->number || !same_slug(nodes[i].name, twins.name))
			continue;
		if (strcmp(nodes[i].parent, twins.parent) != 0)
			twins.elsewhere = true;
		else
			twins.beside = true;
	}
	return twins;
}

/* "vimc" and "Scaler" give "vimc-scaler", but "vivid" and "vivid-000" only "vivid-000". */
static const char *with_driver(const struct device *device, const char *name)
{
	char driver[24], rest[48];

	slug_copy(driver, sizeof(driver), device->driver);
	slug_copy(rest, sizeof(rest), name);
	if (!strncmp(rest, driver, strlen(driver)))
		return tmpf("%s", rest);
	return tmpf("%s-%s", driver, rest);
}

static const char *media_name(const struct device *device, const struct twins *twins)
{
	const char *place = device->bus_info;

	if (!twins->elsewhere && !twins->beside)
		return tmpf("%s-media", with_driver(device, twins->name));
	if (!strncmp(place, "platform:", strlen("platform:")))
		place += strlen("platform:");
	return tmpf("%s-media", with_driver(device, *place ? place : twins->parent));
}

static const char *node_name(const struct device *device, const struct twins *twins)
{
	const char *name = with_driver(device, *twins->name ? twins->name : device->card);
	const char *index = twins->beside ? sysfs_attribute(device->number, "index") : "0";

	/* A camera's metadata node has the name of its video node, and the next index. */
	if (strcmp(index, "0") != 0)
		name = tmpf("%s-%s", name, index);
	if (twins->elsewhere)
		name = tmpf("%s-%s", name, twins->parent);
	return name;
}

void census_name(struct device *device)
{
	struct twins twins = find_twins(device);

	slug_copy(device->name, sizeof(device->name),
		  device->kind == NODE_MEDIA ? media_name(device, &twins) :
					       node_name(device, &twins));
	if (!device->name[0])
		slug_copy(device->name, sizeof(device->name), node_kind_name(device->kind));
}
