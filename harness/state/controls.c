// SPDX-License-Identifier: GPL-2.0-only
/* A node's controls, as one setting, so that one ioctl reads them all. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/control_kinds.h"
#include "harness/state/setting.h"

#define MAX_PAYLOAD (4U << 20)
#define MAX_SHOWN 4

/* These hold no value to keep, or writing one would do more than set it. */
#define NO_SETTING                                                                        \
	(V4L2_CTRL_FLAG_DISABLED | V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_WRITE_ONLY | \
	 V4L2_CTRL_FLAG_VOLATILE | V4L2_CTRL_FLAG_EXECUTE_ON_WRITE)

struct value {
	/* Of the last read. */
	int err;
	__s64 number;
	__u32 size;
	__u8 *payload;
};

struct control {
	__u32 id;
	__u32 type;
	char name[32];
	bool inactive;
	__s32 step;
	__s64 maximum;
	/* Of each payload, or 0 for a plain number. */
	__u32 capacity;
	struct value saved;
	struct value now;
};

struct controls {
	struct control *items;
	size_t count;
};

static struct v4l2_ext_control pack(const struct control *control, const struct value *value)
{
	struct v4l2_ext_control packed = { .id = control->id, .size = value->size };

	if (control->capacity)
		packed.ptr = value->payload;
	else if (control->type == V4L2_CTRL_TYPE_INTEGER64)
		packed.value64 = value->number;
	else
		packed.value = (__s32)value->number;
	return packed;
}

static void unpack(struct control *control, const struct v4l2_ext_control *packed)
{
	if (control->type == V4L2_CTRL_TYPE_STRING)
		control->now.size = control->capacity;
	else if (control->capacity)
		control->now.size = MIN(packed->size, control->capacity);
	else if (control->type == V4L2_CTRL_TYPE_INTEGER64)
		control->now.number = packed->value64;
	else
		control->now.number = packed->value;
}

static int transfer(struct member *node, unsigned int cmd, struct v4l2_ext_control *packed,
		    size_t count)
{
	struct v4l2_ext_controls request = { .count = count, .controls = packed };

	return member_ioctl(node, cmd, &request);
}

/* Fills in @now. One control that cannot be read fails the call, so the halves are tried apart. */
static void read_controls(struct member *node, struct control *items, size_t count)
{
	struct v4l2_ext_control *packed = zalloc(count, sizeof(*packed));
	int err;

	for (size_t i = 0; i < count; i++) {
		items[i].now.size = items[i].capacity;
		/* Only the characters of a string are copied out. */
		if (items[i].type == V4L2_CTRL_TYPE_STRING && items[i].capacity)
			memset(items[i].now.payload, 0, items[i].capacity);
		packed[i] = pack(&items[i], &items[i].now);
	}
	err = transfer(node, VIDIOC_G_EXT_CTRLS, packed, count);
	for (size_t i = 0; i < count; i++) {
		items[i].now.err = err;
		unpack(&items[i], &packed[i]);
	}
	free(packed);
	if (err && count > 1) {
		read_controls(node, items, count / 2);
		read_controls(node, items + count / 2, count - count / 2);
	}
}

static void add_control(struct controls *controls, const struct v4l2_query_ext_ctrl *query)
{
	__u64 elements =
		query->flags & V4L2_CTRL_FLAG_DYNAMIC_ARRAY ? query->dims[0] : query->elems;
	__u64 capacity =
		query->flags & V4L2_CTRL_FLAG_HAS_PAYLOAD ? elements * query->elem_size : 0;
	struct control *control;

	if (capacity > MAX_PAYLOAD)
		return;
	control = APPEND(controls->items, controls->count);
	control->id = query->id;
	control->type = query->type;
	memcpy(control->name, query->name, sizeof(control->name));
	control->inactive = query->flags & V4L2_CTRL_FLAG_INACTIVE;
	control->step = query->type == V4L2_CTRL_TYPE_INTEGER ? (__s32)query->step : 1;
	control->maximum = query->maximum;
	control->capacity = capacity;
	if (capacity) {
		control->saved.payload = zalloc(2, capacity);
		control->now.payload = control->saved.payload + capacity;
	}
}

static int query_next(struct member *node, __u32 last, struct v4l2_query_ext_ctrl *query)
{
	struct v4l2_queryctrl plain = { .id = last | V4L2_CTRL_FLAG_NEXT_CTRL };
	int err;

	*query = (struct v4l2_query_ext_ctrl){ .id = plain.id | V4L2_CTRL_FLAG_NEXT_COMPOUND };
	err = member_ioctl(node, VIDIOC_QUERY_EXT_CTRL, query);
	if (err != ENOTTY)
		return err;
	err = member_ioctl(node, VIDIOC_QUERYCTRL, &plain);
	*query = control_widen(&plain);
	return err;
}

