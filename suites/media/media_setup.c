// SPDX-License-Identifier: GPL-2.0-only
/* MEDIA_IOC_SETUP_LINK on an idle graph. */
#include "fixtures/common_rules.h"
#include "fixtures/links.h"
#include "fixtures/topology.h"

SUITE(media_setup, .nodes = NODE_MEDIA);

#define PAGE "media-ioc-setup-link"

/* Each try reads the whole graph back, and a crossbar has thousands of links. */
#define MAX_SAMPLES 24

static struct graph *needs_links(struct node *dev)
{
	struct graph *graph = graph_now(dev);

	SUITE_NEEDS(graph->link_count, "the graph has no data links");
	return graph;
}

typedef bool link_filter(const struct graph *graph, const struct link *link);
typedef void link_check(struct node *dev, struct graph *graph, struct link *link);

/* Runs @check on the links that @fits, or on an even spread of them. It may switch them. */
static void sample_links(struct node *dev, link_filter *fits, const char *kind, link_check *check)
{
	struct graph *graph = needs_links(dev);
	struct link **chosen = zalloc(graph->link_count, sizeof(struct link *));
	size_t count = 0;

	FOR_EACH_LINK(link, graph)
		if (!fits || fits(graph, link))
			chosen[count++] = link;
	NEEDS(count, "no link %s", kind);
	for (size_t i = 0; i < count; i += howmany(count, MAX_SAMPLES))
		check(dev, graph, chosen[i]);
}

static bool is_mutable(const struct graph *graph UNUSED, const struct link *link)
{
	return link_is_mutable(link);
}

static bool is_immutable(const struct graph *graph UNUSED, const struct link *link)
{
	return !link_is_mutable(link);
}

/* After a finding the graph is in no known state, and all that followed would be noise. */
static void require_links(struct node *dev, const struct graph *graph, const struct link *except,
			  int err)
{
	if (!CHECK_THAT(links_difference(dev, graph, except), "after %s", errno_name(err)))
		test_end();
}

/* Switches @link over and back, with its sink pad cleared for it. A driver may refuse. */
static void toggle(struct node *dev, struct graph *graph, struct link *link,
		   void (*judge)(struct node *, const struct graph *, const struct link *, int))
{
	struct link *rival = link_rival(graph, link);

	if (rival && link_switch(dev, rival, false))
		return;
	for (int step = 0; step < 2; step++) {
		bool enable = !link_is_enabled(link);

		context("%s", link_action(link, enable));
		judge(dev, graph, link, link_switch(dev, link, enable));
	}
	if (rival)
		link_switch(dev, rival, true);
}

static void judge_own_state(struct node *dev, const struct graph *graph UNUSED,
			    const struct link *link, int err)
{
	struct entity_listing older = list_entity(dev, link->source->entity->id);
	const struct graph *now = graph_now(dev);

	FOR_EACH_LINK(same, now)
		if (same->source->id == link->source->id && same->sink->id == link->sink->id)
			CHECK_SYMBOL(link_flags, link->flags, same->flags,
				     "its flags in G_TOPOLOGY after %s", errno_name(err));
	for (const struct media_link_desc *same = older.links;
	     same < older.links + older.entity.links; same++)
		if (same->source.index == link->source->index &&
		    same->sink.entity == link->sink->entity->id &&
		    same->sink.index == link->sink->index)
			CHECK_SYMBOL(link_flags, link->flags, same->flags,
				     "its flags in ENUM_LINKS after %s", errno_name(err));
}

static void check_reads_back(struct node *dev, struct graph *graph, struct link *link)
{
	toggle(dev, graph, link, judge_own_state);
}

CONTRACT(media_setup, switch_reads_back, REQUIRED, PAGE,
	 "After SETUP_LINK succeeds, both G_TOPOLOGY and ENUM_LINKS show the new state. After it "
	 "fails, they show the old one.")
{
	sample_links(dev, is_mutable, "can be switched", check_reads_back);
}

static void check_others(struct node *dev, struct graph *graph, struct link *link)
{
	toggle(dev, graph, link, require_links);
}

