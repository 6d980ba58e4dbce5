// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_DBG_G_CHIP_INFO, VIDIOC_DBG_G_REGISTER and VIDIOC_DBG_S_REGISTER. */
#include "fixtures/common_rules.h"
#include "fixtures/privilege.h"

SUITE(chips, .nodes = NODE_V4L2);

#define INFO_PAGE "vidioc-dbg-g-chip-info"
#define REGISTER_PAGE "vidioc-dbg-g-register"
/* More chips of one type than any card has. */
#define TOO_MANY 256

static const __u32 match_types[] = { V4L2_CHIP_MATCH_BRIDGE, V4L2_CHIP_MATCH_SUBDEV };

static const char *chip_name(struct v4l2_dbg_match match)
{
	return tmpf("%s %u", SYMBOL(chip_match, match.type), match.addr);
}

static struct v4l2_dbg_match chip(__u32 type, __u32 number)
{
	struct v4l2_dbg_match match;

	memset(&match, 0, sizeof(match));
	match.type = type;
	match.addr = number;
	return match;
}

static int get_info(struct node *dev, struct v4l2_dbg_match match, struct v4l2_dbg_chip_info *info)
{
	*info = (struct v4l2_dbg_chip_info){ .match = match };
	return call(dev, VIDIOC_DBG_G_CHIP_INFO, info);
}

static __u32 count_chips(struct node *dev, __u32 type)
{
	struct v4l2_dbg_chip_info info;
	__u32 count = 0;

	while (count < TOO_MANY && !get_info(dev, chip(type, count), &info))
		count++;
	return count;
}

static void for_each_chip(struct node *dev,
			  void (*step)(struct node *dev, const struct v4l2_dbg_chip_info *info))
{
	FOR_EACH(type, match_types) {
		__u32 count = count_chips(dev, *type);

		NEEDS(count < TOO_MANY, "the list of chips has no end");
		for (__u32 number = 0; number < count; number++) {
			struct v4l2_dbg_chip_info info = { .match = chip(*type, number) };

			context("%s", chip_name(info.match));
			must(dev, VIDIOC_DBG_G_CHIP_INFO, &info);
			CHECK(info.match.type == *type && info.match.addr == number,
			      "match came back as %s", chip_name(info.match));
			step(dev, &info);
		}
	}
}

/* No chip has this number, so asking for it touches no hardware. */
static struct v4l2_dbg_register nowhere(void)
{
	return (struct v4l2_dbg_register){ .match = chip(V4L2_CHIP_MATCH_SUBDEV, 0x10000) };
}

static bool has_register_ioctls(struct node *dev)
{
	struct v4l2_dbg_register reg = nowhere();

	return call(dev, VIDIOC_DBG_G_REGISTER, &reg) != ENOTTY;
}

static void needs_chips(struct node *dev)
{
	struct v4l2_dbg_chip_info info;

	SUITE_NEEDS(get_info(dev, chip(V4L2_CHIP_MATCH_BRIDGE, 0), &info) != ENOTTY ||
			    (is_allowed(ALLOW_REGISTERS) && has_register_ioctls(dev)),
		    "no debug ioctls (they need CONFIG_VIDEO_ADV_DEBUG)");
}

static void needs_registers(struct node *dev)
{
	needs_chips(dev);
	needs_allowance(ALLOW_REGISTERS);
	NEEDS(has_register_ioctls(dev), "no VIDIOC_DBG_G_REGISTER");
}

CONTRACT(chips, bridge_is_chip_zero, REQUIRED, INFO_PAGE,
	 "A driver with any of the debug ioctls has DBG_G_CHIP_INFO, and knows bridge chip 0.")
{
	struct v4l2_dbg_chip_info info;

	needs_chips(dev);
	CHECK_ERRNO(0, get_info(dev, chip(V4L2_CHIP_MATCH_BRIDGE, 0), &info),
		    "VIDIOC_DBG_G_CHIP_INFO for BRIDGE 0");
}

static void check_described(struct node *dev, const struct v4l2_dbg_chip_info *info)
{
	struct v4l2_dbg_chip_info again = { .match = info->match };

	CHECK_STRING(info->name, "name");
	CHECK_KNOWN(chip_flags, info->flags, "flags");

	SPOIL(again.flags);
	SPOIL(again.reserved);
	must(dev, VIDIOC_DBG_G_CHIP_INFO, &again);
	CHECK_SYMBOL(chip_flags, info->flags, again.flags, "flags, when the caller left some set");
	CHECK_RESERVED(again.reserved, "reserved");
}

CONTRACT(chips, each_chip_is_described, REQUIRED, INFO_PAGE,
	 "Each chip has a terminated name, defined flags and a zeroed reserved array.")
{
	needs_chips(dev);
	for_each_chip(dev, check_described);
}

