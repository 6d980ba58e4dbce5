// SPDX-License-Identifier: GPL-2.0-only
/* Each call of the script as statements. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <unistd.h>

#include "harness/reproduce/program/writer.h"

#define TABLE(name, style, ...)                                           \
	static const struct uapi_symbol name##_items[] = { __VA_ARGS__ }; \
	static const struct uapi_symbols name = { style, name##_items, ARRAY_SIZE(name##_items) }

TABLE(open_flags, SYMBOLS_FLAGS, CONSTANT(O_RDWR), CONSTANT(O_WRONLY), CONSTANT(O_NONBLOCK));
TABLE(fcntls, SYMBOLS_ENUM, CONSTANT(F_GETFL), CONSTANT(F_GETFD), CONSTANT(F_SETFL));
TABLE(protections, SYMBOLS_FLAGS, CONSTANT(PROT_READ), CONSTANT(PROT_WRITE));
TABLE(map_flags, SYMBOLS_FLAGS, CONSTANT(MAP_SHARED), CONSTANT(MAP_PRIVATE),
      CONSTANT(MAP_ANONYMOUS), CONSTANT(MAP_POPULATE));
TABLE(whences, SYMBOLS_ENUM, CONSTANT(SEEK_SET), CONSTANT(SEEK_CUR), CONSTANT(SEEK_END));
TABLE(epoll_ops, SYMBOLS_ENUM, CONSTANT(EPOLL_CTL_ADD), CONSTANT(EPOLL_CTL_MOD),
      CONSTANT(EPOLL_CTL_DEL));
TABLE(epoll_flags, SYMBOLS_FLAGS, CONSTANT(EPOLLIN), CONSTANT(EPOLLOUT), CONSTANT(EPOLLPRI),
      CONSTANT(EPOLLRDNORM), CONSTANT(EPOLLWRNORM), CONSTANT(EPOLLET));

static const char *in_region(int region, __u64 offset)
{
	const char *name = made_by(&tape->events[region]);

	return offset ? tmpf("%s + %llu", name, (unsigned long long)offset) : name;
}

static const char *command_of(const struct event *event)
{
	note_ioctl(event);
	return event_ioctl(event) ? event_ioctl(event)->name :
				    tmpf("%#llx", (unsigned long long)event->args[0]);
}

static const char *saved_offset(const struct spot *spot)
{
	return slot("__u32", "offset", spot->places[RECORDED]);
}

static const char *map_call(const struct event *event, const char *fd)
{
	const __s64 *args = event->args;

	return tmpf("mmap(NULL, %lld, %s, %s, %s, %s)", args[0], constant(&protections, args[1]),
		    constant(&map_flags, args[2]), fd,
		    event->offset_from.size ? saved_offset(&event->offset_from) :
					      tmpf("%#llx", args[3]));
}

/* @data is the expression for its first block. */
static const char *call_of(const struct event *event, const char *data)
{
	const char *fd = descriptor(event, event->fd);
	const __s64 *args = event->args;

	switch (event->op) {
	case OP_OPEN:
		return tmpf("open(%s, %s%s)", path_of(event),
			    args[0] & O_ACCMODE ? "" : "O_RDONLY | ",
			    constant(&open_flags, args[0] & (O_ACCMODE | O_NONBLOCK)));
	case OP_CLOSE:
		return tmpf("close(%s)", fd);
	case OP_DUP:
		return tmpf("dup(%s)", fd);
	case OP_FCNTL:
		return tmpf("fcntl(%s, %s, %lld)", fd, constant(&fcntls, args[0]), args[1]);
	case OP_IOCTL:
		return tmpf("ioctl(%s, %s, %s)", fd, command_of(event), data);
	case OP_READ:
	case OP_WRITE:
		return tmpf("%s(%s, %s, %lld)", event->op == OP_READ ? "read" : "write", fd, data,
			    args[0]);
	case OP_POLL:
	case OP_SELECT:
		return tmpf("%s_one(%s, %s, %lld)", event->op == OP_POLL ? "poll" : "select", fd,
			    constant(&poll_symbols, args[0]), args[1]);
	case OP_EPOLL_WAIT:
		return tmpf("epoll_one(%s, %lld)", fd, args[1]);
	case OP_EPOLL_CREATE:
		return "epoll_create1(0)";
	case OP_EPOLL_CTL:
		return tmpf("epoll_ctl(%s, %s, %s, &(struct epoll_event){ .events = %s })", fd,
			    constant(&epoll_ops, args[0]), descriptor(event, (int)args[1]),
			    constant(&epoll_flags, args[2]));
	case OP_MMAP:
		return map_call(event, fd);
	case OP_MUNMAP:
		return tmpf("munmap(%s, %lld)", in_region(event->region, args[2]), args[0]);
	case OP_MPROTECT:
		return tmpf("mprotect(%s, %lld, %s)", in_region(event->region, args[2]), args[0],
			    constant(&protections, args[1]));
	case OP_SEEK:
		return tmpf("lseek(%s, %lld, %s)", fd, args[0], constant(&whences, args[1]));
	case OP_SLEEP:
		return tmpf("usleep(%lld * 1000)", args[1]);
	case OP_DROP_PRIVILEGES:
		return "drop_capabilities()";
	case OP_AWAIT:
		return tmpf("returns_within(&%s, %d)", made_by(&tape->events[args[0]]),
			    await_ms(event));
	default:
		return tmpf("interrupt(&%s, %s)", made_by(&tape->events[args[0]]),
			    args[1] ? "SA_RESTART" : "0");
	}
}

