// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/users.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "harness/base/sysfs.h"
#include "harness/runner/status.h"

struct holder {
	pid_t pid;
	dev_t number;
};

struct holders {
	struct holder *items;
	size_t count;
	/* Some processes belong to other users, and could not be looked into. */
	bool incomplete;
};

static void add_holder(struct holders *holders, pid_t pid, dev_t number)
{
	for (size_t i = 0; i < holders->count; i++)
		if (holders->items[i].pid == pid && holders->items[i].number == number)
			return;
	*APPEND(holders->items, holders->count) = (struct holder){ pid, number };
}

static void scan_process(struct holders *holders, pid_t pid)
{
	const struct dirent *entry;
	char path[32], target[8];
	struct stat status;
	DIR *files;

	snprintf(path, sizeof(path), "/proc/%d/fd", pid);
	files = opendir(path);
	if (!files) {
		holders->incomplete |= errno == EACCES;
		return;
	}
	while ((entry = readdir(files))) {
		/* The link first: a stat() of any open file could wait for a network mount. */
		if (entry->d_name[0] != '.' &&
		    readlinkat(dirfd(files), entry->d_name, target, sizeof(target)) > 5 &&
		    !strncmp(target, "/dev/", 5) &&
		    !fstatat(dirfd(files), entry->d_name, &status, 0) && S_ISCHR(status.st_mode) &&
		    major(status.st_rdev) == V4L2_MAJOR)
			add_holder(holders, pid, status.st_rdev);
	}
	closedir(files);
}

static struct holders find_holders(void)
{
	struct holders holders = { 0 };
	DIR *processes = opendir("/proc");
	const struct dirent *entry;
	pid_t self = getpid();

	if (!processes)
		return holders;
	while ((entry = readdir(processes))) {
		pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);

		if (pid > 0 && pid != self)
			scan_process(&holders, pid);
	}
	closedir(processes);
	return holders;
}

static const char *process_label(pid_t pid)
{
	FILE *file = fopen(tmpf("/proc/%d/comm", pid), "re");
	char name[32] = "";

	if (file) {
		if (fgets(name, sizeof(name), file))
			name[strcspn(name, "\n")] = '\0';
		fclose(file);
	}
	return tmpf("%s (pid %d)", name[0] ? CLEAN(name) : "a process", pid);
}

/* Adds the processes that hold @node to @who. */
static bool name_holders(const struct holders *holders, const struct device *node, struct text *who)
{
	size_t found = 0;

	for (size_t i = 0; i < holders->count; i++)
		if (holders->items[i].number == node->number)
			text_add(who, "%s%s", found++ ? " and " : "",
				 process_label(holders->items[i].pid));
	return found;
}

bool family_is_held(const struct device *device, struct text *who)
{
	struct holders holders = find_holders();
	struct device_list family = { 0 };
	bool held = false;

	if (holders.count)
		device_list_add_family(&family, device);
	for (size_t i = 0; i < family.count && !held; i++) {
		held = name_holders(&holders, &family.items[i], who);
		if (held)
			text_add(who, " has %s open", printable(family.items[i].path));
	}
	device_list_free(&family);
	free(holders.items);
	return held;
}

/* Asking for no buffers changes nothing on a free queue, and is refused on one with an owner. */
static bool has_owned_queue(int fd, __u32 types)
{
	for (__u32 type = 1; type < 32; type++) {
		struct v4l2_requestbuffers none = { .type = type, .memory = V4L2_MEMORY_MMAP };

		if ((types & BIT(type)) && ioctl(fd, VIDIOC_REQBUFS, &none) && errno == EBUSY)
			return true;
	}
	return false;
}

/* What another handle has claimed of @node, or NULL. */
static const char *claim_on(const struct device *node)
{
	const char *claim = NULL;
	__u32 priority = 0;
	int fd;

	if (!(node->kind & NODE_V4L2))
		return NULL;
	fd = open(node->path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		return errno == EBUSY ? "the only handle" : NULL;
	if (!ioctl(fd, VIDIOC_G_PRIORITY, &priority) && priority > V4L2_PRIORITY_DEFAULT)
		claim = "a raised priority";
	else if (has_owned_queue(fd, node->types))
		claim = "its buffers";
	close(fd);
	return claim;
}

static bool node_is_free(const struct device *node, const struct holders *holders,
			 struct text *problem)
{
	struct text who = { 0 };
	bool held = name_holders(holders, node, &who);
	/* With no process to blame, a refusal is the driver's own, and for the tests to judge. */
	const char *claim = held || holders->incomplete ? claim_on(node) : NULL;

	if (claim)
		refuse(problem, "%s is in use: %s has %s. Stop that program and run again.",
		       printable(node->path), held ? text_get(&who) : "another user's process",
		       claim);
	text_free(&who);
	return !claim;
}

static bool has_node(const struct device_list *list, dev_t number)
{
	for (size_t i = 0; i < list->count; i++)
		if (list->items[i].number == number)
			return true;
	return false;
}

bool devices_are_free(const struct device_list *devices, struct text *problem)
{
	struct holders holders = find_holders();
	struct device_list nodes = { 0 };
	bool ok = true;

	for (size_t i = 0; i < devices->count && (holders.count || holders.incomplete); i++)
		if (!has_node(&nodes, devices->items[i].number))
			device_list_add_family(&nodes, &devices->items[i]);
	for (size_t i = 0; i < nodes.count && ok; i++)
		ok = node_is_free(&nodes.items[i], &holders, problem);
	device_list_free(&nodes);
	free(holders.items);
	return ok;
}
