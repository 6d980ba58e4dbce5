// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/certify/json.h"

#include <math.h>

#include "harness/runner/quote.h"

static void put_lines(FILE *file, const char *key, const struct text *lines)
{
	const char *comma = "";

	fprintf(file, ",\"%s\":[", key);
	FOR_EACH_TEXT_LINE(line, text_get(lines)) {
		fputs(comma, file);
		put_json(file, line);
		comma = ",";
	}
	fputc(']', file);
}

static void put_number(FILE *file, const char *key, double value, int decimals)
{
	if (isfinite(value))
		fprintf(file, ",\"%s\":%.*f", key, decimals, value);
	else
		fprintf(file, ",\"%s\":null", key);
}

void put_certification(FILE *file, const struct certification *certification)
{
	const struct profile *profile = &certification->profile;

	fputs(",\"certify\":{\"device\":", file);
	put_json(file, certification->device->name);
	fputs(",\"profile\":{\"name\":", file);
	put_json(file, profile->name);
	put_json_member(file, "title", profile->title);
	put_json_member(file, "path", profile->path);
	fprintf(file, ",\"shipped\":%s", profile->shipped ? "true" : "false");
	put_lines(file, "rules", &certification->rules);
	fputc('}', file);
	put_json_member(file, "scope", text_get(&certification->scope));
	fprintf(file, ",\"modes_advertised\":%zu,\"modes_in_scope\":%zu,\"soak_s\":%.10g}",
		certification->modes_advertised, certification->modes_in_scope,
		profile->terms.soak_ms / 1000.0);
}

static void put_mode(FILE *file, const struct camera_mode *mode)
{
	fprintf(file, ",\"input\":%u", mode->input);
	put_json_member(file, "fourcc", fourcc_code(mode->fourcc));
	fprintf(file, ",\"width\":%u,\"height\":%u,\"interval\":", mode->width, mode->height);
	if (mode->interval.numerator)
		fprintf(file, "[%u,%u]", mode->interval.numerator, mode->interval.denominator);
	else
		fputs("null", file);
}

void put_measurement(FILE *file, const struct measurement *measurement)
{
	static const char *const kinds[] = {
		[MEASURED_MODE] = "mode", [MEASURED_RESTART] = "restart", [MEASURED_SOAK] = "soak"
	};

#define PUT(member, decimals) put_number(file, #member, measurement->member, decimals)
	fprintf(file, ",\"measurement\":{\"kind\":\"%s\"",
		kinds[MIN(measurement->kind, MEASURED_SOAK)]);
	put_mode(file, &measurement->mode);
	PUT(declared_fps, 3);
	PUT(fps, 3);
	PUT(frames, 0);
	PUT(jitter_percent, 2);
	PUT(worst_gap_percent, 2);
	PUT(dropped, 0);
	PUT(dropped_unseen, 0);
	PUT(errored, 0);
	PUT(broken, 0);
	PUT(repeated, 0);
	PUT(frozen, 0);
	PUT(lag_ms, 2);
	PUT(first_frame_ms, 1);
	PUT(reconfigure_ms, 1);
	PUT(starts, 0);
	PUT(seconds, 3);
#undef PUT
	fprintf(file, ",\"exposure_limited\":%s,\"gaps_per_point\":%u,\"gaps_ms\":[",
		measurement->exposure_limited ? "true" : "false",
		MAX(measurement->gaps_per_point, 1));
	for (unsigned int i = 0; i < MIN(measurement->gap_count, GAP_POINTS); i++)
		fprintf(file, "%s%.3f", i ? "," : "", measurement->gaps_ms[i]);
	fputc(']', file);
	if (measurement->frame[0])
		put_json_member(file, "frame", CLEAN(measurement->frame));
	fputc('}', file);
}

void put_certificate(FILE *file, const struct certificate *certificate)
{
	const char *rest = text_get(&certificate->waived), *name;

	fputs("{\"type\":\"certificate\"", file);
	put_json_member(file, "verdict", certificate_verdict_name(certificate));
	put_lines(file, "reasons", &certificate->reasons);
	fputs(",\"waived\":[", file);
	while ((name = next_line(&rest))) {
		fputs("{\"name\":", file);
		put_json(file, name);
		put_json_member(file, "reason", next_line(&rest));
		fputs(*rest ? "}," : "}", file);
	}
	fputs("]}\n", file);
}
