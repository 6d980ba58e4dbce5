// SPDX-License-Identifier: GPL-2.0-only
/* Where the signal comes from or goes to: ports, standards, timings, audio, tuners and EDID. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "harness/state/setting.h"

#define EDID_BLOCK_SIZE 128
#define MAX_EDID_BLOCKS 256

static void tidy_audio(union argument *value)
{
	/* struct v4l2_audioout has the same layout. */
	*value = ARGUMENT(audio, .index = value->audio.index, .mode = value->audio.mode);
}

/* The core drops the aspect and the codes from a request, so they cannot be written back. */
static void tidy_timings(union argument *value)
{
	size_t end = offsetof(struct v4l2_dv_timings, bt.picture_aspect);

	memset((char *)&value->timings + end, 0, sizeof(value->timings) - end);
}

static void tidy_tuner(union argument *value)
{
	*value = ARGUMENT(tuner, .index = value->tuner.index, .type = value->tuner.type,
			  .audmode = value->tuner.audmode);
}

static void tidy_modulator(union argument *value)
{
	*value = ARGUMENT(modulator, .index = value->modulator.index, .type = value->modulator.type,
			  .txsubchans = value->modulator.txsubchans);
}

/* The argument of each of these ioctls starts with the index. */
static void find_indices(struct view *view, const struct facet *facet, struct member *node)
{
	for (__u32 index = 0; index < MAX_INDEX; index++)
		if (!view_add(view, facet, node, ARGUMENT(index, index)))
			break;
}

static void find_tuners(struct view *view, const struct facet *facet, struct member *node)
{
	if (node->device.caps & V4L2_CAP_TUNER)
		find_indices(view, facet, node);
}

static void find_modulators(struct view *view, const struct facet *facet, struct member *node)
{
	if (node->device.caps & V4L2_CAP_MODULATOR)
		find_indices(view, facet, node);
}

/*
 * A driver may ignore timings that match the current ones in all but their flags. Going by way
 * of others makes it take them whole.
 */
static int apply_timings(struct setting *setting)
{
	int err = setting_set(setting, setting->saved);

	for (__u32 index = 0; index < 2 && !err && !setting_matches(setting); index++) {
		struct v4l2_enum_dv_timings other = { .index = index };

		if (member_ioctl(setting->node, VIDIOC_ENUM_DV_TIMINGS, &other))
			break;
		member_ioctl(setting->node, VIDIOC_S_DV_TIMINGS, &other.timings);
		err = setting_set(setting, setting->saved);
	}
	return err;
}

/*
 * Only a receiver has an EDID of its own. A transmitter reports that of the display. A receiver
 * without a pad for its connector keeps the EDID on its source pad.
 */
static void find_edids(struct view *view, const struct facet *facet, struct member *node)
{
	bool is_subdev = node->device.kind == NODE_SUBDEV;
	unsigned int count = is_subdev ? node->device.pads : node->device.inputs;

	for (__u32 pad = 0; pad < MIN(count, MAX_INDEX); pad++)
		if (!is_subdev || !node->sink_pads || (node->sink_pads & (1ULL << pad)))
			view_add(view, facet, node, ARGUMENT(edid, .pad = pad));
}

/* Free @edid->edid, whatever the result. */
static int read_edid(const struct setting *setting, struct v4l2_edid *edid)
{
	struct v4l2_edid request = setting->key.edid;
	int err = member_ioctl(setting->node, VIDIOC_G_EDID, &request);

	*edid = setting->key.edid;
	edid->blocks = err ? 0 : MIN(request.blocks, MAX_EDID_BLOCKS);
	edid->edid = zalloc(edid->blocks, EDID_BLOCK_SIZE);
	request = *edid;
	if (edid->blocks)
		err = member_ioctl(setting->node, VIDIOC_G_EDID, &request);
	edid->blocks = err ? 0 : MIN(edid->blocks, request.blocks);
	/* Having none is a state too. */
	return err == ENODATA ? 0 : err;
}

static bool save_edid(struct setting *setting)
{
	int err = read_edid(setting, &setting->saved.edid);

	setting->data = setting->saved.edid.edid;
	return !err;
}

static enum match compare_edids(const struct v4l2_edid *saved, const struct v4l2_edid *now,
				struct text *how)
{
	size_t at = 0;

	if (now->blocks != saved->blocks) {
		if (how)
			text_add(how, "expected %u blocks, got %u", saved->blocks, now->blocks);
		return DIFFERENT;
	}
	if (!memcmp(now->edid, saved->edid, (size_t)now->blocks * EDID_BLOCK_SIZE))
		return SAME;
	while (now->edid[at] == saved->edid[at])
		at++;
	if (how)
		text_add(how, "byte %zu expected %u, got %u", at, saved->edid[at], now->edid[at]);
	return DIFFERENT;
}

static enum match compare_edid(struct setting *setting, struct text *how)
{
	struct v4l2_edid now;
	int err = read_edid(setting, &now);
	enum match match =
		err ? setting_unreadable(err, how) : compare_edids(&setting->saved.edid, &now, how);

	free(now.edid);
	return match;
}

/* The kernel copies the blocks back out, so it gets a copy. */
static int apply_edid(struct setting *setting)
{
	union argument value = setting->saved;
	size_t size = (size_t)value.edid.blocks * EDID_BLOCK_SIZE;
	int err;

	value.edid.edid = memcpy(zalloc(size, 1), setting->data, size);
	err = setting_set(setting, value);
	free(value.edid.edid);
	return err;
}

#define WITH_PORTS (NODE_VIDEO | NODE_VBI | NODE_TOUCH)

const struct facet port_facets[] = {
	{ "input", WITH_PORTS, PER_PORT(INPUT) },
	{ "output", WITH_PORTS, PER_PORT(OUTPUT) },
	{ "EDID", NODE_VIDEO | NODE_SUBDEV, ALLOW_EDID, .get = VIDIOC_G_EDID, .set = VIDIOC_S_EDID,
	  .kind = STATE_EDID, .find = find_edids, .save = save_edid, .compare = compare_edid,
	  .apply = apply_edid },
	/* The sub-device ioctls for these two have the same numbers. */
	{ "standard", WITH_PORTS | NODE_SUBDEV, PER_PORT(STD) },
	{ "timings", NODE_VIDEO | NODE_SUBDEV, PER_PORT(DV_TIMINGS), .tidy = tidy_timings,
	  .apply = apply_timings },
	{ "audio input", NODE_V4L2, PER_PORT(AUDIO), .tidy = tidy_audio },
	{ "audio output", NODE_V4L2, PER_PORT(AUDOUT), .tidy = tidy_audio },
	{ "frequency", NODE_V4L2, PER_PORT(FREQUENCY), .find = find_tuners },
	{ "tuner", NODE_V4L2, PER_PORT(TUNER), .find = find_tuners, .tidy = tidy_tuner },
	{ "frequency", NODE_V4L2, ALLOW_TRANSMIT, PER_PORT(FREQUENCY), .find = find_modulators },
	{ "modulator", NODE_V4L2, ALLOW_TRANSMIT, PER_PORT(MODULATOR), .find = find_modulators,
	  .tidy = tidy_modulator },
	{ 0 },
};
