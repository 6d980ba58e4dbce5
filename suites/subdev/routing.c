// SPDX-License-Identifier: GPL-2.0-only
/* The routing table of a sub-device, and the streams that it defines. */
#include "fixtures/pad_rules.h"

SUITE(routing, .nodes = NODE_SUBDEV);

#define PAGE "vidioc-subdev-g-routing"
#define GET VIDIOC_SUBDEV_G_ROUTING
#define SET VIDIOC_SUBDEV_S_ROUTING

static struct routes get_table(struct node *dev, __u32 which)
{
	struct routes table = { 0 };

	SPOIL(table.routes);

	int err = routes_call(dev, GET, which, &table);

	SUITE_NEEDS(err != ENOTTY, "no routing");
	REQUIRE(!err, "SUBDEV_G_ROUTING: expected success, got %s", errno_name(err));
	return table;
}

static struct routes needs_routing(struct node *dev)
{
	SUITE_NEEDS(subdev_claim(dev, V4L2_SUBDEV_CLIENT_CAP_STREAMS),
		    "the kernel has no streams API");
	return get_table(dev, ACTIVE);
}

static struct routes needs_settable_routes(struct node *dev)
{
	struct routes table = needs_routing(dev);

	NEEDS(!subdev_is_read_only(dev), "the node is read-only");
	NEEDS(table.count, "there is no route to start from");
	return table;
}

static bool is_active(const struct v4l2_subdev_route *route)
{
	return route->flags & V4L2_SUBDEV_ROUTE_FL_ACTIVE;
}

static const char *route_name(const struct v4l2_subdev_route *route)
{
	return tmpf("%u/%u->%u/%u%s", route->sink_pad, route->sink_stream, route->source_pad,
		    route->source_stream, is_active(route) ? "" : " (inactive)");
}

static const char *table_name(struct routes *table)
{
	struct text text = { 0 };

	text_add(&text, "[");
	FOR_EACH_ROUTE(route, *table)
		text_add(&text, "%s%s", route == table->routes ? "" : ", ", route_name(route));
	text_add(&text, "]");
	return tmp_take(&text);
}

static void check_table(struct node *dev, __u32 which, struct routes *expected, const char *when)
{
	struct routes got = get_table(dev, which);

	CHECK(!strcmp(table_name(expected), table_name(&got)),
	      "the %s table %s: expected %s, got %s", SYMBOL(which, which), when,
	      table_name(expected), table_name(&got));
}

static void check_valid(struct node *dev, struct routes *table)
{
	FOR_EACH_ROUTE(route, *table) {
		context("route %s", route_name(route));
		CHECK_KNOWN(route_flags, route->flags, "flags");
		CHECK_RESERVED(route->reserved, "reserved");
		if (dev->device->entity_id)
			CHECK(pad_is_sink(dev, route->sink_pad) &&
				      pad_is_source(dev, route->source_pad),
			      "it does not lead from a sink pad to a source pad");
		for (struct v4l2_subdev_route *other = table->routes; other < route; other++)
			CHECK(!is_active(route) || !is_active(other) ||
				      route->source_pad != other->source_pad ||
				      route->source_stream != other->source_stream,
			      "%s ends in the same source stream", route_name(other));
	}
	context_end();
}

CONTRACT(
	routing, table_is_well_formed, REQUIRED, PAGE,
	"Each route leads from a sink pad to a source pad, with known flags. Reserved is zeroed, and "
	"len_routes is never modified.")
{
	static const unsigned int cmds[] = { GET, SET };
	struct routes table = needs_routing(dev);

	check_valid(dev, &table);
	FOR_EACH(cmd, cmds) {
		struct v4l2_subdev_routing request = routes_request(TRY, &table);

		SPOIL(request.reserved);
		if (call(dev, *cmd, &request))
			continue;
		CHECK_EQ(ROUTES_MAX, request.len_routes, "len_routes from %s", ioctl_name(*cmd));
		CHECK_RESERVED(request.reserved, "reserved from %s", ioctl_name(*cmd));
		table.count = MIN(request.num_routes, ROUTES_MAX);
	}
}

CONTRACT(
	routing, short_array_gets_the_first_routes, REQUIRED, PAGE,
	"An array that is too short is no error: it is filled with the first routes, and num_routes "
	"counts them all.")
{
	struct routes table = needs_routing(dev), part = { 0 };

	NEEDS(table.count, "the table is empty");

	const __u32 lengths[] = { 0, table.count - 1 };

	FOR_EACH(length, lengths) {
		struct v4l2_subdev_routing request = routes_request(ACTIVE, &part);

		SPOIL(part.routes);
		request.len_routes = *length;
		context("len_routes=%u", *length);
		if (!CHECK_ERRNO(0, call(dev, GET, &request), "SUBDEV_G_ROUTING"))
			continue;
		CHECK_EQ(table.count, request.num_routes, "num_routes");
		for (__u32 i = 0; i < *length; i++)
			CHECK_SAME(v4l2_subdev_route, &table.routes[i], &part.routes[i], "route %u",
				   i);
		CHECK(all_bytes_are(&part.routes[*length], sizeof(part.routes[0]), POISON),
		      "a route was written past the end of the array");
	}
}

