// SPDX-License-Identifier: GPL-2.0-only
/* The suites' system calls. In an ordinary run each goes straight on to libc. */
#include <fcntl.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "harness/base/tmp_aside.h"
#include "harness/reproduce/recorder/recorder.h"

#define CALL(...) divert(&(struct call){ __VA_ARGS__ })

/* The one optional argument after @last. */
#define OPTIONAL(type, last)                      \
	({                                        \
		va_list rest;                     \
		va_start(rest, last);             \
		type value_ = va_arg(rest, type); \
		va_end(rest);                     \
		value_;                           \
	})

static void (*handle)(struct call *call);
static __thread bool is_paused;
static bool tracked_fds[HIGH_FD];

void intercept(void (*handler)(struct call *call))
{
	handle = handler;
}

bool is_intercepted(void)
{
	return handle && !is_paused;
}

bool pause_interception(bool paused)
{
	bool was = is_paused;

	is_paused = paused;
	return was;
}

void set_tracked(int fd, bool tracked)
{
	if (fd >= 0 && fd < HIGH_FD)
		tracked_fds[fd] = tracked;
}

static bool is_tracked(int fd)
{
	return is_intercepted() && fd >= 0 && fd < HIGH_FD && tracked_fds[fd];
}

__s64 divert(struct call *call)
{
	void (*handler)(struct call * call) = handle ?: perform;

	call->threaded = in_thread();
	is_paused = true;
	tmp_set_aside(true);
	handler(call);
	tmp_set_aside(false);
	is_paused = false;
	if (call->err)
		errno = call->err;
	return call->err ? -1 : call->result;
}

/* What is only read from sysfs or from a file is the same in a replay, and needs no tape. */
WRAPPED(int, open, const char *path, int flags, ...)
{
	if (is_intercepted() && ((flags & O_ACCMODE) != O_RDONLY || !strncmp(path, "/dev/", 5)))
		return (int)CALL(.op = OP_OPEN, .fd = -1, .args = { flags }, .data = (void *)path);
	return real_open(path, flags, OPTIONAL(int, flags));
}

WRAPPED(int, close, int fd)
{
	return is_tracked(fd) ? (int)CALL(.op = OP_CLOSE, .fd = fd) : real_close(fd);
}

WRAPPED(int, dup, int fd)
{
	return is_tracked(fd) ? (int)CALL(.op = OP_DUP, .fd = fd) : real_dup(fd);
}

WRAPPED(int, fcntl, int fd, int cmd, ...)
{
	long value = OPTIONAL(long, cmd);

	if (!is_tracked(fd))
		return real_fcntl(fd, cmd, value);
	return (int)CALL(.op = OP_FCNTL, .fd = fd,
			 .args = { cmd, cmd == F_GETFL || cmd == F_GETFD ? 0 : (int)value });
}

WRAPPED(int, ioctl, int fd, unsigned long cmd, ...)
{
	void *arg = OPTIONAL(void *, cmd);

	if (!is_intercepted())
		return real_ioctl(fd, cmd, arg);
	return (int)CALL(.op = OP_IOCTL, .fd = fd, .args = { (unsigned int)cmd }, .data = arg);
}

WRAPPED(ssize_t, read, int fd, void *data, size_t size)
{
	return is_tracked(fd) ? CALL(.op = OP_READ, .fd = fd, .args = { size }, .data = data) :
				real_read(fd, data, size);
}

WRAPPED(ssize_t, write, int fd, const void *data, size_t size)
{
	if (!is_tracked(fd))
		return real_write(fd, data, size);
	return CALL(.op = OP_WRITE, .fd = fd, .args = { size }, .data = (void *)data);
}

WRAPPED(int, poll, struct pollfd *fds, nfds_t count, int ms)
{
	__s64 ready;

	if (is_intercepted() && count > 1)
		tape_give_up("the test polls several descriptors at once");
	if (!is_intercepted() || count > 1)
		return real_poll(fds, count, ms);
	if (!count)
		return (int)CALL(.op = OP_SLEEP, .fd = -1, .args = { 0, ms });
	ready = CALL(.op = OP_POLL, .fd = fds->fd, .args = { fds->events, ms });
	fds->revents = (short)MAX(ready, 0);
	return (int)MIN(ready, 1);
}