CONTRACT(media_setup, other_links_are_untouched, REQUIRED, PAGE,
	 "Switching a link has no effect on any other link.")
{
	sample_links(dev, is_mutable, "can be switched", check_others);
}

/* The hardware may allow only some combinations, so each link is tried with no other in its way. */
static void check_switches(struct node *dev, struct graph *graph, struct link *link)
{
	FOR_EACH_LINK(other, graph)
		if (link_is_mutable(other) && link_is_enabled(other) &&
		    !CHECK_ERRNO(0, link_switch(dev, other, false), "%s",
				 link_action(other, false)))
			test_end();
	if (!link_rival(graph, link) &&
	    CHECK_ERRNO(0, link_switch(dev, link, true), "%s, with all others disabled",
			link_action(link, true)))
		CHECK_ERRNO(0, link_switch(dev, link, false), "%s", link_action(link, false));
}

CONTRACT(media_setup, mutable_link_can_be_switched, RECOMMENDED, PAGE,
	 "While nothing streams, a link without MEDIA_LNK_FL_IMMUTABLE can be disabled, and can be "
	 "enabled once the others are disabled.")
{
	sample_links(dev, is_mutable, "can be switched", check_switches);
}

static void check_same_state(struct node *dev, struct graph *graph, struct link *link)
{
	bool enable = link_is_enabled(link);

	context("%s again", link_action(link, enable));
	CHECK_ERRNO(0, link_switch(dev, link, enable), "the call");
	require_links(dev, graph, NULL, 0);
}

CONTRACT(media_setup, present_state_is_accepted, RECOMMENDED, PAGE,
	 "Asking for the state that a link is in succeeds and changes nothing, even if the link is "
	 "immutable. Set-up scripts rely on it.")
{
	sample_links(dev, NULL, "exists", check_same_state);
}

static void check_invalid(struct node *dev, const struct graph *graph, struct media_link_desc setup)
{
	int err = call(dev, MEDIA_IOC_SETUP_LINK, &setup);

	CHECK_ERRNO(EINVAL, err, "the call");
	require_links(dev, graph, NULL, err);
}

static void check_immutable(struct node *dev, struct graph *graph, struct link *link)
{
	struct media_link_desc setup = link_setup(link, !link_is_enabled(link));

	context("%s, which is immutable", link_action(link, !link_is_enabled(link)));
	check_invalid(dev, graph, setup);
	context("%s, with IMMUTABLE left out of the request",
		link_action(link, !link_is_enabled(link)));
	setup.flags &= ~MEDIA_LNK_FL_IMMUTABLE;
	check_invalid(dev, graph, setup);
}

CONTRACT(media_setup, immutable_link_is_refused, REQUIRED, PAGE,
	 "Switching an immutable link gives EINVAL and changes nothing.")
{
	sample_links(dev, is_immutable, "is immutable", check_immutable);
}

static void check_fixed_flags(struct node *dev, struct graph *graph, struct link *link)
{
	static const __u32 flags[] = { MEDIA_LNK_FL_DYNAMIC, MEDIA_LNK_FL_IMMUTABLE };

	FOR_EACH(flag, flags) {
		struct media_link_desc setup = link_setup(link, link_is_enabled(link));

		setup.flags ^= *flag;
		context("%s %s on %s", setup.flags & *flag ? "setting" : "clearing",
			SYMBOL(link_flags, *flag), link_name(link));
		require_links(dev, graph, NULL, call(dev, MEDIA_IOC_SETUP_LINK, &setup));
	}
}

CONTRACT(media_setup, only_enabled_can_be_changed, REQUIRED, PAGE,
	 "An application cannot set or clear a link's DYNAMIC or IMMUTABLE flag.")
{
	sample_links(dev, NULL, "exists", check_fixed_flags);
}

static bool are_linked(const struct graph *graph, const struct pad *source, const struct pad *sink)
{
	FOR_EACH_LINK(link, graph)
		if (link->source == source && link->sink == sink)
			return true;
	return false;
}

