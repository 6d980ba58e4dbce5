// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/catalogue.h"

#include <string.h>

#include "harness/uapi/uapi.h"

struct variants {
	struct variant *items;
	size_t count;
};

static bool applies(const struct suite_info *suite, const struct device *device)
{
	return (suite->nodes & device->kind) && (!suite->caps || (suite->caps & device->caps)) &&
	       (!suite->types || (suite->types & device->types));
}

/* @base, with one more part to its name. */
static struct variant named(struct variant base, const char *part)
{
	slug_copy(base.name, sizeof(base.name), tmpf("%s %s", base.name, part));
	return base;
}

static const char *type_name(__u32 type)
{
	const char *name = SYMBOL(buf_type, type);

	return strncmp(name, "VIDEO_", strlen("VIDEO_")) ? name : name + strlen("VIDEO_");
}

static void add_ports(struct variants *all, const struct suite_info *suite,
		      const struct device *device, struct variant base)
{
	bool output = device->outputs && (!device->inputs || V4L2_TYPE_IS_OUTPUT(base.type));
	unsigned int ports = output ? device->outputs : device->inputs;

	base.port_is_output = output;
	if (!(suite->each & EACH_PORT) || ports < 2) {
		*APPEND(all->items, all->count) = base;
		return;
	}
	for (base.port = 0; base.port < (int)ports; base.port++)
		*APPEND(all->items, all->count) =
			named(base, tmpf("%s%d", output ? "output" : "input", base.port));
}

struct variant *suite_variants(const struct suite_info *suite, const struct device *device,
			       size_t *count)
{
	__u32 types = device->types & (suite->types ? suite->types : ~0U);
	struct variant base = { .type = types ? __builtin_ctz(types) : 0, .port = -1 };
	struct variants all = { 0 };

	*count = 0;
	if (suite->needs_profile || !applies(suite, device))
		return NULL;

	if (suite->each & EACH_PAD && device->kind == NODE_SUBDEV) {
		for (; base.pad < device->pads; base.pad++)
			*APPEND(all.items, all.count) = named(base, tmpf("pad%u", base.pad));
	} else if (suite->each & EACH_TYPE && types) {
		for (; base.type < 32; base.type++)
			if (types & BIT(base.type))
				add_ports(&all, suite, device, named(base, type_name(base.type)));
	} else {
		add_ports(&all, suite, device, base);
	}
	*count = all.count;
	return all.items;
}

const char *level_name(enum level level)
{
	return level == REQUIRED ? "required" : "recommended";
}

const char *spec_url(const char *page)
{
	int length = (int)strcspn(page, "#");
	const char *folder = "v4l/";

	/* A page with its folder lies outside the media API. */
	if (strchr(page, '/'))
		return tmpf("https://docs.kernel.org/%s.html", page);
	if (!strncmp(page, "media-", strlen("media-")) ||
	    !strncmp(page, "request-", strlen("request-")))
		folder = "mediactl/";
	else if (!strncmp(page, "gen-errors", strlen("gen-errors")))
		folder = "";
	else if (!strncmp(page, "camera-sensor", strlen("camera-sensor")))
		folder = "drivers/";
	return tmpf("https://docs.kernel.org/userspace-api/media/%s%.*s.html%s", folder, length,
		    page, page + length);
}