/* The suites select on one descriptor, which is so the highest. */
WRAPPED(int, select, int end, fd_set *in, fd_set *out, fd_set *urgent, struct timeval *timeout)
{
	const struct {
		fd_set *set;
		int event;
	} sets[] = { { in, POLLIN }, { out, POLLOUT }, { urgent, POLLPRI } };
	__s64 events = 0;

	if (!is_tracked(end - 1))
		return real_select(end, in, out, urgent, timeout);
	FOR_EACH(each, sets)
		if (each->set && FD_ISSET(end - 1, each->set))
			events |= each->event;
	events = CALL(.op = OP_SELECT, .fd = end - 1,
		      .args = { events,
				timeout ? timeout->tv_sec * 1000 + timeout->tv_usec / 1000 : -1 });
	FOR_EACH(each, sets)
		if (each->set && !(events & each->event))
			FD_ZERO(each->set);
	return events < 0 ? -1 : __builtin_popcountll(events);
}

WRAPPED(int, epoll_create1, int flags)
{
	return is_intercepted() ? (int)CALL(.op = OP_EPOLL_CREATE, .fd = -1) :
				  real_epoll_create1(flags);
}

WRAPPED(int, epoll_ctl, int epoll, int op, int fd, struct epoll_event *event)
{
	if (!is_tracked(epoll))
		return real_epoll_ctl(epoll, op, fd, event);
	return (int)CALL(.op = OP_EPOLL_CTL, .fd = epoll,
			 .args = { op, fd, event ? event->events : 0 });
}

WRAPPED(int, epoll_wait, int epoll, struct epoll_event *events, int most, int ms)
{
	__s64 ready;

	if (!is_tracked(epoll))
		return real_epoll_wait(epoll, events, most, ms);
	ready = CALL(.op = OP_EPOLL_WAIT, .fd = epoll, .args = { 0, ms });
	if (ready > 0)
		events->events = ready;
	return (int)MIN(ready, 1);
}

WRAPPED(void *, mmap, void *hint, size_t size, int protection, int flags, int fd, off_t offset)
{
	if (flags & MAP_ANONYMOUS ? !is_intercepted() : !is_tracked(fd))
		return real_mmap(hint, size, protection, flags, fd, offset);
	return as_pointer(
		CALL(.op = OP_MMAP, .fd = fd, .args = { size, protection, flags, offset }));
}

WRAPPED(int, munmap, void *address, size_t size)
{
	if (!is_intercepted() || !region_at(address))
		return real_munmap(address, size);
	return (int)CALL(.op = OP_MUNMAP, .fd = -1, .args = { size }, .data = address);
}

WRAPPED(int, mprotect, void *address, size_t size, int protection)
{
	if (!is_intercepted() || !region_at(address))
		return real_mprotect(address, size, protection);
	return (int)CALL(.op = OP_MPROTECT, .fd = -1, .args = { size, protection },
			 .data = address);
}

WRAPPED(off_t, lseek, int fd, off_t offset, int whence)
{
	return is_tracked(fd) ? CALL(.op = OP_SEEK, .fd = fd, .args = { offset, whence }) :
				real_lseek(fd, offset, whence);
}

WRAPPED(int, fstatfs, int fd, struct statfs *system)
{
	if (!is_tracked(fd))
		return real_fstatfs(fd, system);
	*system = (struct statfs){ .f_type = CALL(.op = OP_FILESYSTEM, .fd = fd) };
	return 0;
}

WRAPPED(int, nanosleep, const struct timespec *time, struct timespec *left)
{
	if (!is_intercepted())
		return real_nanosleep(time, left);
	return (int)CALL(.op = OP_SLEEP, .fd = -1,
			 .args = { 0, time->tv_sec * 1000 + time->tv_nsec / 1000000 + 1 });
}

WRAPPED(uint64_t, now_ns, void)
{
	return is_intercepted() ? (uint64_t)CALL(.op = OP_CLOCK, .fd = -1) : real_now_ns();
}

WRAPPED(long, syscall, long number, ...)
{
	long args[6];
	va_list rest;

	if (is_intercepted() && number == SYS_capset)
		return (long)CALL(.op = OP_DROP_PRIVILEGES, .fd = -1);
	va_start(rest, number);
	FOR_EACH(arg, args)
		*arg = va_arg(rest, long);
	va_end(rest);
	return real_syscall(number, args[0], args[1], args[2], args[3], args[4], args[5]);
}