static void check_near_misses(struct node *dev, struct graph *graph, struct link *link)
{
	const struct media_link_desc real = link_setup(link, link_is_enabled(link));
	struct media_link_desc setups[] = { real, real, real, real, real, real };
	static const char *const how[] = {
		"its ends swapped",
		"a source entity that does not exist",
		"a sink entity that does not exist",
		"a source pad past the last",
		"a sink pad past the last",
		"a source pad that is not linked to that sink",
	};
	size_t count = ARRAY_SIZE(setups) - 1;

	setups[0].source = real.sink;
	setups[0].sink = real.source;
	setups[1].source.entity = setups[2].sink.entity = ~MEDIA_ENT_ID_FLAG_NEXT;
	setups[3].source.index = link->source->entity->pad_count;
	setups[4].sink.index = link->sink->entity->pad_count;
	for (struct pad *pad = graph->pads; pad < graph->pads + graph->pad_count; pad++)
		if (pad->flags & MEDIA_PAD_FL_SOURCE && !are_linked(graph, pad, link->sink)) {
			setups[5].source =
				link_setup(&(struct link){ pad, link->sink, 0 }, true).source;
			count = ARRAY_SIZE(setups);
			break;
		}
	for (size_t i = 0; i < count; i++) {
		context("%s, but with %s", link_name(link), how[i]);
		check_invalid(dev, graph, setups[i]);
	}
}

CONTRACT(
	media_setup, missing_link_is_refused, REQUIRED, PAGE,
	"SETUP_LINK gives EINVAL for entities or pads that do not exist, and for pads that no link "
	"joins in that direction.")
{
	sample_links(dev, NULL, "exists", check_near_misses);
}

static bool shares_its_sink(const struct graph *graph, const struct link *link)
{
	FOR_EACH_LINK(other, graph)
		if (other != link && other->sink == link->sink)
			return link_is_mutable(link) && !link_is_enabled(link);
	return false;
}

/* A link that is refused for a reason of its own may give any error. */
static bool is_refused_anyway(struct node *dev, struct link *link, struct link *rival)
{
	return !link_switch(dev, rival, false) && link_switch(dev, link, true);
}

static void check_second_link(struct node *dev, struct graph *graph, struct link *link)
{
	struct link *rival;
	int err;

	FOR_EACH_LINK(other, graph)
		if (other != link && other->sink == link->sink && !link_rival(graph, link) &&
		    !link_is_enabled(link))
			link_switch(dev, other, true);
	rival = link_rival(graph, link);
	if (!rival || link_is_enabled(link))
		return;

	context("%s while the link from \"%s\" is enabled", link_action(link, true),
		rival->source->entity->name);
	err = link_switch(dev, link, true);
	REQUIRE(err, "expected EBUSY, got success; refuse it in the sink's link_setup operation");
	require_links(dev, graph, NULL, err);
	if (err == EBUSY || !is_refused_anyway(dev, link, rival))
		CHECK_ERRNO(EBUSY, err, "the call");
}

CONTRACT(media_setup, second_link_to_a_sink_is_refused, REQUIRED, "media-types",
	 "Only one link into a sink pad can be enabled. Enabling another gives EBUSY and changes "
	 "nothing.")
{
	sample_links(dev, shares_its_sink, "is disabled and shares its sink pad",
		     check_second_link);
}

CONTRACT(media_setup, reserved_is_zeroed, REQUIRED, "media-ioc-enum-links",
	 "SETUP_LINK zeroes the reserved array of the link.")
{
	const struct link *link = needs_links(dev)->links;
	struct media_link_desc setup = link_setup(link, link_is_enabled(link));
	int err = CHECK_ZEROES(dev, MEDIA_IOC_SETUP_LINK, &setup, reserved);

	NEEDS(!err, "asking for a link's present state gives %s", errno_name(err));
}

CONTRACT(media_setup, topology_version_stays, RECOMMENDED, "media-ioc-g-topology",
	 "Switching a link adds and removes nothing, so topology_version stays the same.")
{
	__u64 version = topology_read(dev)->head.topology_version;
	const struct link *link = switch_any_link(dev, needs_links(dev));

	CHECK_EQ(version, topology_read(dev)->head.topology_version, "topology_version after %s",
		 link_action(link, link_is_enabled(link)));
}