/* Calls @refuses for chips that do not exist, until it finds fault with one. */
static void for_each_missing_chip(struct node *dev,
				  bool (*refuses)(struct node *dev, struct v4l2_dbg_match match))
{
	/* 1 to 3 are the match types that the API has withdrawn. */
	static const __u32 bad_types[] = { 1, 2, 3, 0x100, 0xffffffff };

	FOR_EACH(type, match_types) {
		const __u32 numbers[] = { count_chips(dev, *type), 0x10000, 0xffffffff };

		FOR_EACH(number, numbers)
			if (!refuses(dev, chip(*type, *number)))
				break;
	}
	FOR_EACH(type, bad_types)
		if (!refuses(dev, chip(*type, 0)))
			break;
}

static bool info_refuses(struct node *dev, struct v4l2_dbg_match match)
{
	struct v4l2_dbg_chip_info info;

	return CHECK_ERRNO(EINVAL, get_info(dev, match, &info), "VIDIOC_DBG_G_CHIP_INFO for %s",
			   chip_name(match));
}

CONTRACT(chips, missing_chip_is_refused, REQUIRED, INFO_PAGE,
	 "The lists of chips end. A number past the end, or an unknown match type, gives EINVAL.")
{
	needs_chips(dev);
	for_each_missing_chip(dev, info_refuses);
}

static int read_first_register(struct node *dev, struct v4l2_dbg_match match,
			       struct v4l2_dbg_register *reg)
{
	*reg = (struct v4l2_dbg_register){ .match = match };
	return call(dev, VIDIOC_DBG_G_REGISTER, reg);
}

static void check_read(struct node *dev, const struct v4l2_dbg_chip_info *info)
{
	struct v4l2_dbg_register reg;
	int err = read_first_register(dev, info->match, &reg);

	if (!(info->flags & V4L2_CHIP_FL_READABLE)) {
		CHECK(err, "a register can be read, but flags lacks READABLE");
		return;
	}
	/* A chip need not have a register 0, or be powered. */
	if (!CHECK(err != ENOTTY, "flags has READABLE, but reading gives ENOTTY") || err)
		return;
	if (CHECK_RANGE(1, sizeof(reg.val), reg.size, "size of register 0") &&
	    reg.size < sizeof(reg.val))
		CHECK(!(reg.val >> (8 * reg.size)), "val %#llx does not fit in a size of %u bytes",
		      (unsigned long long)reg.val, reg.size);
}

CONTRACT(chips, register_has_value_and_size, REQUIRED, REGISTER_PAGE,
	 "Just the chips that are flagged READABLE can be read. A read gives the register's size "
	 "in bytes, and a value that fits in it.")
{
	needs_registers(dev);
	NEEDS(is_privileged(), "reading registers takes CAP_SYS_ADMIN");
	for_each_chip(dev, check_read);
}

/* The one write that is ever made: a register gets the value that it has. */
static void check_write(struct node *dev, const struct v4l2_dbg_chip_info *info)
{
	struct v4l2_dbg_register reg;
	int err;

	if (read_first_register(dev, info->match, &reg))
		return;
	err = call(dev, VIDIOC_DBG_S_REGISTER, &reg);
	if (info->flags & V4L2_CHIP_FL_WRITABLE)
		CHECK(err != ENOTTY, "flags has WRITABLE, but writing gives ENOTTY");
	else
		CHECK(err, "a register can be written, but flags lacks WRITABLE");
}

CONTRACT(chips, writable_flag_is_true, REQUIRED, INFO_PAGE,
	 "Just the chips that are flagged WRITABLE can be written.")
{
	needs_registers(dev);
	NEEDS(is_privileged(), "writing registers takes CAP_SYS_ADMIN");
	for_each_chip(dev, check_write);
}

static bool read_refuses(struct node *dev, struct v4l2_dbg_match match)
{
	struct v4l2_dbg_register reg;

	return CHECK(read_first_register(dev, match, &reg),
		     "VIDIOC_DBG_G_REGISTER succeeds for %s, which DBG_G_CHIP_INFO does not list",
		     chip_name(match));
}

CONTRACT(chips, missing_chip_has_no_registers, RECOMMENDED, REGISTER_PAGE,
	 "A register of a chip that does not exist cannot be read.")
{
	needs_registers(dev);
	NEEDS(is_privileged(), "reading registers takes CAP_SYS_ADMIN");
	for_each_missing_chip(dev, read_refuses);
}

CONTRACT(chips, registers_need_privilege, REQUIRED, REGISTER_PAGE,
	 "Without privileges, reading or writing a register gives EPERM.")
{
	struct v4l2_dbg_register reg, same;
	bool known;
	int err;

	needs_registers(dev);
	known = !read_first_register(dev, chip(V4L2_CHIP_MATCH_BRIDGE, 0), &same);
	drop_privileges(dev);
	CHECK_ERRNO(EPERM, read_first_register(dev, chip(V4L2_CHIP_MATCH_BRIDGE, 0), &reg),
		    "VIDIOC_DBG_G_REGISTER without privileges");

	/* If the driver lets it through, it must do no harm. */
	reg = known ? same : nowhere();
	err = call(dev, VIDIOC_DBG_S_REGISTER, &reg);
	if (err != ENOTTY)
		CHECK_ERRNO(EPERM, err, "VIDIOC_DBG_S_REGISTER without privileges");
}
