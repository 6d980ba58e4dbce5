// SPDX-License-Identifier: GPL-2.0-only
/* What VIDIOC_QUERYCAP says. caps.c holds its flags against what the node does. */
#include "fixtures/charset.h"
#include "fixtures/device.h"
#include "harness/base/sysfs.h"

SUITE(querycap, .nodes = NODE_V4L2);

static struct v4l2_capability query(struct node *dev)
{
	struct v4l2_capability cap;

	must(dev, VIDIOC_QUERYCAP, &cap);
	return cap;
}

CONTRACT(querycap, is_answered, REQUIRED, "querycap",
	 "Every node answers QUERYCAP, and gives each handle the same answer.")
{
	struct v4l2_capability first = query(dev), again;

	node_reopen(dev);
	again = query(dev);
	CHECK_SAME(v4l2_capability, &first, &again, "the answer to a new handle");
}

CONTRACT(querycap, strings_are_well_formed, REQUIRED, "vidioc-querycap",
	 "driver and bus_info are terminated ASCII, card is terminated UTF-8, and none is empty.")
{
	struct v4l2_capability cap = query(dev);

	if (CHECK_STRING(cap.driver, "driver"))
		check_ascii("driver", cap.driver);
	if (CHECK_STRING(cap.bus_info, "bus_info"))
		check_ascii("bus_info", cap.bus_info);
	if (CHECK_STRING(cap.card, "card"))
		check_utf8("card", cap.card);
}

static const struct bus {
	const char *subsystem;
	const char *prefix;
	/* A platform or I2C device is often just a part of a board on another bus. */
	bool binding;
} buses[] = {
	{ "pci", "PCI:", true },
	{ "pci", "PCIe:", true },
	{ "usb", "usb-", true },
	{ "i2c", "I2C:", false },
	{ "isa", "ISA:", false },
	{ "parport", "parport", false },
	{ "platform", "platform:", false },
};

CONTRACT(querycap, bus_info_names_the_bus, REQUIRED, "vidioc-querycap",
	 "bus_info starts with PCI:, PCIe:, usb-, I2C:, ISA:, parport or platform:, as fits the "
	 "device's bus.")
{
	struct v4l2_capability cap = query(dev);
	const char *subsystem = sysfs_link(dev->device->number, "device/subsystem");
	const struct bus *real = NULL, *named = NULL;

	FOR_EACH(bus, buses) {
		if (!real && !strcmp(bus->subsystem, subsystem))
			real = bus;
		if (!strncmp((char *)cap.bus_info, bus->prefix, strlen(bus->prefix)))
			named = bus;
	}
	NEEDS(named || real || !subsystem[0], "the documentation has no prefix for the %s bus",
	      subsystem);
	CHECK(named && (!real || !real->binding || !strcmp(named->subsystem, real->subsystem)),
	      "bus_info: expected it to start with \"%s\", got \"%s\"",
	      real ? real->prefix : "platform:", CLEAN(cap.bus_info));
}

CONTRACT(querycap, version_is_a_kernel_version, REQUIRED, "vidioc-querycap",
	 "version is that of the kernel which the media stack comes from, not the driver's own.")
{
	__u32 version = query(dev).version;

	CHECK(version >= 0x030100 && version <= 0xffffff,
	      "version: expected Linux 3.1 or later, got %u.%u.%u; leave it to the V4L2 core",
	      version >> 16, version >> 8 & 0xff, version & 0xff);
}

CONTRACT(querycap, unused_bits_are_zero, REQUIRED, "vidioc-querycap",
	 "reserved is zeroed, and only defined capability flags are set.")
{
	struct v4l2_capability cap = query(dev);

	CHECK_RESERVED(cap.reserved, "reserved");
	CHECK_KNOWN(caps, cap.capabilities, "capabilities");
	CHECK_KNOWN(caps, cap.device_caps, "device_caps");
}

CONTRACT(querycap, device_caps_lie_within_capabilities, REQUIRED, "vidioc-querycap",
	 "capabilities has every flag of device_caps, and V4L2_CAP_DEVICE_CAPS if that field is "
	 "filled in. device_caps never has that flag.")
{
	struct v4l2_capability cap = query(dev);
	__u32 extra = cap.device_caps & ~cap.capabilities;

	CHECK(!cap.device_caps == !(cap.capabilities & V4L2_CAP_DEVICE_CAPS),
	      "device_caps is %s, but capabilities %s DEVICE_CAPS", SYMBOL(caps, cap.device_caps),
	      cap.device_caps ? "lacks" : "has");
	CHECK(!(cap.device_caps & V4L2_CAP_DEVICE_CAPS),
	      "device_caps has DEVICE_CAPS, which belongs in capabilities only");
	CHECK(!extra, "device_caps has %s, which capabilities lacks", SYMBOL(caps, extra));
}

CONTRACT(querycap, capabilities_cover_the_whole_device, RECOMMENDED, "vidioc-querycap",
	 "All nodes of one device report the same capabilities, which include those of each node.")
{
	struct v4l2_capability own = query(dev);
	struct device_list family = { 0 };

	device_list_add_family(&family, dev->device);
	for (const struct device *node = family.items; node < family.items + family.count; node++) {
		struct v4l2_capability cap;
		__u32 missing;

		if (!(node->kind & NODE_V4L2) || node->number == dev->device->number ||
		    strcmp(node->driver, dev->device->driver) != 0 ||
		    strcmp(node->bus_info, dev->device->bus_info) != 0)
			continue;
		cap = query(node_open(node));
		missing = (cap.capabilities | cap.device_caps) & ~own.capabilities;
		if (!CHECK(!missing, "capabilities lacks %s, which %s of the same device reports",
			   SYMBOL(caps, missing), node->path))
			return;
	}
}
