// SPDX-License-Identifier: GPL-2.0-only
/* The link frequency, by which the receiver sets up its side of the bus. */
#include "fixtures/firmware.h"
#include "fixtures/raw_code.h"
#include "fixtures/sensor.h"

SUITE(sensor_link, .nodes = NODE_SUBDEV);

#define PAGE "ext-ctrls-image-process#v4l2-cid-link-freq"

/* Wide enough for any bus, and still no frequency in kHz or MHz lies between them. */
#define SLOWEST_HZ 3000000LL
#define FASTEST_HZ 20000000000LL

/*
 * User space is not told the width of the bus. The widest carry this much in one cycle: eight
 * D-PHY lanes or a parallel bus 16 bits, and four C-PHY trios a little over 18.
 */
#define MOST_BITS_A_CYCLE 19

/* 0 if the menu lacks the item. */
static __s64 frequency_at(const struct control *link, __s64 index)
{
	struct v4l2_querymenu item = { .id = link->info.id, .index = index };

	return call(link->node, VIDIOC_QUERYMENU, &item) ? 0 : item.value;
}

static struct control needs_link(const struct sensor *sensor)
{
	struct control link = needs_sensor_control(sensor, V4L2_CID_LINK_FREQ);

	NEEDS(HAS_TYPE(&link, INTEGER_MENU), "LINK_FREQ is not an integer menu");
	return link;
}

CONTRACT(sensor_link, frequency_is_reported, RECOMMENDED, PAGE,
	 "A sensor that the firmware describes has LINK_FREQ. The kernel's page for transmitter "
	 "drivers (driver-api/media/tx-rx) asks for it on CSI-2 and parallel buses.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control link;
	bool present = sensor_control(sensor, V4L2_CID_LINK_FREQ, &link);

	NEEDS(firmware_describes(sensor->hardware), "no firmware node describes the sensor");
	NEEDS(present || !kernel_is_newer_than_spec(),
	      "no LINK_FREQ, but a newer kernel may tell the receiver in another way");
	CHECK(present,
	      "there is no V4L2_CID_LINK_FREQ, so a receiver has to %s; add it as an integer menu, "
	      "read-only if it is fixed",
	      sensor_control(sensor, V4L2_CID_PIXEL_RATE, &link) ? "guess it from the pixel rate" :
								   "do without");
}

CONTRACT(sensor_link, frequencies_are_in_hertz, RECOMMENDED, PAGE,
	 "Each item of LINK_FREQ is the frequency of a bus in Hz.")
{
	struct control link = needs_link(needs_sensor(dev));

	for (__s64 index = MAX(link.info.minimum, 0); index <= menu_end(&link); index++)
		if (menu_has(&link, index))
			CHECK_RANGE(SLOWEST_HZ, FASTEST_HZ, frequency_at(&link, index),
				    "item %lld, in Hz", (long long)index);
}

static void check_capacity(const struct sensor *sensor, const struct control *link)
{
	struct frame_sizes size = sensor_frame_sizes(sensor);
	double seconds =
		MAX(sensor_frame_time(sensor, size.image), sensor_frame_time(sensor, size.crop));
	double bits = (double)size.image.width * size.image.height *
		      raw_code_bits(pad_format(sensor->array, ACTIVE).code);
	double hertz = (double)frequency_at(link, get_control(link));

	if (seconds > 0 && hertz > 0)
		CHECK(bits / seconds <= hertz * MOST_BITS_A_CYCLE,
		      "blanking and pixel rate give %.1f frames a second, or %.0f Mbit/s; at a "
		      "link frequency of %.1f MHz that takes %.0f D-PHY lanes. Check that "
		      "PIXEL_RATE counts pixels, not bits, and that LINK_FREQ is the clock of the "
		      "bus",
		      1 / seconds, bits / seconds / 1e6, hertz / 1e6, bits / seconds / hertz / 2);
}

CONTRACT(sensor_link, link_can_carry_each_mode, RECOMMENDED, PAGE,
	 "In each mode of a raw sensor, the frames that blanking and pixel rate announce fit "
	 "through the widest bus at the link frequency, by the formula of driver-api/media/tx-rx.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control link = needs_link(sensor);

	needs_raw(sensor);
	NEEDS(sensor->part_count == 1, "another sub-device may shrink the picture before the link");
	NEEDS(sensor_frame_time(sensor, sensor_frame_sizes(sensor).image) > 0,
	      "no blanking and pixel rate");
	FOR_EACH_MODE(mode, sensor)
		check_capacity(sensor, &link);
}
