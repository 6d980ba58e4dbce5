// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/graph_json.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/graph.h"
#include "harness/runner/quote.h"

static const char *node_name(const struct entity *entity, const struct device_list *devices)
{
	for (size_t i = 0; entity->interface && i < devices->count; i++)
		if (devices->items[i].number == entity->number)
			return devices->items[i].name;
	return NULL;
}

static void put_entity(FILE *file, const struct graph *graph, const struct entity *entity,
		       const struct device_list *devices)
{
	fprintf(file, "{\"id\":%u,\"function\":%u", entity->id, entity->function);
	put_json_member(file, "name", entity->name);
	put_json_member(file, "device", node_name(entity, devices));
	fputs(",\"pads\":[", file);
	for (unsigned int i = 0; i < entity->pad_count; i++) {
		const struct pad *pad = graph_pad(graph, entity->id, i);

		fprintf(file, "%s%u", i ? "," : "", pad ? pad->flags : 0);
	}
	fputs("]}", file);
}

static void put_graph(FILE *file, const char *media, const struct graph *graph,
		      const struct device_list *devices)
{
	fputs("{\"media\":", file);
	put_json(file, media);
	fputs(",\"entities\":[", file);
	for (size_t i = 0; i < graph->entity_count; i++) {
		fputs(i ? "," : "", file);
		put_entity(file, graph, &graph->entities[i], devices);
	}
	fputs("],\"links\":[", file);
	for (size_t i = 0; i < graph->link_count; i++) {
		const struct link *link = &graph->links[i];

		fprintf(file, "%s{\"source\":[%u,%u],\"sink\":[%u,%u],\"flags\":%u}", i ? "," : "",
			link->source->entity->id, link->source->index, link->sink->entity->id,
			link->sink->index, link->flags);
	}
	fputs("]}", file);
}

static bool is_first_of_its_graph(const struct device_list *devices, size_t index)
{
	const char *media = devices->items[index].media;

	for (size_t i = 0; i < index; i++)
		if (!strcmp(devices->items[i].media, media))
			return false;
	return *media;
}

char *graphs_as_json(const struct device_list *devices)
{
	size_t size, written = 0;
	char *json = NULL;
	FILE *file = open_memstream(&json, &size);

	if (!file)
		return copy_string("[]");
	fputc('[', file);
	for (size_t i = 0; i < devices->count; i++) {
		const char *media = devices->items[i].media;
		int fd = is_first_of_its_graph(devices, i) ? open(media, O_RDONLY | O_CLOEXEC) : -1;
		struct graph graph;

		if (fd < 0)
			continue;
		if (!graph_read(&graph, fd)) {
			fputs(written++ ? "," : "", file);
			put_graph(file, media, &graph, devices);
			graph_free(&graph);
		}
		close(fd);
	}
	fputc(']', file);
	fclose(file);
	return json;
}
