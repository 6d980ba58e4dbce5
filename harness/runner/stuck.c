// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/stuck.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "harness/base/device.h"
#include "harness/uapi/uapi.h"

const char *process_file(pid_t pid, const char *name)
{
	int fd = open(tmpf("/proc/%d/%s", pid, name), O_RDONLY | O_CLOEXEC);
	char text[4096];
	ssize_t length;

	if (fd < 0)
		return "";
	length = read(fd, text, sizeof(text));
	close(fd);
	if (length > 0 && !text[length - 1])
		length--;
	for (ssize_t i = 0; i < length; i++)
		if (!text[i])
			text[i] = ' ';
	return tmpf("%.*s", (int)MAX(length, 0), text);
}

/* "S 1 ...": the state and the parent, after a name that may itself hold a bracket. */
static const char *status_fields(pid_t pid)
{
	const char *bracket = strrchr(process_file(pid, "stat"), ')');

	return bracket && strlen(bracket) > 4 ? bracket + 2 : "? 0";
}

bool process_is_runnable(pid_t pid)
{
	return *status_fields(pid) == 'R';
}

pid_t process_parent(pid_t pid)
{
	return (pid_t)strtol(status_fields(pid) + 1, NULL, 10);
}

/* /proc/PID/syscall has the number of the call, then its arguments in hexadecimal. */
static const char *current_call(pid_t pid)
{
	const char *fields = process_file(pid, "syscall");
	char *rest, path[NODE_PATH_MAX] = "";
	long number = strtol(fields, &rest, 10);
	unsigned long fd = strtoul(rest, &rest, 16), cmd = strtoul(rest, &rest, 16);

	if (rest == fields)
		return "";
	if (number == SYS_openat)
		return "open()";
	/* The descriptor has gone by the time that the driver is called. */
	if (number == SYS_close)
		return "close()";
	if ((number != SYS_ioctl && number != SYS_read && number != SYS_write) ||
	    readlink(tmpf("/proc/%d/fd/%lu", pid, fd), path, sizeof(path) - 1) < 0)
		return "";
	if (number == SYS_ioctl)
		return tmpf("%s on %s", ioctl_name(cmd), path);
	return tmpf("%s() on %s", number == SYS_read ? "read" : "write", path);
}

void stuck_describe(struct stuck *stuck, pid_t pid)
{
	char *stack = copy_string(process_file(pid, "stack"));
	const char *call = current_call(pid), *channel;
	struct text frames = { 0 };

	clean_copy(stuck->call, sizeof(stuck->call), call, strlen(call));
	/* Each line starts with an address that the kernel hides: "[<0>] ". */
	FOR_EACH_TEXT_LINE(line, stack) {
		const char *frame = strchr(line, ' ') ? strchr(line, ' ') + 1 : line;

		text_add(&frames, "%s\n", tmp_clean(frame, strlen(frame)));
	}
	channel = frames.length ? "" : process_file(pid, "wchan");
	if (*channel && strcmp(channel, "0") != 0)
		text_add(&frames, "%s\n", tmp_clean(channel, strlen(channel)));
	snprintf(stuck->stack, sizeof(stuck->stack), "%s", tmp_take(&frames));
	free(stack);
}

const char *stuck_place(const struct stuck *stuck)
{
	return stuck->call[0] ? tmpf(", in %s", stuck->call) : "";
}

void stuck_add_stack(const struct stuck *stuck, struct text *message)
{
	FOR_EACH_TEXT_LINE(frame, stuck->stack)
		text_add(message, "\n  stack  %s", frame);
}
