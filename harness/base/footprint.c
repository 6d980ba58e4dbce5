// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/footprint.h"

#include "harness/uapi/uapi.h"

static unsigned int kinds_changed_by(unsigned int cmd, const struct device *device)
{
	switch (cmd) {
	case VIDIOC_REQBUFS:
	case VIDIOC_CREATE_BUFS:
	case VIDIOC_REMOVE_BUFS:
	case VIDIOC_PREPARE_BUF:
	case VIDIOC_QBUF:
	case VIDIOC_DQBUF:
	case VIDIOC_STREAMON:
	case VIDIOC_STREAMOFF:
	case VIDIOC_S_PRIORITY:
		/* These end with the handle, but a VBI node takes its mode from the buffer type. */
		return device->kind == NODE_VBI ? BIT(STATE_GENERAL) : 0;
	case VIDIOC_S_CTRL:
	case VIDIOC_S_EXT_CTRLS:
	case VIDIOC_TRY_EXT_CTRLS:
	/* Tuning may unmute, and the JPEG quality is a control too. */
	case VIDIOC_S_FREQUENCY:
	case VIDIOC_S_HW_FREQ_SEEK:
	case VIDIOC_S_JPEGCOMP:
		return BIT(STATE_GENERAL) | BIT(STATE_CONTROLS);
	case VIDIOC_S_EDID:
		return ALL_STATE;
	default:
		/* The format of a sensor moves its blanking and its exposure. */
		return device->kind == NODE_SUBDEV || !uapi_ioctl(cmd) ? ALL_STATE :
									 BIT(STATE_GENERAL);
	}
}

/* Without @index, the test may be asking for any. */
static void add_port(__u64 *ports, const __u32 *index)
{
	if (!index)
		*ports = ~0ULL;
	else if (*index < 64)
		*ports |= 1ULL << *index;
}

void footprint_add_ioctl(struct footprint *footprint, const struct device *device, unsigned int cmd,
			 const void *arg)
{
	if (cmd == VIDIOC_S_INPUT)
		add_port(&footprint->inputs, arg);
	else if (cmd == VIDIOC_S_OUTPUT)
		add_port(&footprint->outputs, arg);
	footprint_add(footprint, device, kinds_changed_by(cmd, device));
}

void footprint_add(struct footprint *footprint, const struct device *device, unsigned int kinds)
{
	unsigned int i = 0;

	if (footprint->node_count > MAX_TOUCHED)
		return;
	while (i < footprint->node_count && footprint->nodes[i].number != device->number)
		i++;
	footprint->node_count = MAX(footprint->node_count, i + 1);
	if (i < MAX_TOUCHED) {
		footprint->nodes[i].number = device->number;
		footprint->nodes[i].kinds |= kinds;
	}
}

unsigned int footprint_on(const struct footprint *footprint, const struct device *device)
{
	if (!footprint->node_count || footprint->node_count > MAX_TOUCHED)
		return ALL_STATE;
	for (unsigned int i = 0; i < footprint->node_count; i++)
		if (footprint->nodes[i].number == device->number)
			return footprint->nodes[i].kinds;
	return 0;
}