static void list_controls(struct member *node, struct controls *controls)
{
	__u32 last = 0;

	for (int i = 0; i < V4L2_CID_MAX_CTRLS; i++) {
		struct v4l2_query_ext_ctrl query;

		if (query_next(node, last, &query))
			break;
		query.id &= V4L2_CTRL_ID_MASK;
		if (query.id <= last)
			break;
		last = query.id;
		/* Some drivers unmute when they are tuned, so the sound is always put back. */
		if (!(query.flags & NO_SETTING) && query.type != V4L2_CTRL_TYPE_BUTTON &&
		    query.type != V4L2_CTRL_TYPE_CTRL_CLASS &&
		    !(control_needs(query.id) & ~(node->allowed | ALLOW_SOUND)))
			add_control(controls, &query);
	}
}

static bool save_controls(struct setting *setting)
{
	struct controls *controls = setting->data = zalloc(1, sizeof(*controls));
	size_t kept = 0;

	list_controls(setting->node, controls);
	if (!controls->count)
		return false;
	read_controls(setting->node, controls->items, controls->count);
	for (size_t i = 0; i < controls->count; i++) {
		struct control control = controls->items[i];

		if (control.now.err) {
			free(control.saved.payload);
			continue;
		}
		control.saved.number = control.now.number;
		control.saved.size = control.now.size;
		if (control.capacity)
			memcpy(control.saved.payload, control.now.payload, control.capacity);
		controls->items[kept++] = control;
	}
	controls->count = kept;
	return kept;
}

static bool differs(const struct control *control)
{
	const struct value *saved = &control->saved, *now = &control->now;

	return now->err || now->number != saved->number || now->size != saved->size ||
	       (now->size && memcmp(now->payload, saved->payload, now->size) != 0);
}

static const char *show_difference(const struct control *control)
{
	const struct value *saved = &control->saved, *now = &control->now;
	size_t at = 0;

	if (now->err)
		return tmpf("cannot be read (%s)", errno_name(now->err));
	if (!control->capacity)
		return tmpf("expected %lld, got %lld", (long long)saved->number,
			    (long long)now->number);
	if (control->type == V4L2_CTRL_TYPE_STRING)
		return tmpf("expected \"%s\", got \"%s\"", tmp_clean(saved->payload, saved->size),
			    tmp_clean(now->payload, now->size));
	if (now->size != saved->size)
		return tmpf("expected %u bytes, got %u", saved->size, now->size);
	while (now->payload[at] == saved->payload[at])
		at++;
	return tmpf("byte %zu expected %u, got %u", at, saved->payload[at], now->payload[at]);
}

/* A sensor may keep the exposure limit of the last mode, which no value shows. */
static bool has_stale_limit(struct member *node, const struct control *control)
{
	struct v4l2_query_ext_ctrl query = { .id = control->id };

	return control->id == V4L2_CID_EXPOSURE && node->device.kind == NODE_SUBDEV &&
	       !member_ioctl(node, VIDIOC_QUERY_EXT_CTRL, &query) &&
	       query.maximum != control->maximum;
}

static enum match compare_controls(struct setting *setting, struct text *how)
{
	struct controls *controls = setting->data;
	enum match match = SAME;
	size_t shown = 0;

	read_controls(setting->node, controls->items, controls->count);
	for (size_t i = 0; i < controls->count; i++) {
		const struct control *control = &controls->items[i];

		if (has_stale_limit(setting->node, control))
			match = MAX(match, DRIFTED);
		if (!differs(control))
			continue;
		/* A camera moves its exposure in automatic mode without calling it volatile. */
		match = MAX(match, control->inactive ? DRIFTED : DIFFERENT);
		if (how && !control->inactive && shown++ < MAX_SHOWN)
			text_add(how, "%s\"%s\" %s", how->length ? "; " : "", CLEAN(control->name),
				 show_difference(control));
	}
	return match;
}

/* The kernel writes the value that it took over the request, so it gets a copy. */
static struct v4l2_ext_control pack_saved(struct control *control)
{
	struct value copy = control->saved;

	if (control->capacity)
		copy.payload = memcpy(control->now.payload, copy.payload, control->capacity);
	return pack(control, &copy);
}

