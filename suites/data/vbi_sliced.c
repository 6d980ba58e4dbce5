// SPDX-License-Identifier: GPL-2.0-only
/* Sliced VBI services, as announced and as negotiated, under each scanning system. */
#include "fixtures/data_format.h"

#define LINES 24
/* The position counts through both fields. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): @at is a declarator */
#define FOR_EACH_LINE(at) for (unsigned int at = 0; (at) < 2 * LINES; (at)++)
#define ON(owner, at) ((owner).service_lines[(at) / LINES][(at) % LINES])
#define LINE_NAME(at) tmpf("service_lines[%u][%u]", (at) / LINES, (at) % LINES)

SUITE(vbi_sliced, .nodes = NODE_VBI | NODE_VIDEO, .types = SLICED_VBI_TYPES,
      .each = EACH_TYPE | EACH_PORT);

static struct v4l2_sliced_vbi_cap get_cap(struct node *dev)
{
	struct v4l2_sliced_vbi_cap cap = { .type = dev->type };

	SPOIL(cap.reserved);
	must(dev, VIDIOC_G_SLICED_VBI_CAP, &cap);
	return cap;
}

static __u16 union_of(const __u16 lines[2][LINES])
{
	__u16 all = 0;

	FOR_EACH_LINE(at)
		all |= lines[at / LINES][at % LINES];
	return all;
}

static void check_line_zero(const __u16 lines[2][LINES])
{
	CHECK_SYMBOL(services, 0, lines[0][0], "service_lines[0][0]");
	CHECK_SYMBOL(services, 0, lines[1][0], "service_lines[1][0]");
}

/* The services that exist under the current standard. */
static __u16 applicable(struct node *dev)
{
	unsigned int lines = frame_lines(dev);

	return (lines == 625 ? 0 : V4L2_SLICED_VBI_525) | (lines == 525 ? 0 : V4L2_SLICED_VBI_625);
}

static void check_cap(struct node *dev)
{
	const struct v4l2_sliced_vbi_cap cap = get_cap(dev);

	CHECK_SYMBOL(buf_type, dev->type, cap.type, "type");
	CHECK_KNOWN(services, cap.service_set, "service_set");
	CHECK_SYMBOL(services, union_of(cap.service_lines), cap.service_set,
		     "service_set, as the union of service_lines");
	check_line_zero(cap.service_lines);
	CHECK_RESERVED(cap.reserved, "reserved");
}

CONTRACT(vbi_sliced, cap_is_well_formed, REQUIRED, "vidioc-g-sliced-vbi-cap",
	 "G_SLICED_VBI_CAP works. Its service_set is the union of its lines, line 0 is empty, the "
	 "type is kept and the reserved array is zeroed.")
{
	for_each_line_system(dev, check_cap);
}

static void check_union(struct node *dev UNUSED, const struct v4l2_format *format)
{
	CHECK_SYMBOL(services, union_of(format->fmt.sliced.service_lines),
		     format->fmt.sliced.service_set, "service_set, as the union of service_lines");
}

static void check_unions(struct node *dev)
{
	for_each_data_format(dev, check_union);
}

CONTRACT(vbi_sliced, service_set_is_the_union, REQUIRED, "dev-sliced-vbi",
	 "The service_set that the driver returns is the union of its service_lines.")
{
	for_each_line_system(dev, check_unions);
}

static void check_supported(struct node *dev, const struct v4l2_format *request)
{
	struct v4l2_sliced_vbi_cap cap = get_cap(dev);
	struct v4l2_format format = *request;
	const struct v4l2_sliced_vbi_format *got = &format.fmt.sliced;

	if (propose_data(dev, &format))
		return;
	check_line_zero(got->service_lines);
	FOR_EACH_LINE(at)
		if (!CHECK(!(ON(*got, at) & ~ON(cap, at)),
			   "%s has %s, which G_SLICED_VBI_CAP lacks there", LINE_NAME(at),
			   SYMBOL(services, ON(*got, at) & ~ON(cap, at))))
			return;
}

static void check_all_supported(struct node *dev)
{
	for_each_data_request(dev, check_supported);
}