#define VARIANTS 5

/* Tables near to @table. Hardware differs so much that a driver may refuse any but the last. */
static struct routes variant_of(struct routes table, unsigned int index)
{
	struct v4l2_subdev_route *last = &table.routes[table.count - 1];

	if (index == 0) {
		table.count--;
	} else if (index == 1) {
		last->flags ^= V4L2_SUBDEV_ROUTE_FL_ACTIVE;
	} else if (index == 2) {
		last->source_stream++;
	} else if (index == 3 && table.count < ROUTES_MAX) {
		/* A second route into one source stream. */
		table.routes[table.count] = *last;
		table.routes[table.count++].sink_stream++;
	}
	return table;
}

CONTRACT(
	routing, set_returns_the_table, REQUIRED, PAGE,
	"A set returns the table that a get then returns on any handle, in which each source stream "
	"has one route. A set that fails changes nothing. The table in force can be set.")
{
	struct routes first = needs_settable_routes(dev);
	struct node *other = node_open_again(dev);

	needs_routing(other);
	for (unsigned int i = 0; i < VARIANTS; i++) {
		struct routes before = get_table(dev, ACTIVE), result = variant_of(first, i);

		context("setting %s", table_name(&result));

		int err = routes_call(dev, SET, ACTIVE, &result);

		if (i == VARIANTS - 1)
			CHECK_ERRNO(0, err, "the table that was in force at the start");
		check_table(other, ACTIVE, err ? &before : &result,
			    err ? "after a refusal" : "afterwards");
		if (!err)
			check_valid(dev, &result);
	}
}

CONTRACT(
	routing, try_stays_in_its_handle, REQUIRED, PAGE,
	"A TRY table is handled as an active one and reads back, but changes neither the device nor "
	"another handle.")
{
	struct routes first = needs_settable_routes(dev);
	struct node *other = node_open_again(dev);

	needs_routing(other);

	struct routes theirs = get_table(other, TRY);

	for (unsigned int i = 0; i < VARIANTS; i++) {
		struct routes active = get_table(dev, ACTIVE), tried = variant_of(first, i),
			      set = tried;

		context("trying %s", table_name(&tried));

		int err = routes_call(dev, SET, TRY, &tried);

		check_table(dev, ACTIVE, &active, "afterwards");
		check_table(other, TRY, &theirs, "of another handle");
		if (CHECK_ERRNO(routes_call(dev, SET, ACTIVE, &set), err, "TRY, against ACTIVE") &&
		    !err)
			check_table(dev, TRY, &set, "against the active result");
	}
}

static void check_route_refused(struct node *dev, struct routes table, __u32 sink, __u32 source)
{
	table.routes[0].sink_pad = sink;
	table.routes[0].source_pad = source;
	CHECK_ERRNO(EINVAL, routes_call(dev, SET, TRY, &table), "a route from pad %u to pad %u",
		    sink, source);
}

CONTRACT(routing, bad_pads_are_refused, REQUIRED, PAGE,
	 "A route with a pad that does not exist, or that points the wrong way, gives EINVAL.")
{
	struct routes table = needs_routing(dev);

	NEEDS(table.count, "there is no route to start from");

	__u32 sink = table.routes[0].sink_pad, source = table.routes[0].source_pad;
	__u32 missing = dev->device->entity_id ? dev->device->pads : 0x10000;

	check_route_refused(dev, table, missing, source);
	check_route_refused(dev, table, sink, missing);
	check_route_refused(dev, table, source, source);
	check_route_refused(dev, table, sink, sink);
}

CONTRACT(routing, unknown_which_is_refused, REQUIRED, PAGE,
	 "A set with a \"which\" other than TRY or ACTIVE gives EINVAL.")
{
	struct routes table = needs_settable_routes(dev);
	struct v4l2_subdev_routing request = routes_request(ACTIVE, &table);

	context("where the V4L2 core does not check \"which\", set_routing() has to");
	check_refused_from(dev, SET, &request, "which", ACTIVE + 1);

	/* The page asks the same of a get, but that never reaches the driver. */
	request.which = ACTIVE + 1;
	if (call(dev, GET, &request) != EINVAL)
		note("SUBDEV_G_ROUTING takes an unknown \"which\": a defect of the V4L2 core");
}

