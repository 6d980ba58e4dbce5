// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/scout.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "harness/base/allow.h"
#include "harness/runner/certify/survey.h"
#include "harness/runner/graph_json.h"
#include "harness/runner/lock.h"
#include "harness/runner/status.h"
#include "harness/runner/stuck.h"
#include "harness/runner/users.h"

/* The scout sends each device, then the graphs and any problem in pieces, then the end. */
struct packet {
	enum {
		PACKET_DEVICE,
		PACKET_GRAPHS,
		PACKET_PROBLEM,
		PACKET_END,
	} kind;
	union {
		struct device device;
		char piece[sizeof(struct device)];
	};
};

static bool probe(const struct options *options, struct device_list *devices, struct text *problem)
{
	bool ok = !options->all || device_list_add_all(devices, problem);

	for (size_t i = 0; ok && i < options->path_count; i++)
		ok = options->certification ?
			     survey_add_nodes(devices, options->paths[i], problem) :
			     device_list_add(devices, options->paths[i], problem);
	device_list_sort(devices);
	return ok;
}

static void put(int socket, const struct packet *packet)
{
	if (send(socket, packet, sizeof(*packet), MSG_NOSIGNAL) < 0)
		_exit(0);
}

static void put_pieces(int socket, struct packet packet, const char *text)
{
	for (; *text; text += strlen(packet.piece)) {
		snprintf(packet.piece, sizeof(packet.piece), "%s", text);
		put(socket, &packet);
	}
}

static NORETURN void scout_main(int socket, const struct options *options, bool claim)
{
	struct packet packet;
	struct device_list devices = { 0 };
	struct text problem = { 0 };

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	if (probe(options, &devices, &problem) && claim &&
	    lock_devices(&devices, options->allowed & ALLOW_UNBIND, &problem))
		devices_are_free(&devices, &problem);

	for (size_t i = 0; i < devices.count; i++)
		put(socket, &(struct packet){ PACKET_DEVICE, .device = devices.items[i] });
	if (claim && options->results) {
		char *graphs = graphs_as_json(&devices);

		put_pieces(socket, (struct packet){ .kind = PACKET_GRAPHS }, graphs);
		free(graphs);
	}
	put_pieces(socket, (struct packet){ .kind = PACKET_PROBLEM }, text_get(&problem));
	/* The locks must last until the devices are back, whatever signal reaches the whole run. */
	signal(SIGINT, SIG_IGN);
	signal(SIGTERM, SIG_IGN);
	signal(SIGHUP, SIG_IGN);
	put(socket, &(struct packet){ .kind = PACKET_END });
	recv(socket, &packet, sizeof(packet), 0);
	_exit(0);
}

static bool give_up(struct helper *scout, struct text *problem)
{
	struct stuck stuck;

	stuck_describe(&stuck, scout->pid);
	helper_end(scout, true);
	refuse(problem,
	       "a driver blocked while the devices were probed%s. Reset that device, or name only the others.",
	       stuck_place(&stuck));
	stuck_add_stack(&stuck, problem);
	return false;
}

bool scout_await(struct helper *scout, unsigned int timeout_ms, void *packet, size_t packet_size,
		 struct text *problem)
{
	struct pollfd fds[HELPERS_OWN_FDS + 1] = {
		[HELPERS_OWN_FDS] = { .fd = scout->socket, .events = POLLIN },
	};
	ssize_t size;

	while ((size = recv(scout->socket, packet, packet_size, MSG_DONTWAIT)) < 0) {
		if (helper_is_stuck(scout, timeout_ms))
			return give_up(scout, problem);
		helpers_wait(fds, ARRAY_SIZE(fds));
	}
	return size ||
	       refuse(problem,
		      "the process that probes the devices was killed, as by a kernel oops. See dmesg.");
}

bool scout_find(struct helper *scout, const struct options *options, bool claim,
		struct device_list *devices, struct text *graphs, struct text *problem)
{
	struct packet packet;

	device_search_prepare();
	if (!helper_fork(scout, problem))
		return false;
	if (!scout->pid)
		scout_main(scout->socket, options, claim);

	while (scout_await(scout, options->timeout_ms, &packet, sizeof(packet), problem)) {
		if (packet.kind == PACKET_END)
			return !problem->length;
		if (packet.kind == PACKET_DEVICE)
			*APPEND(devices->items, devices->count) = packet.device;
		else
			text_add(packet.kind == PACKET_GRAPHS ? graphs : problem, "%s",
				 packet.piece);
	}
	return false;
}