static bool has_fact_on(const struct event *event, int block)
{
	FOR_EACH_FACT(fact)
		if (fact->spot.event == event_number(event) && fact->spot.block == block &&
		    fact->role != ROLE_NONE)
			return true;
	return false;
}

static void write_call(struct text *text, const struct event *event, const char *call)
{
	bool makes = is_needed_later(event) && event->op != OP_IOCTL;
	bool is_quiet = event->op == OP_SLEEP || event->op == OP_AWAIT || event->op == OP_SIGNAL;

	if (makes)
		text_add(text, "%s = %s", made_by(event), event->op == OP_MMAP ? "(__u8 *)" : "");
	else if (has_fact_on(event, SPOT_RESULT))
		text_add(text, "%s = ",
			 variable("long", event->op == OP_AWAIT ? "returned" : "result", 0));
	if (is_quiet)
		text_add(text, "%s;\n", call);
	else if (must_succeed(event))
		text_add(text, "MUST(%s);\n", call);
	else if (has_fact_on(event, SPOT_ERRNO) || !event->recorded.returned)
		text_add(text, "TRY(%s);\n", call);
	else
		text_add(text, "TRY(%s); /* gave %s */\n", call, errno_name(event->recorded.err));
}

static void write_thread(struct text *text, const struct event *event, const char *call)
{
	text_add(text, "start(&%s, thread_call%d);\n", made_by(event), event_number(event));
	text_add(thread_functions(), "static long thread_call%d(void)\n{\n\treturn %s;\n}\n\n",
		 event_number(event), call);
}

static bool is_requeued(const struct event *dequeue)
{
	for (const struct event *each = dequeue + 1; each < tape->events + tape->event_count;
	     each++)
		if (each->kept && is_output_call(each) == is_output_call(dequeue) &&
		    (is_ioctl(each, VIDIOC_QBUF) ||
		     (is_ioctl(each, VIDIOC_DQBUF) && !each->recorded.err)))
			return each->requeues;
	return false;
}

/* What later calls take from this one's answer. */
static void write_takings(struct text *text, const struct event *event)
{
	__u32 saved = 0;

	if (event->op == OP_IOCTL && is_needed_later(event))
		text_add(text, "%s = %s%s;\n", made_by(event), block_variable(event, 0),
			 is_ioctl(event, MEDIA_IOC_REQUEST_ALLOC) ? "" : ".fd");
	if (is_ioctl(event, VIDIOC_DQBUF) && !event->recorded.err && is_requeued(event))
		text_add(text, "%s = buf.index;\n",
			 variable("__u32", is_output_call(event) ? "sent" : "captured", 0));
	if (!is_ioctl(event, VIDIOC_QUERYBUF))
		return;
	FOR_EACH_EVENT(map) {
		const struct spot *spot = &map->offset_from;
		struct leaf leaf;

		if (!map->kept || !spot->size || spot->event != event_number(event) ||
		    spot->places[RECORDED] == saved)
			continue;
		leaf = leaf_of(spot);
		saved = spot->places[RECORDED];
		text_add(text, "%s = %s;\n", saved_offset(spot),
			 field_of(block_variable(event, spot->block), &leaf));
	}
}

void write_stores(struct text *text, int after, int until)
{
	FOR_EACH_STORE(store)
		if (store->event > after && store->event <= until && store_is_kept(store))
			write_bytes(text, in_region(store->region, store->offset),
				    tape_at(store->place), store->size);
}

void write_step(struct text *text, const struct event *event, const struct report *report)
{
	const char *data =
		event->block_count && event->op != OP_OPEN ? write_blocks(text, event) : "NULL";
	char *call = copy_string(call_of(event, data));

	if (event->set_nonblocking)
		text_add(text, "MUST(fcntl(%s, F_SETFL, %s));\n", descriptor(event, event->fd),
			 event->set_nonblocking > 0 ? "O_NONBLOCK" : "0");
	if (report->symptom == SYMPTOM_HANG && !event->recorded.returned && !event->threaded)
		text_add(text, "expect_return_within(%u);\n", report->hang_seconds);
	if (event->threaded)
		write_thread(text, event, call);
	else
		write_call(text, event, call);
	write_checks(text, event);
	if (is_needed_later(event) && !must_succeed(event))
		text_add(text, "if (err)\n\tgive_up(\"%s\");\n", event_name(event));
	write_takings(text, event);
	free(call);
}