CONTRACT(routing, too_many_routes_give_e2big, REQUIRED, PAGE,
	 "More routes than the driver can handle give E2BIG.")
{
	struct routes table = needs_routing(dev);

	NEEDS(table.count, "there is no route to start from");

	struct v4l2_subdev_routing request = routes_request(TRY, &table);
	struct v4l2_subdev_route *routes = zalloc(4096, sizeof(*routes));

	request.len_routes = request.num_routes = 4096;
	request.routes = (uintptr_t)routes;
	for (__u32 i = 0; i < request.num_routes; i++)
		routes[i] = table.routes[0];
	CHECK_ERRNO(E2BIG, call(dev, SET, &request), "a table of 4096 routes");
}

static struct v4l2_subdev_format stream_format(struct node *dev, __u32 pad, __u32 stream)
{
	struct v4l2_subdev_format arg = { .which = ACTIVE, .pad = pad, .stream = stream };
	int err = call(dev, VIDIOC_SUBDEV_G_FMT, &arg);

	REQUIRE(!err, "pad %u stream %u has an active route, but SUBDEV_G_FMT gives %s", pad,
		stream, errno_name(err));
	return arg;
}

#define SINK_FORMAT(route) stream_format(dev, (route)->sink_pad, (route)->sink_stream)
#define SOURCE_FORMAT(route) stream_format(dev, (route)->source_pad, (route)->source_stream)

static void halve_sink(struct node *dev, const struct v4l2_subdev_route *route)
{
	struct v4l2_subdev_format arg = SINK_FORMAT(route);

	arg.format = pad_format_scaled(arg.format, 8);
	call(dev, VIDIOC_SUBDEV_S_FMT, &arg);
}

static void check_format(struct v4l2_subdev_format expected, struct v4l2_subdev_format got)
{
	CHECK_THAT(pad_format_difference(expected.format, got.format),
		   "the format of pad %u stream %u", expected.pad, expected.stream);
}

CONTRACT(routing, set_resets_the_formats, REQUIRED, PAGE,
	 "Both ends of an active route have a format, which each set of the table resets.")
{
	struct routes table = needs_settable_routes(dev);

	NEEDS(!routes_call(dev, SET, ACTIVE, &table), "the table cannot be set");
	FOR_EACH_ROUTE(route, table) {
		if (!is_active(route))
			continue;

		struct v4l2_subdev_format sink = SINK_FORMAT(route), source = SOURCE_FORMAT(route);
		struct routes again = table;

		halve_sink(dev, route);
		NEEDS(!routes_call(dev, SET, ACTIVE, &again), "the table cannot be set");
		context("after changing the sink of %s, and setting the table", route_name(route));
		check_format(sink, SINK_FORMAT(route));
		check_format(source, SOURCE_FORMAT(route));
	}
}

CONTRACT(routing, streams_are_independent, REQUIRED, "dev-subdev",
	 "The format of one stream changes nothing on a route that starts from another.")
{
	struct routes table = needs_settable_routes(dev);
	bool any = false;

	FOR_EACH_ROUTE(route, table) {
		FOR_EACH_ROUTE(other, table) {
			if (!is_active(route) || !is_active(other) ||
			    (route->sink_pad == other->sink_pad &&
			     route->sink_stream == other->sink_stream))
				continue;

			struct v4l2_subdev_format sink = SINK_FORMAT(other),
						  source = SOURCE_FORMAT(other);

			/* A sensor's embedded data is as wide as its picture. */
			if (bus_code_is_metadata(sink.format.code))
				continue;
			any = true;
			halve_sink(dev, route);
			context("after changing the sink of %s", route_name(route));
			check_format(sink, SINK_FORMAT(other));
			check_format(source, SOURCE_FORMAT(other));
		}
	}
	NEEDS(any, "there are no two active routes");
}

CONTRACT(routing, stream_without_route_is_refused, RECOMMENDED, "dev-subdev",
	 "Streams exist through their routes: one that no route names has no format.")
{
	struct routes table = needs_routing(dev);
	struct v4l2_subdev_format arg = { .which = ACTIVE };

	FOR_EACH_ROUTE(route, table)
		arg.stream = MAX(arg.stream, MAX(route->sink_stream, route->source_stream) + 1);
	for (arg.pad = 0; arg.pad < dev->device->pads; arg.pad++)
		CHECK_ERRNO(EINVAL, call(dev, VIDIOC_SUBDEV_G_FMT, &arg),
			    "the format of pad %u stream %u", arg.pad, arg.stream);
}