CONTRACT(vbi_sliced, only_supported_lines_are_granted, REQUIRED, "dev-sliced-vbi",
	 "A service is granted only on lines where G_SLICED_VBI_CAP has it, and never on line 0.")
{
	for_each_line_system(dev, check_all_supported);
}

static void check_subset(struct node *dev, const struct v4l2_format *request)
{
	const struct v4l2_sliced_vbi_format *asked = &request->fmt.sliced;
	struct v4l2_format format = *request;

	if (propose_data(dev, &format))
		return;
	FOR_EACH_LINE(at) {
		__u16 wanted = asked->service_set ? asked->service_set : ON(*asked, at);
		__u16 extra = ON(format.fmt.sliced, at) & ~wanted;

		if (!CHECK(!extra, "%s has %s, which was not asked for", LINE_NAME(at),
			   SYMBOL(services, extra)))
			return;
	}
}

static void check_subsets(struct node *dev)
{
	for_each_data_request(dev, check_subset);
}

CONTRACT(
	vbi_sliced, only_requested_services_are_granted, REQUIRED, "dev-sliced-vbi",
	"Each line gets a subset of the service_set or, if that is 0, of what was asked for on it.")
{
	for_each_line_system(dev, check_subsets);
}

/* Each service alone, as a device may be unable to combine them. */
static void check_each_service(struct node *dev, bool by_line)
{
	struct v4l2_sliced_vbi_cap cap = get_cap(dev);

	for (__u32 left = cap.service_set & applicable(dev); left; left &= left - 1) {
		struct v4l2_format format = data_request(dev, 0);
		const struct v4l2_sliced_vbi_format *got = &format.fmt.sliced;
		__u16 service = left & -left;

		format.fmt.sliced.service_set = by_line ? 0 : service;
		FOR_EACH_LINE(at)
			ON(format.fmt.sliced, at) = by_line ? ON(cap, at) & service : 0;
		if (CHECK_ERRNO(0, propose_data(dev, &format), "a request for %s",
				SYMBOL(services, service)))
			CHECK(union_of(got->service_lines) & service,
			      "G_SLICED_VBI_CAP has %s, but a request for it in %s got no line",
			      SYMBOL(services, service), by_line ? "service_lines" : "service_set");
	}
}

static void check_by_set(struct node *dev)
{
	check_each_service(dev, false);
}

CONTRACT(vbi_sliced, service_set_fills_the_lines, REQUIRED, "dev-sliced-vbi",
	 "For a service_set with one supported service, the driver chooses lines that carry it.")
{
	for_each_line_system(dev, check_by_set);
}

static void check_by_line(struct node *dev)
{
	check_each_service(dev, true);
}

CONTRACT(vbi_sliced, lines_are_used_without_a_set, REQUIRED, "dev-sliced-vbi",
	 "With a service_set of 0, a supported service can be asked for through service_lines.")
{
	for_each_line_system(dev, check_by_line);
}

static size_t packets_size(const struct v4l2_format *format)
{
	size_t size = 0;

	FOR_EACH_LINE(at)
		size += ON(format->fmt.sliced, at) ? sizeof(struct v4l2_sliced_vbi_data) : 0;
	return size;
}

static void check_room(struct node *dev UNUSED, const struct v4l2_format *format)
{
	CHECK_AT_LEAST(packets_size(format), format->fmt.sliced.io_size,
		       "io_size, for a packet on each line in use");
}

CONTRACT(vbi_sliced, io_size_holds_the_lines, REQUIRED, "dev-sliced-vbi",
	 "io_size has room for a packet on each line that has a service.")
{
	for_each_data_format(dev, check_room);
}

static void check_no_more(struct node *dev UNUSED, const struct v4l2_format *format)
{
	if (packets_size(format))
		CHECK_AT_MOST(packets_size(format), format->fmt.sliced.io_size,
			      "io_size, for a packet on each line in use");
}

/* The page states it as fact, but also lets a driver pad a frame with empty packets. */
CONTRACT(vbi_sliced, io_size_counts_only_used_lines, RECOMMENDED, "dev-sliced-vbi",
	 "io_size is no more than a packet for each line that has a service.")
{
	for_each_data_format(dev, check_no_more);
}
