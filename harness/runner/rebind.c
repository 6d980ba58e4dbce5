// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/rebind.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/pulse.h"
#include "harness/base/sysfs.h"

/* Nodes may come from a probe that runs later, and their permissions from udev. */
#define RETRY_MS 50

/* Folders of sysfs. @driver is "" for hardware that has none. */
struct binding {
	char *hardware;
	char *driver;
};

static void add_binding(struct rebinder *rebinder, const char *hardware)
{
	struct binding *binding;

	for (size_t i = 0; i < rebinder->count; i++)
		if (!strcmp(rebinder->bindings[i].hardware, hardware))
			return;
	binding = APPEND(rebinder->bindings, rebinder->count);
	binding->hardware = copy_string(hardware);
	binding->driver = copy_string(sysfs_resolve(tmpf("%s/driver", hardware)));
	device_search_only(binding->hardware);
	device_list_add_hardware(&rebinder->nodes, binding->hardware);
}

void rebinder_add(struct rebinder *rebinder, const struct device *device)
{
	struct device_list family = { 0 };

	if (device_list_find(&rebinder->nodes, device->name))
		return;
	device_list_add_family(&family, device);
	for (size_t i = 0; i < family.count; i++) {
		const char *hardware = sysfs_hardware(family.items[i].number);

		if (*hardware)
			add_binding(rebinder, hardware);
	}
	device_list_free(&family);
}

/* Returns 0 or an errno. */
static int bind_driver(const struct binding *binding)
{
	const char *name = strrchr(binding->hardware, '/') + 1;
	int fd, err;

	if (!*binding->driver || !access(tmpf("%s/driver", binding->hardware), F_OK))
		return 0;
	pulse_beat();
	fd = open(tmpf("%s/bind", binding->driver), O_WRONLY | O_CLOEXEC);
	if (fd < 0)
		return errno;
	err = write(fd, name, strlen(name)) < 0 ? errno : 0;
	close(fd);
	return err;
}

static bool try_once(struct rebinder *rebinder, struct text *problem)
{
	struct device_list found = { 0 };
	const char *missing = NULL;

	for (size_t i = 0; i < rebinder->count; i++) {
		int err = bind_driver(&rebinder->bindings[i]);

		if (err && !problem->length)
			text_add(problem, "the driver of %s could not be bound again (%s)",
				 rebinder->bindings[i].hardware, errno_name(err));
	}
	device_search_again();
	for (size_t i = 0; i < rebinder->count; i++)
		device_list_add_hardware(&found, rebinder->bindings[i].hardware);
	for (size_t i = 0; i < rebinder->nodes.count; i++) {
		if (!device_list_find(&found, rebinder->nodes.items[i].name))
			missing = rebinder->nodes.items[i].name;
		device_relocate(&rebinder->nodes.items[i], &found);
	}
	device_list_free(&found);
	if (missing && !problem->length)
		text_add(problem, "%s did not come back when its driver was bound again", missing);
	return !missing;
}

bool rebinder_recover(struct rebinder *rebinder, unsigned int timeout_ms, struct text *problem)
{
	uint64_t deadline = now_ns() + timeout_ms * 1000000ULL;

	while (!try_once(rebinder, problem)) {
		if (now_ns() > deadline)
			return false;
		text_free(problem);
		pulse_beat();
		usleep(RETRY_MS * 1000);
	}
	text_free(problem);
	return true;
}
