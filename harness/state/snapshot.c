// SPDX-License-Identifier: GPL-2.0-only
/* A family's state: one view of it as it was found, and one from each other input and output. */
#include "harness/state/snapshot.h"

#include <stdlib.h>
#include <string.h>

#include "harness/state/setting.h"

struct port_view {
	bool is_output;
	__u32 index;
	struct view view;
};

struct snapshot {
	struct member **nodes;
	size_t node_count;
	struct view found;
	struct port_view *ports;
	size_t port_count;
};

static void close_nodes(struct snapshot *snapshot)
{
	for (size_t i = 0; i < snapshot->node_count; i++)
		member_close(snapshot->nodes[i]);
}

static void add_node(struct snapshot *snapshot, const struct device *device, unsigned int allowed)
{
	struct member node = { .device = *device, .allowed = allowed, .fd = -1 };
	struct member *kept;

	/* A memory-to-memory node keeps its state for each handle, and it ends with the handle. */
	if ((device->caps & (V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE)) || member_open(&node))
		return;
	kept = zalloc(1, sizeof(*kept));
	*kept = node;
	*APPEND(snapshot->nodes, snapshot->node_count) = kept;
}

static void find_sink_pads(struct snapshot *snapshot, const struct member *media)
{
	struct graph graph = { 0 };

	if (graph_read(&graph, media->fd))
		return;
	for (size_t i = 0; i < snapshot->node_count; i++) {
		struct member *node = snapshot->nodes[i];

		if (strcmp(node->device.media, media->device.path) != 0)
			continue;
		for (__u32 index = 0; index < MIN(node->device.pads, MAX_INDEX); index++) {
			const struct pad *pad = graph_pad(&graph, node->device.entity_id, index);

			if (pad && (pad->flags & MEDIA_PAD_FL_SINK))
				node->sink_pads |= 1ULL << index;
		}
	}
	graph_free(&graph);
}

static unsigned int port_count(const struct member *node, bool is_output)
{
	return MIN(is_output ? node->device.outputs : node->device.inputs, MAX_INDEX);
}

/* -1 if there is none, or no other to choose. */
static int current_port(struct member *node, bool is_output)
{
	int index = -1;

	if (port_count(node, is_output) < 2 ||
	    member_ioctl(node, is_output ? VIDIOC_G_OUTPUT : VIDIOC_G_INPUT, &index))
		return -1;
	return index;
}

static bool select_port(struct member *node, bool is_output, int index)
{
	return !member_ioctl(node, is_output ? VIDIOC_S_OUTPUT : VIDIOC_S_INPUT, &index);
}

static bool may_select(struct member *node, bool is_output, int index)
{
	struct v4l2_output output = { .index = index };

	if (!is_output || (node->allowed & ALLOW_TRANSMIT))
		return true;
	return !member_ioctl(node, VIDIOC_ENUMOUTPUT, &output) &&
	       output.type != V4L2_OUTPUT_TYPE_MODULATOR;
}

/*
 * Takes a view of every node that has just moved to port @index. A VBI or metadata node often
 * moves with its video node, and then needs no visits of its own: its entry in @homes is cleared.
 */
static void take_port(struct snapshot *snapshot, bool is_output, int index, int *homes)
{
	struct port_view *port = APPEND(snapshot->ports, snapshot->port_count);
	struct member **moved = NULL;
	size_t count = 0;

	for (size_t i = 0; i < snapshot->node_count; i++) {
		if (homes[i] != index && current_port(snapshot->nodes[i], is_output) == index) {
			*APPEND(moved, count) = snapshot->nodes[i];
			homes[i] = -1;
		}
	}
	port->is_output = is_output;
	port->index = index;
	view_take(&port->view, moved, count, true);
	free(moved);
}

static void visit_ports(struct snapshot *snapshot, bool is_output)
{
	int *homes = zalloc(snapshot->node_count, sizeof(*homes));

	for (size_t i = 0; i < snapshot->node_count; i++)
		homes[i] = current_port(snapshot->nodes[i], is_output);

	for (size_t i = 0; i < snapshot->node_count; i++) {
		struct member *node = snapshot->nodes[i];
		int home = homes[i];

		if (home < 0 || !may_select(node, is_output, home))
			continue;
		for (int index = 0; index < (int)port_count(node, is_output); index++)
			if (index != home && may_select(node, is_output, index) &&
			    select_port(node, is_output, index))
				take_port(snapshot, is_output, index, homes);
		/*
		 * Changing ports resets formats, and the next node is to be seen with the rest as
		 * it was. What cannot be put back shows in the first restore.
		 */
		view_restore(&snapshot->found, NULL);
	}
	free(homes);
}

struct snapshot *snapshot_take(const struct device *device, unsigned int allowed)
{
	struct snapshot *snapshot = zalloc(1, sizeof(*snapshot));
	struct device_list family = { 0 };

	device_list_add_family(&family, device);
	for (size_t i = 0; i < family.count; i++)
		add_node(snapshot, &family.items[i], allowed);
	device_list_free(&family);
	for (size_t i = 0; i < snapshot->node_count; i++)
		if (snapshot->nodes[i]->device.kind == NODE_MEDIA)
			find_sink_pads(snapshot, snapshot->nodes[i]);

	view_take(&snapshot->found, snapshot->nodes, snapshot->node_count, false);
	visit_ports(snapshot, false);
	visit_ports(snapshot, true);
	close_nodes(snapshot);
	return snapshot;
}

