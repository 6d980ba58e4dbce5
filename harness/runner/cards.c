// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/cards.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/sysfs.h"

/* Of a device. A set is known by its first device, which is its own leader. */
struct place {
	size_t card;
	size_t bus;
	/* Of a leader: its card's tests in each phase, and all those of its bus. */
	size_t card_tests[PHASE_COUNT];
	size_t bus_tests;
	/* Of a card's leader: its index in the list, once it has one. */
	size_t rank;
};

/* What is behind one of these has a link or a bus of its own. */
static bool is_bridge(const char *driver)
{
	static const char *const marks[] = { "pcie", "pci-host", "simple-pm-bus", "simple-bus" };

	FOR_EACH(mark, marks)
		if (strstr(driver, *mark))
			return true;
	return false;
}

const char *bus_of(const char *hardware)
{
	for (const char *slash = hardware; *slash && (slash = strchr(slash + 1, '/'));) {
		int length = (int)(slash - hardware);
		char driver[PATH_MAX] = "";

		if (readlink(tmpf("%.*s/driver", length, hardware), driver, sizeof(driver) - 1) >
			    0 &&
		    !is_bridge(strrchr(driver, '/') ?: driver))
			return tmpf("%.*s", length, hardware);
	}
	return tmpf("%s", hardware);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): @set is a member */
#define MERGE(places, count, set, a, b)                                   \
	do {                                                              \
		size_t low = MIN((places)[a].set, (places)[b].set);       \
		size_t high = MAX((places)[a].set, (places)[b].set);      \
		for (size_t at = high; low != high && at < (count); at++) \
			if ((places)[at].set == high)                     \
				(places)[at].set = low;                   \
	} while (0)
/* NOLINTEND(bugprone-macro-parentheses) */

static struct place *place_devices(const struct device_list *devices)
{
	struct place *places = zalloc(devices->count, sizeof(*places));
	char **buses = zalloc(devices->count, sizeof(*buses));

	for (size_t i = 0; i < devices->count; i++) {
		buses[i] = copy_string(bus_of(sysfs_hardware(devices->items[i].number)));
		places[i].card = places[i].bus = i;
		for (size_t j = 0; j < i; j++) {
			bool related = devices_related(&devices->items[i], &devices->items[j]);

			if (related)
				MERGE(places, i + 1, card, i, j);
			if (related || !strcmp(buses[i], buses[j]))
				MERGE(places, i + 1, bus, i, j);
		}
	}
	for (size_t i = 0; i < devices->count; i++)
		free(buses[i]);
	free(buses);
	return places;
}

static enum phase phase_of(const struct test *test)
{
	return test->suite->info.disruptive ? PHASE_DISRUPTIVE : PHASE_ORDINARY;
}

static size_t total(const struct place *leader)
{
	return leader->card_tests[PHASE_ORDINARY] + leader->card_tests[PHASE_DISRUPTIVE];
}

/* The leaders of the cards that have tests, in order. */
static size_t *rank_cards(const struct place *places, size_t device_count, size_t *count)
{
	size_t *leaders = zalloc(device_count, sizeof(*leaders));

	for (size_t i = 0; i < device_count; i++) {
		size_t at = *count, tests = places[places[i].bus].bus_tests;

		if (!total(&places[i]))
			continue;
		for (; at && places[places[leaders[at - 1]].bus].bus_tests < tests; at--)
			leaders[at] = leaders[at - 1];
		leaders[at] = i;
		++*count;
	}
	return leaders;
}

/* Each stretch is left empty, at its start. */
static void make_cards(struct card_list *cards, struct place *places,
		       const struct device_list *devices)
{
	size_t *leaders = rank_cards(places, devices->count, &cards->count), next = 0;

	cards->items = zalloc(cards->count, sizeof(*cards->items));
	for (int phase = 0; phase < PHASE_COUNT; phase++) {
		for (size_t i = 0; i < cards->count; i++) {
			places[leaders[i]].rank = i;
			cards->items[i].bus = places[leaders[i]].bus;
			cards->items[i].tests[phase] = (struct stretch){ next, next };
			next += places[leaders[i]].card_tests[phase];
		}
	}
	for (size_t i = 0; i < devices->count; i++) {
		const struct place *leader = &places[places[i].card];
		struct card *card = &cards->items[leader->rank];

		if (total(leader))
			*APPEND(card->devices, card->device_count) = &devices->items[i];
	}
	free(leaders);
}

void cards_arrange(struct card_list *cards, struct plan *plan, const struct device_list *devices)
{
	struct test *sorted = zalloc(plan->count, sizeof(*sorted));
	struct place *places = place_devices(devices);

	*cards = (struct card_list){ 0 };
	for (const struct test *test = plan->tests; test < plan->tests + plan->count; test++) {
		const struct place *place = &places[test->device - devices->items];

		places[place->card].card_tests[phase_of(test)]++;
		places[place->bus].bus_tests++;
	}
	make_cards(cards, places, devices);
	for (const struct test *test = plan->tests; test < plan->tests + plan->count; test++) {
		size_t rank = places[places[test->device - devices->items].card].rank;

		sorted[cards->items[rank].tests[phase_of(test)].end++] = *test;
	}
	free(plan->tests);
	plan->tests = sorted;
	free(places);
}

void cards_free(struct card_list *cards)
{
	for (size_t i = 0; i < cards->count; i++)
		free(cards->items[i].devices);
	free(cards->items);
	*cards = (struct card_list){ 0 };
}
