// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/control_kinds.h"

#include <string.h>

#define SWITCH 0, BIT(1)
#define EXPOSURE(priority) \
	V4L2_EXPOSURE_MANUAL, BIT(V4L2_EXPOSURE_AUTO) | BIT(V4L2_EXPOSURE_##priority##_PRIORITY)

const struct automatism automatisms[] = {
	{ V4L2_CID_BRIGHTNESS, V4L2_CID_AUTOBRIGHTNESS, SWITCH },
	{ V4L2_CID_HUE, V4L2_CID_HUE_AUTO, SWITCH },
	{ V4L2_CID_GAIN, V4L2_CID_AUTOGAIN, SWITCH },
	{ V4L2_CID_CHROMA_GAIN, V4L2_CID_CHROMA_AGC, SWITCH },
	{ V4L2_CID_WHITE_BALANCE_TEMPERATURE, V4L2_CID_AUTO_WHITE_BALANCE, SWITCH },
	{ V4L2_CID_EXPOSURE_ABSOLUTE, V4L2_CID_EXPOSURE_AUTO, EXPOSURE(APERTURE) },
	{ V4L2_CID_IRIS_ABSOLUTE, V4L2_CID_EXPOSURE_AUTO, EXPOSURE(SHUTTER) },
	{ V4L2_CID_FOCUS_ABSOLUTE, V4L2_CID_FOCUS_AUTO, SWITCH },
	{ V4L2_CID_ISO_SENSITIVITY, V4L2_CID_ISO_SENSITIVITY_AUTO, V4L2_ISO_SENSITIVITY_MANUAL,
	  BIT(V4L2_ISO_SENSITIVITY_AUTO) },
	{ V4L2_CID_RF_TUNER_BANDWIDTH, V4L2_CID_RF_TUNER_BANDWIDTH_AUTO, SWITCH },
	{ V4L2_CID_RF_TUNER_LNA_GAIN, V4L2_CID_RF_TUNER_LNA_GAIN_AUTO, SWITCH },
	{ V4L2_CID_RF_TUNER_MIXER_GAIN, V4L2_CID_RF_TUNER_MIXER_GAIN_AUTO, SWITCH },
	{ V4L2_CID_RF_TUNER_IF_GAIN, V4L2_CID_RF_TUNER_IF_GAIN_AUTO, SWITCH },
	{ V4L2_CID_EXPOSURE, V4L2_CID_EXPOSURE_AUTO, EXPOSURE(APERTURE) },
	/* These pairs are common, but the manual control may also act on top of the automatic. */
	{ V4L2_CID_EXPOSURE, V4L2_CID_AUTOGAIN, 0, 0 },
	{ V4L2_CID_ANALOGUE_GAIN, V4L2_CID_AUTOGAIN, 0, 0 },
	{ V4L2_CID_RED_BALANCE, V4L2_CID_AUTO_WHITE_BALANCE, 0, 0 },
	{ V4L2_CID_BLUE_BALANCE, V4L2_CID_AUTO_WHITE_BALANCE, 0, 0 },
	{ 0 },
};

bool control_is_private(__u32 id)
{
	return id >= V4L2_CID_PRIVATE_BASE || V4L2_CTRL_DRIVER_PRIV(id);
}

unsigned int control_needs(__u32 id)
{
	if (V4L2_CTRL_ID2WHICH(id) == V4L2_CTRL_CLASS_FLASH)
		return ALLOW_FLASH;
	if (V4L2_CTRL_ID2WHICH(id) == V4L2_CTRL_CLASS_FM_TX)
		return ALLOW_TRANSMIT;
	switch (id) {
	case V4L2_CID_ILLUMINATORS_1:
	case V4L2_CID_ILLUMINATORS_2:
		return ALLOW_FLASH;
	case V4L2_CID_AUDIO_VOLUME:
	case V4L2_CID_AUDIO_MUTE:
		return ALLOW_SOUND;
	/* Pan, tilt, focus, zoom, the privacy shutter and the iris. */
	case V4L2_CID_PAN_RELATIVE ... V4L2_CID_IRIS_RELATIVE:
	case V4L2_CID_AUTO_FOCUS_START ... V4L2_CID_TILT_SPEED:
		return ALLOW_MOTORS;
	default:
		return 0;
	}
}

struct v4l2_query_ext_ctrl control_widen(const struct v4l2_queryctrl *plain)
{
	struct v4l2_query_ext_ctrl info = {
		.id = plain->id,
		.type = plain->type,
		.minimum = plain->minimum,
		.maximum = plain->maximum,
		.step = (__u32)plain->step,
		.default_value = plain->default_value,
		.flags = plain->flags,
		.elem_size = sizeof(__s32),
		.elems = 1,
	};

	memcpy(info.name, plain->name, sizeof(info.name));
	if (plain->type == V4L2_CTRL_TYPE_STRING)
		info.elem_size = plain->maximum + 1;
	if (plain->type == V4L2_CTRL_TYPE_INTEGER64) {
		info.minimum = INT64_MIN;
		info.maximum = INT64_MAX;
		info.step = 1;
		info.elem_size = sizeof(__s64);
	}
	return info;
}