static bool open_nodes(struct snapshot *snapshot, struct text *problem)
{
	for (size_t i = 0; i < snapshot->node_count; i++) {
		int err = snapshot->nodes[i]->spared == ALL_STATE ? 0 :
								    member_open(snapshot->nodes[i]);

		if (err) {
			text_add(problem, "%s: cannot be opened (%s)",
				 snapshot->nodes[i]->device.path, errno_name(err));
			return false;
		}
	}
	return true;
}

/* No ioctl tells whether an overlay is on, so it is taken to have been off. */
static void stop_overlays(struct snapshot *snapshot)
{
	for (size_t i = 0; i < snapshot->node_count; i++) {
		struct member *node = snapshot->nodes[i];
		int on = 0;

		if ((node->allowed & ALLOW_OVERLAY) && !(node->spared & BIT(STATE_GENERAL)) &&
		    (node->device.caps & (V4L2_CAP_VIDEO_OVERLAY | V4L2_CAP_VIDEO_OUTPUT_OVERLAY)))
			member_ioctl(node, VIDIOC_OVERLAY, &on);
	}
}

static bool restore_port(struct snapshot *snapshot, struct port_view *port, struct text *problem)
{
	struct text inner = { 0 };

	if (view_restore(&port->view, NULL))
		return true;
	/* The view may hold only while the nodes that it leaves out are as they were found. */
	view_restore(&snapshot->found, NULL);
	if (view_restore(&port->view, &inner))
		return true;
	text_add(problem, "%son %s %u, %s", problem->length ? "; " : "",
		 port->is_output ? "output" : "input", port->index, tmp_take(&inner));
	return false;
}

static bool restore_ports(struct snapshot *snapshot, struct footprint used, struct text *problem)
{
	const struct port_view *last = NULL;
	bool restored = true;

	for (size_t i = 0; i < snapshot->port_count; i++) {
		struct port_view *port = &snapshot->ports[i];

		if (!((port->is_output ? used.outputs : used.inputs) & (1ULL << port->index)))
			continue;
		/* The outputs were seen from the input that was found. */
		if (last && last->is_output != port->is_output)
			view_restore(&snapshot->found, NULL);
		restored &= restore_port(snapshot, port, problem);
		last = port;
	}
	return restored;
}

static bool restore_within(struct snapshot *snapshot, struct footprint used, struct text *problem)
{
	bool opened, restored;

	for (size_t i = 0; i < snapshot->node_count; i++)
		snapshot->nodes[i]->spared =
			ALL_STATE & ~footprint_on(&used, &snapshot->nodes[i]->device);
	opened = open_nodes(snapshot, problem);
	stop_overlays(snapshot);
	restored = opened && restore_ports(snapshot, used, problem);
	/* The nodes that are left are still put back when one has gone. */
	restored &= view_restore(&snapshot->found, opened ? problem : NULL);
	close_nodes(snapshot);
	return restored;
}

/* What was done to one node, on the ports in @used, may have reached any other. */
static void fall_behind(struct snapshot *snapshot, const struct footprint *used)
{
	for (size_t i = 0; i < snapshot->node_count; i++) {
		struct debt *debt = &snapshot->nodes[i]->debt;

		debt->owed = true;
		debt->inputs |= used->inputs;
		debt->outputs |= used->outputs;
	}
}

static void take_debt(struct member *node, struct footprint *due)
{
	due->inputs |= node->debt.inputs;
	due->outputs |= node->debt.outputs;
	node->debt = (struct debt){ 0 };
}

static bool restore_every_node(struct snapshot *snapshot, struct footprint used,
			       struct text *problem)
{
	struct footprint due = { .inputs = used.inputs, .outputs = used.outputs };

	for (size_t i = 0; i < snapshot->node_count; i++)
		take_debt(snapshot->nodes[i], &due);
	return restore_within(snapshot, due, problem);
}

/* A setting that will not go back may depend on one that was left out. */
static bool restore_or_widen(struct snapshot *snapshot, struct footprint used, struct text *problem)
{
	struct text ignored = { 0 };
	bool restored = used.node_count && restore_within(snapshot, used, &ignored);

	text_free(&ignored);
	return restored || restore_every_node(snapshot, used, problem);
}

bool snapshot_restore_used(struct snapshot *snapshot, struct footprint used, struct text *problem)
{
	fall_behind(snapshot, &used);
	return restore_or_widen(snapshot, used, problem);
}

bool snapshot_catch_up(struct snapshot *snapshot, const struct device *next, struct text *problem)
{
	struct footprint due = { 0 };

	if (!next)
		return restore_every_node(snapshot, due, problem);
	for (size_t i = 0; i < snapshot->node_count; i++) {
		struct member *node = snapshot->nodes[i];

		if (node->device.number != next->number || !node->debt.owed)
			continue;
		/* The visit to its other ports is itself a change. */
		if (node->debt.inputs || node->debt.outputs)
			fall_behind(snapshot, &due);
		take_debt(node, &due);
		footprint_add(&due, next, ALL_STATE);
		return restore_or_widen(snapshot, due, problem);
	}
	return true;
}

bool snapshot_restore(struct snapshot *snapshot, struct text *problem)
{
	return snapshot_restore_used(snapshot, EVERYTHING, problem);
}

void snapshot_relocate(struct snapshot *snapshot, const struct device_list *now)
{
	for (size_t i = 0; i < snapshot->node_count; i++)
		device_relocate(&snapshot->nodes[i]->device, now);
}

void snapshot_free(struct snapshot *snapshot)
{
	if (!snapshot)
		return;
	view_free(&snapshot->found);
	for (size_t i = 0; i < snapshot->port_count; i++)
		view_free(&snapshot->ports[i].view);
	for (size_t i = 0; i < snapshot->node_count; i++)
		free(snapshot->nodes[i]);
	free(snapshot->ports);
	free(snapshot->nodes);
	free(snapshot);
}
