// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/trial.h"

const char *time_name(unsigned int time_ms)
{
	if (time_ms && time_ms % 60000 == 0)
		return tmpf("%u min", time_ms / 60000);
	return time_ms % 1000 ? tmpf("%u ms", time_ms) : tmpf("%u s", time_ms / 1000);
}

const char *limit_name(struct limit limit)
{
	static const char *const units[] = {
		[UNIT_PERCENT] = "%", [UNIT_FPS] = " fps", [UNIT_FRAMES] = " frames"
	};

	if (limit.unit == UNIT_MS)
		return time_name((unsigned int)limit.value);
	return limit.unit ? tmpf("%.10g%s", limit.value, units[limit.unit]) : "none";
}
