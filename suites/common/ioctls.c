// SPDX-License-Identifier: GPL-2.0-only
/* What holds for every ioctl. pointers.c has the bad pointers. */
#include <stdio.h>

#include "fixtures/first_io.h"
#include "fixtures/settings.h"
#include "harness/base/graph.h"

SUITE(ioctls, .nodes = NODE_ANY);

#define BOTH_WAYS (_IOC_READ | _IOC_WRITE)
/* The last number below the private ones, which a driver may use for anything. */
#define UNASSIGNED (BASE_VIDIOC_PRIVATE - 1)
/* No index, pad, type or id. */
#define NO_SUCH 0x00fedcba

static void check_enotty(struct node *dev, unsigned int cmd, const void *start, size_t size,
			 const char *name)
{
	static char arg[_IOC_SIZEMASK + 1];

	memset(arg, 0, _IOC_SIZE(cmd));
	if (size)
		memcpy(arg, start, size);
	CHECK_ERRNO(ENOTTY, call_verbatim(dev, cmd, arg), "%s (0x%08x)", name, cmd);
}

CONTRACT(
	ioctls, unknown_gives_enotty, REQUIRED, "gen-errors",
	"An ioctl that does not exist, that belongs to another kind of node, or that went with the "
	"DV presets, gives ENOTTY.")
{
	static const struct {
		unsigned int cmd;
		const char *name;
		/* The kinds of node that do have it. */
		unsigned int except;
	} strangers[] = {
		{ _IO('V', UNASSIGNED), "an unassigned ioctl without an argument", 0 },
		{ _IOR('V', UNASSIGNED, int), "an unassigned ioctl that returns an int", 0 },
		{ _IOW('V', UNASSIGNED, int), "an unassigned ioctl that takes an int", 0 },
		{ _IOC(BOTH_WAYS, 'V', UNASSIGNED, 4096), "an unassigned ioctl with a page", 0 },
		{ _IOWR('|', 0x7f, int), "an unassigned media ioctl", 0 },
		{ _IOR('v', 0, struct v4l2_capability), "VIDIOC_QUERYCAP with another letter", 0 },
		{ VIDIOC_QUERYCAP, "VIDIOC_QUERYCAP", NODE_V4L2 },
		{ VIDIOC_SUBDEV_QUERYCAP, "VIDIOC_SUBDEV_QUERYCAP", NODE_SUBDEV },
		{ MEDIA_IOC_DEVICE_INFO, "MEDIA_IOC_DEVICE_INFO", NODE_MEDIA },
		{ _IOC(BOTH_WAYS, 'V', 83, 64), "the removed VIDIOC_ENUM_DV_PRESETS", 0 },
		{ _IOC(BOTH_WAYS, 'V', 84, 20), "the removed VIDIOC_S_DV_PRESET", 0 },
		{ _IOC(BOTH_WAYS, 'V', 85, 20), "the removed VIDIOC_G_DV_PRESET", 0 },
		{ _IOC(_IOC_READ, 'V', 86, 20), "the removed VIDIOC_QUERY_DV_PRESET", 0 },
	};

	FOR_EACH(stranger, strangers)
		if (!(stranger->except & dev->device->kind))
			check_enotty(dev, stranger->cmd, NULL, 0, stranger->name);
}

CONTRACT(ioctls, wrong_size_gives_enotty, REQUIRED, "func-ioctl",
	 "The size of the argument is part of a request code: with another, the ioctl is unknown.")
{
	/* Only gets, as a driver that looks at the number alone carries them out. */
	FOR_EACH_SPECIMEN(get, list_specimens(dev), SPECIMEN_GET) {
		/* No layout has an odd size, not even that of another ABI. */
		check_enotty(dev, get->cmd + _IOC(0, 0, 0, 1), get->arg, _IOC_SIZE(get->cmd),
			     tmpf("%s with one byte more", ioctl_name(get->cmd)));
	}
}

/* Their pages say which fields are returned with an error. */
static bool reports_on_failure(unsigned int cmd)
{
	return cmd == VIDIOC_G_EXT_CTRLS || cmd == VIDIOC_TRY_EXT_CTRLS ||
	       cmd == VIDIOC_S_EXT_CTRLS || cmd == VIDIOC_G_EDID || cmd == VIDIOC_S_EDID ||
	       cmd == VIDIOC_QUERY_DV_TIMINGS || cmd == VIDIOC_SUBDEV_G_ROUTING ||
	       cmd == VIDIOC_SUBDEV_S_ROUTING;
}

