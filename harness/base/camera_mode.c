// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/camera_mode.h"

#include <ctype.h>
#include <string.h>

#include "harness/uapi/uapi.h"

#define RATE_SLACK 0.002

double interval_fps(struct v4l2_fract interval)
{
	return interval.numerator ? (double)interval.denominator / interval.numerator : 0;
}

static bool is_among(const __u32 *choices, unsigned int count, __u32 value)
{
	for (unsigned int i = 0; i < count; i++)
		if (choices[i] == value)
			return true;
	return !count;
}

static bool size_matches(const struct mode_filter *filter, const struct camera_mode *mode)
{
	for (unsigned int i = 0; i < filter->size_count; i++) {
		const struct size_span *span = &filter->sizes[i];

		if (mode->width >= span->least.width && mode->width <= span->most.width &&
		    mode->height >= span->least.height && mode->height <= span->most.height)
			return true;
	}
	return !filter->size_count;
}

static bool rate_matches(const struct mode_filter *filter, double fps)
{
	for (unsigned int i = 0; i < filter->rate_count; i++)
		if (fps >= filter->rates[i].least * (1 - RATE_SLACK) &&
		    fps <= filter->rates[i].most * (1 + RATE_SLACK))
			return true;
	return !filter->rate_count;
}

bool filter_matches(const struct mode_filter *filter, const struct camera_mode *mode)
{
	return is_among(filter->inputs, filter->input_count, mode->input) &&
	       is_among(filter->fourccs, filter->fourcc_count, mode->fourcc) &&
	       size_matches(filter, mode) && rate_matches(filter, interval_fps(mode->interval));
}

const char *fourcc_code(__u32 fourcc)
{
	char code[] = { (char)fourcc, (char)(fourcc >> 8), (char)(fourcc >> 16),
			(char)(fourcc >> 24 & 0x7f) };

	for (size_t i = sizeof(code); i && code[i - 1] == ' '; i--)
		code[i - 1] = '\0';
	return tmpf("%s%s", CLEAN(code), fourcc >> 31 ? "-BE" : "");
}

/* One word, even for a format that is newer than the headers. */
static const char *format_word(__u32 fourcc)
{
	char code[5] = "";

	if (IS_KNOWN(pixel_fourcc, fourcc))
		return SYMBOL(pixel_fourcc, fourcc);
	for (int i = 0; i < 4; i++) {
		code[i] = (char)(fourcc >> 8 * i);
		if (!isalnum((unsigned char)code[i]))
			return tmpf("0x%08x", fourcc);
	}
	return tmpf("'%s'", code);
}

const char *filter_name(const struct mode_filter *filter)
{
	struct text name = { 0 };

	for (unsigned int i = 0; i < filter->input_count; i++)
		text_add(&name, " input %u", filter->inputs[i]);
	for (unsigned int i = 0; i < filter->fourcc_count; i++)
		text_add(&name, " %s", format_word(filter->fourccs[i]));
	for (unsigned int i = 0; i < filter->size_count; i++) {
		const struct size_span *span = &filter->sizes[i];

		text_add(&name, " %ux%u", span->least.width, span->least.height);
		if (memcmp(&span->least, &span->most, sizeof(span->most)) != 0)
			text_add(&name, "..%ux%u", span->most.width, span->most.height);
	}
	for (unsigned int i = 0; i < filter->rate_count; i++) {
		const struct rate_span *span = &filter->rates[i];

		text_add(&name, " %.10g", span->least);
		if (span->most > span->least)
			text_add(&name, "..%.10g", span->most);
		text_add(&name, " fps");
	}
	return name.length ? tmp_take(&name) + 1 : "all";
}

const char *fps_name(double fps)
{
	return tmpf(fps < 100 ? "%.4g" : "%.5g", fps);
}

const char *camera_mode_name(const struct camera_mode *mode)
{
	struct text name = { 0 };

	if (!mode->fourcc)
		return "as configured";
	text_add(&name, "%s", format_word(mode->fourcc));
	if (!mode->unlisted_size)
		text_add(&name, " %ux%u", mode->width, mode->height);
	if (interval_fps(mode->interval) > 0)
		text_add(&name, " %s fps", fps_name(interval_fps(mode->interval)));
	return tmp_take(&name);
}
