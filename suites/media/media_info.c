// SPDX-License-Identifier: GPL-2.0-only
/* What MEDIA_IOC_DEVICE_INFO says, and how that fits the other nodes of the hardware. */
#include <stdlib.h>
#include <sys/sysmacros.h>

#include "fixtures/charset.h"
#include "fixtures/device.h"
#include "fixtures/links.h"
#include "harness/base/sysfs.h"

SUITE(media_info, .nodes = NODE_MEDIA);

#define PAGE "media-ioc-device-info"

static struct media_device_info query(struct node *dev)
{
	struct media_device_info info = { 0 };

	must(dev, MEDIA_IOC_DEVICE_INFO, &info);
	return info;
}

CONTRACT(media_info, is_answered, REQUIRED, PAGE,
	 "Every media device answers DEVICE_INFO, and gives each handle the same answer.")
{
	struct media_device_info first = query(dev), again = query(node_open_again(dev));

	CHECK_SAME(media_device_info, &first, &again, "the answer to a second handle");
}

CONTRACT(media_info, strings_are_well_formed, REQUIRED, PAGE,
	 "driver, serial and bus_info are terminated ASCII, and model is terminated UTF-8. Only "
	 "serial may be empty.")
{
	struct media_device_info info = query(dev);

	if (CHECK_STRING(info.driver, "driver"))
		check_ascii("driver", info.driver);
	if (CHECK_STRING(info.model, "model"))
		check_utf8("model", info.model);
	if (info.serial[0] && CHECK_STRING(info.serial, "serial"))
		check_ascii("serial", info.serial);
	if (CHECK_STRING(info.bus_info, "bus_info"))
		check_ascii("bus_info", info.bus_info);
}

CONTRACT(media_info, versions_are_well_formed, REQUIRED, PAGE,
	 "media_version and driver_version are made with KERNEL_VERSION(), and media_version is "
	 "set: it tells applications which fields of the topology are valid.")
{
	struct media_device_info info = query(dev);

	CHECK(info.media_version && info.media_version <= 0xffffff,
	      "media_version: expected a KERNEL_VERSION(), got %#x", info.media_version);
	CHECK(info.driver_version <= 0xffffff,
	      "driver_version: expected a KERNEL_VERSION(), got %#x", info.driver_version);
}

CONTRACT(media_info, reserved_is_zeroed, REQUIRED, PAGE, "DEVICE_INFO zeroes reserved.")
{
	struct media_device_info info = { 0 };

	SPOIL(info.reserved);
	must(dev, MEDIA_IOC_DEVICE_INFO, &info);
	CHECK_RESERVED(info.reserved, "reserved");
}

/* The sysfs folder of the hardware behind a node. The interfaces of a USB device count as one. */
static char *hardware_of(dev_t number)
{
	const char *parent = major(number) == V4L2_MAJOR ? "device" : "..";
	bool on_interface = sysfs_attribute(number, tmpf("%s/bInterfaceNumber", parent))[0];

	return realpath(tmpf("/sys/dev/char/%u:%u/%s%s", major(number), minor(number), parent,
			     on_interface ? "/.." : ""),
			NULL);
}

static bool same_hardware(dev_t a, dev_t b)
{
	char *first = hardware_of(a), *second = hardware_of(b);
	bool same = first && second && !strcmp(first, second);

	free(first);
	free(second);
	return same;
}

CONTRACT(media_info, bus_info_is_unique, REQUIRED, PAGE,
	 "No media device of other hardware has the same bus_info.")
{
	struct media_device_info own = query(dev);
	size_t count, others = 0;
	const dev_t *numbers = sysfs_nodes(true, &count);

	for (const dev_t *number = numbers; number < numbers + count; number++) {
		struct media_device_info other;

		if (*number == dev->device->number || same_hardware(*number, dev->device->number))
			continue;
		others++;
		other = query(open_by_number(*number));
		CHECK(strncmp(own.bus_info, other.bus_info, sizeof(own.bus_info)) != 0,
		      "bus_info \"%s\" is also that of %s; leave it empty for media_device_init() to "
		      "fill in",
		      CLEAN(own.bus_info), sysfs_node_path(*number));
	}
	NEEDS(others, "the system has no other hardware with a media device");
}

static bool graph_has_node(const struct graph *graph, dev_t number)
{
	for (size_t i = 0; i < graph->node_count; i++)
		if (graph->nodes[i] == number)
			return true;
	return false;
}

/* A graph can span several devices, each with a bus_info of its own. */
static bool is_sibling(const struct node *dev, dev_t number)
{
	return same_hardware(number, dev->device->number) && sysfs_node_kind(number) & NODE_V4L2;
}

static const char *bus_info_of(struct node *node)
{
	struct v4l2_capability cap;

	must(node, VIDIOC_QUERYCAP, &cap);
	return CLEAN(cap.bus_info);
}

CONTRACT(media_info, bus_info_agrees_with_querycap, RECOMMENDED, PAGE,
	 "The graph's V4L2 nodes on the same hardware report the media device's bus_info, by which "
	 "applications find the one from the other.")
{
	struct media_device_info info = query(dev);
	const struct graph *graph = graph_now(dev);
	unsigned int siblings = 0;

	for (const dev_t *number = graph->nodes; number < graph->nodes + graph->node_count;
	     number++) {
		const char *theirs;

		if (!is_sibling(dev, *number))
			continue;
		siblings++;
		theirs = bus_info_of(open_by_number(*number));
		if (!CHECK(!strcmp(theirs, CLEAN(info.bus_info)),
			   "bus_info is \"%s\", but QUERYCAP on %s gives \"%s\"",
			   CLEAN(info.bus_info), sysfs_node_path(*number), theirs))
			return;
	}
	NEEDS(siblings, "no node of this hardware in the graph answers QUERYCAP");
}

CONTRACT(media_info, graph_has_every_node, RECOMMENDED, "media-controller-model",
	 "Each V4L2 node of the hardware is an interface in its graph.")
{
	struct media_device_info info = query(dev);
	const struct graph *graph = graph_now(dev);
	size_t count, siblings = 0;
	const dev_t *numbers = sysfs_nodes(false, &count);

	for (const dev_t *number = numbers; number < numbers + count; number++) {
		struct node *node;

		if (!is_sibling(dev, *number))
			continue;
		siblings++;
		if (graph_has_node(graph, *number)) {
			check_held();
			continue;
		}
		/* One piece of hardware can have several graphs. */
		node = open_by_number(*number);
		if (!node->device->media[0] || !strcmp(node->device->media, dev->device->media))
			CHECK(strcmp(bus_info_of(node), CLEAN(info.bus_info)) != 0,
			      "%s has no interface; set v4l2_dev.mdev before registering it",
			      node->device->path);
	}
	NEEDS(siblings, "no node of this hardware answers QUERYCAP");
}
