// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/tests/unit.h"
#include "harness/runner/cards.h"

/* A stand-in for sysfs. Each pair is a device and its driver. */
static const char *const tree[][2] = {
	{ "pci", NULL },
	{ "pci/port", "pcieport" },
	{ "pci/port/grabber", "bttv" },
	{ "pci/port/xhci", "xhci_hcd" },
	{ "pci/port/xhci/usb1", "usb" },
	{ "pci/port/xhci/usb1/1-1", "uvcvideo" },
	{ "pci/port/xhci/usb1/1-2", "uvcvideo" },
};

START_TEST(cameras_on_one_controller_share_a_bus_and_those_behind_a_bridge_do_not)
{
	char root[] = "/tmp/cards.XXXXXX";
	size_t length = strlen(root);

	ck_assert(mkdtemp(root) && !chdir(root));
	FOR_EACH(each, tree)
		ck_assert(!mkdir((*each)[0], 0700) &&
			  (!(*each)[1] || !symlink(tmpf("../drivers/%s", (*each)[1]),
						   tmpf("%s/driver", (*each)[0]))));
	ck_assert_str_eq(bus_of(tmpf("%s/%s", root, tree[2][0])) + length, "/pci/port/grabber");
	ck_assert_str_eq(bus_of(tmpf("%s/%s", root, tree[5][0])) + length, "/pci/port/xhci");
	ck_assert_str_eq(bus_of(tmpf("%s/%s", root, tree[6][0])) + length, "/pci/port/xhci");
	for (size_t i = ARRAY_SIZE(tree); i--;) {
		unlink(tmpf("%s/driver", tree[i][0]));
		rmdir(tree[i][0]);
	}
	ck_assert(!rmdir(root));
}

START_TEST(the_plan_goes_by_phase_then_card)
{
	static struct contract_info contract = { .name = "t" };
	static struct suite items[] = {
		{ .info = { "late", NODE_VIDEO, .disruptive = true },
		  .contracts = &contract,
		  .contract_count = 1 },
		{ .info = { "usual", NODE_VIDEO }, .contracts = &contract, .contract_count = 1 },
	};
	/* c is related to a only through d. e has no tests. */
	static struct device nodes[] = {
		{ .name = "a", .kind = NODE_VIDEO, .number = 1, .media = "m" },
		{ .name = "b", .kind = NODE_VIDEO, .number = 2 },
		{ .name = "c", .kind = NODE_VIDEO, .number = 3, .bus_info = "x" },
		{ .name = "d", .kind = NODE_RADIO, .number = 4, .media = "m", .bus_info = "x" },
		{ .name = "e", .kind = NODE_RADIO, .number = 5 },
	};
	const struct device_list devices = { nodes, ARRAY_SIZE(nodes) };
	struct text order = { 0 };
	struct card_list cards;
	struct plan plan;

	plan_make(&plan, &(struct suite_list){ items, ARRAY_SIZE(items) }, &devices);
	cards_arrange(&cards, &plan, &devices);
	for (size_t i = 0; i < plan.count; i++)
		text_add(&order, "%s.%s ", plan.tests[i].device->name,
			 plan.tests[i].suite->info.name);
	ck_assert_str_eq(tmp_take(&order), "a.usual c.usual b.usual a.late c.late b.late ");
	ck_assert(cards.count == 2 && cards.items[0].device_count == 3);
	ck_assert(cards.items[1].tests[PHASE_DISRUPTIVE].first == 5);
	/* Of devices whose hardware is not known, none can be shown to be independent. */
	ck_assert_uint_eq(cards.items[0].bus, cards.items[1].bus);
	cards_free(&cards);
	plan_free(&plan);
}

UNIT_MAIN("cards", cameras_on_one_controller_share_a_bus_and_those_behind_a_bridge_do_not,
	  the_plan_goes_by_phase_then_card)
