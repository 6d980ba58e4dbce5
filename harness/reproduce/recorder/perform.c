// SPDX-License-Identifier: GPL-2.0-only
/* Making a call, for a recording or for a rehearsal. */
#include <fcntl.h>
#include <linux/capability.h>
#include <linux/dma-heap.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "harness/reproduce/recorder/recorder.h"

static int poll_one(int fd, short events, int ms)
{
	struct pollfd wanted = { .fd = fd, .events = events };

	return poll(&wanted, 1, ms) < 0 ? -1 : wanted.revents;
}

static int select_one(int fd, int events, int ms)
{
	static const int bits[] = { POLLIN, POLLOUT, POLLPRI };
	struct timeval timeout = { ms / 1000, ms % 1000 * 1000L };
	fd_set sets[ARRAY_SIZE(bits)];
	int ready = 0;

	for (size_t i = 0; i < ARRAY_SIZE(bits); i++) {
		FD_ZERO(&sets[i]);
		if (events & bits[i])
			FD_SET(fd, &sets[i]);
	}
	if (select(fd + 1, &sets[0], &sets[1], &sets[2], ms < 0 ? NULL : &timeout) < 0)
		return -1;
	for (size_t i = 0; i < ARRAY_SIZE(bits); i++)
		ready |= FD_ISSET(fd, &sets[i]) ? bits[i] : 0;
	return ready;
}

static int epoll_one(int epoll, int ms)
{
	struct epoll_event event = { 0 };

	return epoll_wait(epoll, &event, 1, ms) < 0 ? -1 : (int)event.events;
}

static __s64 filesystem_of(int fd)
{
	struct statfs system;

	return fstatfs(fd, &system) ? -1 : system.f_type;
}

static long drop_capabilities(void)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = { { 0 } };

	return syscall(SYS_capset, &header, sets);
}

static __s64 map_memory(int fd, const __s64 *args)
{
	void *address = mmap(NULL, args[0], (int)args[1], (int)args[2], fd, args[3]);

	return address == MAP_FAILED ? -1 : (__s64)(uintptr_t)address;
}

static __s64 make(const struct call *call)
{
	const __s64 *args = call->args;
	int fd = call->fd;

	switch (call->op) {
	case OP_OPEN:
		return open(call->data, (int)args[0], 0);
	case OP_CLOSE:
		return close(fd);
	case OP_DUP:
		return dup(fd);
	case OP_FCNTL:
		return fcntl(fd, (int)args[0], (long)args[1]);
	case OP_IOCTL:
		return ioctl(fd, (unsigned int)args[0], call->data);
	case OP_READ:
		return read(fd, call->data, args[0]);
	case OP_WRITE:
		return write(fd, call->data, args[0]);
	case OP_POLL:
		return poll_one(fd, (short)args[0], (int)args[1]);
	case OP_SELECT:
		return select_one(fd, (int)args[0], (int)args[1]);
	case OP_EPOLL_WAIT:
		return epoll_one(fd, (int)args[1]);
	case OP_EPOLL_CREATE:
		return epoll_create1(EPOLL_CLOEXEC);
	case OP_EPOLL_CTL:
		return epoll_ctl(fd, (int)args[0], (int)args[1],
				 &(struct epoll_event){ .events = args[2] });
	case OP_MMAP:
		return map_memory(fd, args);
	case OP_MUNMAP:
		return munmap(call->data, args[0]);
	case OP_MPROTECT:
		return mprotect(call->data, args[0], (int)args[1]);
	case OP_SEEK:
		return lseek(fd, args[0], (int)args[1]);
	case OP_FILESYSTEM:
		return filesystem_of(fd);
	case OP_SLEEP:
		return poll(NULL, 0, (int)args[1]);
	case OP_CLOCK:
		return (__s64)now_ns();
	case OP_DROP_PRIVILEGES:
		return drop_capabilities();
	default:
		return call->result;
	}
}

void perform(struct call *call)
{
	call->result = make(call);
	call->err = call->result == -1 ? errno : 0;
}

int new_descriptor(const struct call *call)
{
	if (call->err)
		return -1;
	if (call->op == OP_OPEN || call->op == OP_DUP || call->op == OP_EPOLL_CREATE)
		return (int)call->result;
	if (call->op != OP_IOCTL || !call->event->block_count ||
	    event_block(call->event, 0)->access != ACCESS_FULL)
		return -1;
	switch ((unsigned int)call->args[0]) {
	case VIDIOC_EXPBUF:
		return ((const struct v4l2_exportbuffer *)call->data)->fd;
	case DMA_HEAP_IOCTL_ALLOC:
		return (int)((const struct dma_heap_allocation_data *)call->data)->fd;
	case MEDIA_IOC_REQUEST_ALLOC:
		return *(const int *)call->data;
	default:
		return -1;
	}
}
