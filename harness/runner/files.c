// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/files.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

bool durable_prepare(int fd)
{
	struct statfs system;

	/*
	 * A direct write to a virtual machine's shared folder has left the kernel that may crash.
	 * A sync would only wait for the disk of the host.
	 */
	return fstatfs(fd, &system) || system.f_type != V9FS_MAGIC ||
	       fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_DIRECT);
}

bool durable_sync(int fd)
{
	return !fdatasync(fd) || errno == EINVAL || errno == EROFS;
}

void durable_sync_folder(const char *path)
{
	int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		return;
	fsync(fd);
	close(fd);
}

FILE *scratch_file(void)
{
	int fd = open("/tmp", O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);

	if (fd < 0)
		fd = memfd_create("scratch", MFD_CLOEXEC);
	return fd < 0 ? NULL : fdopen(fd, "w+");
}

static char *read_open_file(int fd, size_t limit, size_t *size)
{
	struct stat status;
	ssize_t part = 1;
	char *bytes;

	if (fstat(fd, &status))
		return NULL;
	if (!S_ISREG(status.st_mode) || (uint64_t)status.st_size > limit) {
		errno = S_ISREG(status.st_mode) ? EFBIG : EINVAL;
		return NULL;
	}
	bytes = zalloc(status.st_size + 1, 1);
	for (*size = 0; part && *size < (size_t)status.st_size; *size += part) {
		part = read(fd, bytes + *size, status.st_size - *size);
		if (part < 0) {
			free(bytes);
			return NULL;
		}
	}
	return bytes;
}

char *read_whole(const char *path, size_t limit, size_t *size)
{
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC), err;
	char *bytes;

	if (fd < 0)
		return NULL;
	bytes = read_open_file(fd, limit, size);
	err = errno;
	close(fd);
	errno = err;
	return bytes;
}
