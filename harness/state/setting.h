/* SPDX-License-Identifier: GPL-2.0-only */
/* The parts of a snapshot. A facet is a kind of setting; a setting is one saved value of a node. */
#ifndef HARNESS_STATE_SETTING_H
#define HARNESS_STATE_SETTING_H

#include "harness/base/allow.h"
#include "harness/base/footprint.h"
#include "harness/base/graph.h"
#include "harness/uapi/uapi.h"

/* The most inputs, outputs or pads of a node that are looked at, whatever it claims to have. */
#define MAX_INDEX 64

/* A node of the family. */
struct member {
	struct device device;
	/* enum allow bits */
	unsigned int allowed;
	/* -1 between passes. */
	int fd;
	/* Whether its handles must ask for the streams API. */
	bool has_routes;
	/* Whether the last round had to write to it. */
	bool unsettled;
	/* A bit for each enum state_kind that the current restore leaves alone. */
	unsigned int spared;
	/* Whether a test has run since it was last verified whole, and on which ports. */
	struct debt {
		bool owed;
		__u64 inputs;
		__u64 outputs;
	} debt;
	/* A bit for each pad. */
	__u64 sink_pads;
};

/* The argument of a facet's pair of ioctls. */
union argument {
	__u32 index;
	v4l2_std_id std;
	struct v4l2_audio audio;
	struct v4l2_dv_timings timings;
	struct v4l2_edid edid;
	struct v4l2_format format;
	struct v4l2_framebuffer framebuffer;
	struct v4l2_frequency frequency;
	struct v4l2_jpegcompression jpeg;
	struct v4l2_modulator modulator;
	struct v4l2_selection selection;
	struct v4l2_streamparm parm;
	struct v4l2_subdev_format pad_format;
	struct v4l2_subdev_frame_interval pad_interval;
	struct v4l2_subdev_selection pad_selection;
	struct v4l2_tuner tuner;
};

/* An argument with every other byte zero, which an initializer of a union does not promise. */
#define ARGUMENT(member, ...)                                           \
	({                                                              \
		union argument made;                                    \
		__builtin_memset(&made, 0, sizeof(made));               \
		made.member = (__typeof__(made.member)){ __VA_ARGS__ }; \
		made;                                                   \
	})

struct setting {
	const struct facet *facet;
	struct member *node;
	/* What says which one it is, such as a buffer type or a pad. */
	union argument key;
	union argument saved;
	/* For a value that does not fit @saved. */
	void *data;
	/* The errno of the last attempt to write it back, or 0. */
	int refused;
};

/* Settings that hold at the same time, in the order in which they are written back. */
struct view {
	struct setting *settings;
	size_t count;
};

enum match {
	SAME,
	/* It differs, but the driver may be the one that moves it: worth a try, and no more. */
	DRIFTED,
	DIFFERENT,
};

struct facet {
	const char *name;
	/* The enum node_kind bits that may have it. */
	unsigned int nodes;
	/* The enum allow bits without which it is left alone. */
	unsigned int needs;
	/* Whether a driver may keep one for each input or output. */
	bool per_port;
	enum state_kind kind;
	unsigned int get;
	unsigned int set;

	/* Each of the rest may be NULL: there is then one setting, which @get and @set carry. */

	/* Calls view_add() with each key that @node may have. */
	void (*find)(struct view *view, const struct facet *facet, struct member *node);
	/* Clears what is no setting from the result of @get. */
	void (*tidy)(union argument *value);
	/* False if the node does not have it. */
	bool (*save)(struct setting *setting);
	/* Says what differs in @how, unless that is NULL. */
	enum match (*compare)(struct setting *setting, struct text *how);
	/* Follows a compare() that found a difference. Returns 0 or an errno. */
	int (*apply)(struct setting *setting);
	/* A last resort for a node that will not settle: makes the driver apply it afresh. */
	void (*jog)(struct setting *setting);
	/* Frees what @data points to, but not @data. */
	void (*release)(struct setting *setting);
};

#define PER_PORT(what) .per_port = true, .get = VIDIOC_G_##what, .set = VIDIOC_S_##what

/* Each table is in the order of writing, and ends with a zeroed row. */
extern const struct facet graph_facets[], port_facets[], control_facets[], pad_facets[],
	format_facets[];

/* Opens the node if need be. Returns 0 or an errno. */
int member_open(struct member *node);
int member_ioctl(struct member *node, unsigned int cmd, void *arg);
void member_close(struct member *node);

/* The active routes of a sub-device, or NULL if it has no routing. Free the result. */
struct v4l2_subdev_route *member_routes(struct member *node, size_t *count);

/* For a facet's own operations to build on. */
int setting_set(const struct setting *setting, union argument value);
bool setting_matches(struct setting *setting);
/* The result of a compare() that could not read. */
enum match setting_unreadable(int err, struct text *how);

/* Saves a setting. False if the node does not have it, and it is then never asked for again. */
bool view_add(struct view *view, const struct facet *facet, struct member *node,
	      union argument key);
/* Saves all that @nodes have or, with @per_port, what may belong to the current port. */
void view_take(struct view *view, struct member *const *nodes, size_t count, bool per_port);
/* Writes back what differs until nothing does. If that fails, it adds to @problem, if any. */
bool view_restore(struct view *view, struct text *problem);
void view_free(struct view *view);

#endif