/* Asks for something that does not exist, and fills the driver's fields with poison. */
static void make_hopeless(const struct uapi_ioctl *info, char *arg)
{
	static const char *const keys[] = { "index", "pad", "id", "tuner", "entity", "type" };
	const __u32 value = NO_SUCH;

	for (const struct uapi_span *span = info->outputs; span->size; span++)
		memset(arg + span->offset, POISON, span->size);
	FOR_EACH(key, keys) {
		const struct uapi_field *field = uapi_field(info->argument.type, *key);

		if (field && field->size == sizeof(value)) {
			memcpy(arg + field->offset, &value, sizeof(value));
			return;
		}
	}
}

CONTRACT(ioctls, failure_leaves_the_argument, REQUIRED, "func-ioctl",
	 "An ioctl that fails leaves its argument as it was, unless its own page says otherwise.")
{
	/* A set that overlooks the bad field writes what is set already. */
	FOR_EACH_SPECIMEN(specimen, list_specimens(dev), SPECIMEN_ALL) {
		const struct uapi_ioctl *info = uapi_ioctl(specimen->cmd);
		const __u8 *before = specimen->arg, *after = specimen->answer;
		size_t same = 0, size = _IOC_SIZE(info->cmd);
		int err;

		if (!(_IOC_DIR(info->cmd) & _IOC_READ) || reports_on_failure(info->cmd))
			continue;
		make_hopeless(info, specimen->arg);
		err = call_verbatim(dev, info->cmd, specimen_copy(specimen));
		if (!err || err == ENOTTY)
			continue;
		while (same < size && before[same] == after[same])
			same++;
		CHECK(same == size, "%s failed with %s, yet changed its argument from byte %zu on",
		      info->name, errno_name(err), same);
	}
}

/* Their answers follow the signal, or are used up by being read. */
static bool is_volatile(unsigned int cmd)
{
	return cmd == VIDIOC_ENUMINPUT || cmd == VIDIOC_G_TUNER || cmd == VIDIOC_QUERYSTD ||
	       cmd == VIDIOC_QUERY_DV_TIMINGS || cmd == VIDIOC_G_ENC_INDEX;
}

CONTRACT(ioctls, same_question_same_answer, RECOMMENDED, "func-ioctl",
	 "A get, query or enumeration answers the same the second time.")
{
	FOR_EACH_SPECIMEN(get, list_specimens(dev), SPECIMEN_GET) {
		void *again = get->arg;

		if (is_volatile(get->cmd) || call_verbatim(dev, get->cmd, specimen_copy(get)))
			continue;
		context("%s, asked again", ioctl_name(get->cmd));
		if (CHECK_ERRNO(0, call_verbatim(dev, get->cmd, again), "result"))
			CHECK_THAT(argument_difference(get->cmd, get->answer, again), "answer");
	}
}

static void check_links_kept(struct node *dev, const struct graph *before, const char *when)
{
	struct graph now = { 0 };

	if (graph_read(&now, dev->fd) || now.link_count != before->link_count)
		BROKEN("the graph changed its shape");
	for (size_t i = 0; i < now.link_count; i++)
		if (!CHECK_SYMBOL(link_flags, before->links[i].flags, now.links[i].flags,
				  "link from \"%s\" to \"%s\" %s",
				  now.links[i].source->entity->name,
				  now.links[i].sink->entity->name, when))
			test_end();
	graph_free(&now);
}

static void check_reads(struct node *dev, struct specimen *list)
{
	struct graph graph = { 0 };
	bool has_graph = dev->device->kind == NODE_MEDIA && !graph_read(&graph, dev->fd);

	if (!check_settings_kept(dev, list, "after the gets of the other settings"))
		test_end();
	FOR_EACH_SPECIMEN(read, list, SPECIMEN_READS) {
		char when[64];

		if (specimen_call(dev, read) == ENOTTY)
			continue;
		snprintf(when, sizeof(when), "after %s", ioctl_name(read->cmd));
		if (has_graph)
			check_links_kept(dev, &graph, when);
		/* Whatever came next would get the blame as well. */
		if (!check_settings_kept(dev, list, when))
			test_end();
	}
}

CONTRACT(ioctls, reading_changes_nothing, RECOMMENDED, "func-ioctl",
	 "No get, query, enumeration or try changes the port, a format, a rectangle, the tuning, a "
	 "control or a link.")
{
	struct port_round round = { .dev = dev };

	do
		check_reads(dev, leave_defaults(dev));
	while ((dev->device->types & VIDEO_TYPES) && port_round_next(&round));
}
