// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/sysfs.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

static const char *path_of(dev_t number, const char *name)
{
	return tmpf("/sys/dev/char/%u:%u/%s", major(number), minor(number), name);
}

static const char *read_text(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	char text[512];
	ssize_t length;

	if (fd < 0)
		return "";
	length = read(fd, text, sizeof(text));
	close(fd);
	if (length <= 0)
		return "";
	return tmpf("%.*s", (int)length - (text[length - 1] == '\n'), text);
}

const char *sysfs_attribute(dev_t number, const char *attribute)
{
	return read_text(path_of(number, attribute));
}

const char *sysfs_link(dev_t number, const char *link)
{
	char target[PATH_MAX];
	ssize_t length = readlink(path_of(number, link), target, sizeof(target) - 1);

	if (length <= 0)
		return "";
	target[length] = '\0';
	return tmpf("%s", strrchr(target, '/') ? strrchr(target, '/') + 1 : target);
}

const char *sysfs_resolve(const char *path)
{
	char resolved[PATH_MAX];

	return realpath(path, resolved) ? tmpf("%s", resolved) : "";
}

const char *sysfs_folder(dev_t number)
{
	return path_of(number, "");
}

/* Read from the link alone, which takes one call where resolving it takes a dozen. */
const char *sysfs_hardware(dev_t number)
{
	char target[PATH_MAX] = "", *start, *end;

	if (readlink(tmpf("/sys/dev/char/%u:%u", major(number), minor(number)), target,
		     sizeof(target) - 1) <= 0)
		return "";
	/* "../../devices/platform/vimc.0/video4linux/video0", or ".../vimc.0/media0" */
	start = strstr(target, "/devices/");
	end = strstr(target, "/video4linux/") ?: strrchr(target, '/');
	if (!start || end <= start + strlen("/devices") || strstr(target, "/devices/virtual/"))
		return "";
	return tmpf("/sys%.*s", (int)(end - start), start);
}

const char *sysfs_node_path(dev_t number)
{
	const char *name = strstr(sysfs_attribute(number, "uevent"), "DEVNAME=");

	if (!name)
		return "";
	name += strlen("DEVNAME=");
	return tmpf("/dev/%.*s", (int)strcspn(name, "\n"), name);
}

enum node_kind sysfs_node_kind(dev_t number)
{
	static const struct {
		const char *prefix;
		enum node_kind kind;
	} kinds[] = {
		{ "/dev/video", NODE_VIDEO },	  { "/dev/vbi", NODE_VBI },
		{ "/dev/radio", NODE_RADIO },	  { "/dev/swradio", NODE_SDR },
		{ "/dev/v4l-touch", NODE_TOUCH }, { "/dev/v4l-subdev", NODE_SUBDEV },
	};
	const char *path;

	if (major(number) != V4L2_MAJOR)
		return strcmp(sysfs_link(number, "subsystem"), "media") ? 0 : NODE_MEDIA;
	path = sysfs_node_path(number);
	FOR_EACH(each, kinds)
		if (!strncmp(path, each->prefix, strlen(each->prefix)))
			return each->kind;
	return 0;
}

dev_t *sysfs_nodes(bool media, size_t *count)
{
	const char *folder = media ? "/sys/bus/media/devices" : "/sys/class/video4linux";
	DIR *entries = opendir(folder);
	dev_t *numbers = NULL;
	struct dirent *entry;

	*count = 0;
	if (!entries)
		return NULL;
	while ((entry = readdir(entries))) {
		char *rest;
		unsigned long high;

		if (entry->d_name[0] == '.')
			continue;
		high = strtoul(read_text(tmpf("%s/%s/dev", folder, entry->d_name)), &rest, 10);
		if (*rest == ':') {
			dev_t number = makedev(high, strtoul(rest + 1, NULL, 10));

			*APPEND(numbers, *count) = number;
		}
	}
	closedir(entries);
	return numbers;
}