/* Switches off what keeps @manual inactive. Returns that control, or NULL if there is none. */
static struct control *take_over(struct setting *setting, const struct control *manual)
{
	struct controls *controls = setting->data;

	for (const struct automatism *pair = automatisms; pair->manual; pair++) {
		struct v4l2_ext_control off = { .id = pair->automatic, .value = pair->off };

		for (size_t i = 0; pair->manual == manual->id && i < controls->count; i++)
			if (controls->items[i].id == pair->automatic &&
			    !transfer(setting->node, VIDIOC_S_EXT_CTRLS, &off, 1))
				return &controls->items[i];
	}
	return NULL;
}

static int write_control(struct setting *setting, struct control *control)
{
	struct control *automatic = control->inactive ? take_over(setting, control) : NULL;
	struct v4l2_ext_control packed = pack_saved(control);
	int err = transfer(setting->node, VIDIOC_S_EXT_CTRLS, &packed, 1);

	if (automatic) {
		packed = pack_saved(automatic);
		transfer(setting->node, VIDIOC_S_EXT_CTRLS, &packed, 1);
	}
	return err;
}

/*
 * Whether changing @control may be the only way back to another setting. A driver's own menu may
 * set what another ioctl overrides, such as the colorimetry. Many sensors bring the range of their
 * exposure up to date only when the vertical blanking changes, and not with the mode.
 */
static bool is_worth_a_jog(const struct member *node, const struct control *control)
{
	if (control->capacity || control->inactive)
		return false;
	return control->id == V4L2_CID_VBLANK ||
	       (control->type == V4L2_CTRL_TYPE_MENU && control_is_private(control->id) &&
		(node->allowed & ALLOW_PRIVATE));
}

/* The kernel passes on no write of the current value, so each moves a step first. */
static void jog_controls(struct setting *setting)
{
	struct controls *controls = setting->data;

	for (size_t i = 0; i < controls->count; i++) {
		struct control *control = &controls->items[i];
		struct v4l2_ext_control up = { .id = control->id }, down = up;

		if (!is_worth_a_jog(setting->node, control))
			continue;
		up.value = (__s32)(control->saved.number + control->step);
		down.value = (__s32)(control->saved.number - control->step);
		/* An integer at its minimum is clamped, not refused. */
		if ((!transfer(setting->node, VIDIOC_S_EXT_CTRLS, &down, 1) &&
		     down.value != control->saved.number) ||
		    !transfer(setting->node, VIDIOC_S_EXT_CTRLS, &up, 1))
			write_control(setting, control);
	}
}

static int apply_controls(struct setting *setting)
{
	struct controls *controls = setting->data;
	struct v4l2_ext_control *refused = zalloc(controls->count, sizeof(*refused));
	size_t count = 0;
	int err = 0;

	for (size_t i = 0; i < controls->count; i++) {
		struct control *control = &controls->items[i];

		if (differs(control) && write_control(setting, control) && !control->inactive)
			refused[count++] = pack_saved(control);
	}
	/* The values of a cluster may be valid only together. */
	if (count)
		err = transfer(setting->node, VIDIOC_S_EXT_CTRLS, refused, count);
	free(refused);
	for (size_t i = 0; i < controls->count; i++)
		if (has_stale_limit(setting->node, &controls->items[i]))
			jog_controls(setting);
	return err;
}

static void release_controls(struct setting *setting)
{
	struct controls *controls = setting->data;

	for (size_t i = 0; i < controls->count; i++)
		free(controls->items[i].saved.payload);
	free(controls->items);
}

static void find_on_video(struct view *view, const struct facet *facet, struct member *node)
{
	if (node->device.types & VIDEO_TYPES)
		view_add(view, facet, node, ARGUMENT(index, 0));
}

static void find_on_others(struct view *view, const struct facet *facet, struct member *node)
{
	if (!(node->device.types & VIDEO_TYPES))
		view_add(view, facet, node, ARGUMENT(index, 0));
}

#define CONTROLS                                                                                 \
	"controls", NODE_V4L2 | NODE_SUBDEV, .kind = STATE_CONTROLS, .set = VIDIOC_S_EXT_CTRLS,  \
					     .save = save_controls, .compare = compare_controls, \
					     .apply = apply_controls, .jog = jog_controls,       \
					     .release = release_controls

/* Listing controls is the dearest part of a view, and those kept for each port shape a picture. */
const struct facet control_facets[] = {
	{ CONTROLS, .find = find_on_video, .per_port = true },
	{ CONTROLS, .find = find_on_others },
	{ 0 },
};
