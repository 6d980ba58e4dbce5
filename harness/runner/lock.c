// SPDX-License-Identifier: GPL-2.0-only
/*
 * The locks are flock()s on folders of sysfs and on media nodes: any user can take them, and
 * there is nothing to clean up. A V4L2 node will not do, since a handle that stays open changes
 * what its driver does on the first open and the last close, and some allow only one.
 */
#include "harness/runner/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "harness/base/sysfs.h"
#include "harness/runner/status.h"
#include "harness/runner/stuck.h"

struct lock {
	char *path;
	bool exclusive;
	/* The first that needs it. */
	const struct device *device;
};

struct locks {
	struct lock *items;
	size_t count;
};

static void want(struct locks *locks, const char *path, bool exclusive, const struct device *device)
{
	for (size_t i = 0; i < locks->count; i++) {
		if (!strcmp(locks->items[i].path, path)) {
			locks->items[i].exclusive |= exclusive;
			return;
		}
	}
	*APPEND(locks->items, locks->count) = (struct lock){ copy_string(path), exclusive, device };
}

/* A graph has a lock of its own. Without one, the hardware is the only thing that a card is. */
static void want_card(struct locks *locks, const struct device *device, bool may_unbind)
{
	const char *hardware = sysfs_hardware(device->number);
	struct stat media;
	bool has_graph = !stat(device->media, &media);

	if (*hardware)
		want(locks, hardware, may_unbind || !has_graph, device);
	want(locks, sysfs_folder(has_graph ? media.st_rdev : device->number), true, device);
	/* A container may share /dev and have a sysfs of its own. Opening this calls no driver. */
	if (has_graph)
		want(locks, device->media, true, device);
}

/* Each line of /proc/locks is like "1: FLOCK  ADVISORY  WRITE 97 00:15:4567 0 EOF". */
static pid_t find_owner(int fd)
{
	FILE *table = fopen("/proc/locks", "re");
	char line[256], *file = NULL;
	struct stat status = { 0 };
	const char *id;

	if (!table)
		return 0;
	fstat(fd, &status);
	id = tmpf(" %02x:%02x:%llu ", major(status.st_dev), minor(status.st_dev),
		  (unsigned long long)status.st_ino);
	while (!file && fgets(line, sizeof(line), table))
		file = strstr(line, id);
	fclose(table);
	if (!file)
		return 0;
	*file = '\0';
	return (pid_t)strtol(strrchr(line, ' ') ?: line, NULL, 10);
}

static const char *other_run(int fd)
{
	pid_t owner = find_owner(fd);
	/* A run's locks are held by its helper, which has the same name. */
	pid_t parent = owner > 0 ? process_parent(owner) : 0;
	const char *command = owner > 0 ? process_file(owner, "cmdline") : "";

	if (!*command)
		return "another run, in another container or hidden from this user";
	if (!strcmp(command, process_file(parent, "cmdline")))
		owner = parent;
	return tmpf("another run (pid %d: %s)", owner, printable(command));
}

/* One that cannot be had for any other reason is done without. */
static bool take(const struct lock *lock, struct text *problem)
{
	int fd = open(lock->path, O_RDONLY | O_CLOEXEC);

	if (fd < 0 || !flock(fd, LOCK_NB | (lock->exclusive ? LOCK_EX : LOCK_SH)) ||
	    errno != EWOULDBLOCK)
		return true;
	refuse(problem, "%s is in use by %s. Wait for that run to end, or stop it.",
	       printable(lock->device->path), other_run(fd));
	close(fd);
	return false;
}

bool lock_devices(const struct device_list *devices, bool may_unbind, struct text *problem)
{
	struct locks locks = { 0 };
	bool ok = true;

	for (size_t i = 0; i < devices->count; i++)
		want_card(&locks, &devices->items[i], may_unbind);
	for (size_t i = 0; i < locks.count; i++) {
		ok = ok && take(&locks.items[i], problem);
		free(locks.items[i].path);
	}
	free(locks.items);
	return ok;
}
