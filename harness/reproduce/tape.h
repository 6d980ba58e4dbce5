/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The tape: everything that one test did to its devices, and what was then learnt about it.
 *
 * It is memory that "reproduce" shares with the suite's processes, so it outlasts a test that
 * hangs or is killed. It never leaves the machine, and holds offsets in the place of pointers.
 * docs/reproducers.md describes the four stages that work on it.
 */
#ifndef HARNESS_REPRODUCE_TAPE_H
#define HARNESS_REPRODUCE_TAPE_H

#include "harness/base/exchange.h"
#include "harness/contract/observer.h"

/* The path of the tape, for a suite that is to record or rehearse. */
#define TAPE_VARIABLE "V4L2_CONFORM_TAPE"
/* Starts a suite for the study, in which it touches no device. */
#define STUDY_OPTION "--study"

/* Only the pages in use take memory. */
#define TAPE_MIB 512
#define MAX_EVENTS 200000
#define MAX_STORES 20000
#define MAX_FACTS 128
#define MAX_ACCEPTED 4
#define NO_EVENT (-1)

enum op {
	OP_OPEN, /* flags; the path is its block */
	OP_CLOSE,
	OP_DUP,
	OP_FCNTL, /* command, value */
	OP_IOCTL, /* command */
	OP_READ,  /* size */
	OP_WRITE, /* size */
	/* These three take events and milliseconds, and give the events that are ready. */
	OP_POLL,
	OP_SELECT,
	OP_EPOLL_WAIT,
	OP_EPOLL_CREATE,
	OP_EPOLL_CTL, /* operation, descriptor, events */
	OP_MMAP,      /* length, protection, flags, offset */
	OP_MUNMAP,    /* length, 0, offset in its region */
	OP_MPROTECT,  /* length, protection, offset in its region */
	OP_SEEK,      /* offset, whence */
	OP_FILESYSTEM,
	OP_SLEEP, /* 0, milliseconds */
	OP_CLOCK,
	OP_DROP_PRIVILEGES,
	OP_AWAIT,  /* the thread's event, milliseconds or UNTIL_ASLEEP; gives whether it returned */
	OP_SIGNAL, /* the thread's event, whether with SA_RESTART */
	/* The rest are not calls. */
	OP_MEMORY, /* size, place on the tape, offset in its region: bytes that had changed */
	OP_ROUND,  /* the test called context(), as it does for each turn of a loop */
};

/* Each piece of memory that a call is given is kept three times. */
enum moment {
	BEFORE,
	RECORDED,
	REHEARSED,
};

struct block {
	__u32 place;
	__u32 size;
	/* The block that points to this one, and where. */
	__u32 parent;
	__u32 pointer;
	enum {
		ACCESS_NULL,
		ACCESS_NONE,
		ACCESS_READ,
		ACCESS_FULL
	} access;
	/* enum shape */
	int shape;
};

struct answer {
	__s64 result;
	int err;
	/* The descriptor that it made, or -1. */
	int new_fd;
	bool returned;
};

/* Bytes of an answer, or of a mapping just after a call. */
struct spot {
	int event;
	/* The index of a block, or one of these. */
	enum {
		SPOT_MEMORY = -3,
		SPOT_RESULT,
		SPOT_ERRNO
	} block;
	/* For SPOT_MEMORY, the event that made the mapping. */
	int region;
	__u32 offset;
	__u32 size;
	/* Where they are on the tape, by enum moment. */
	__u32 places[3];
};

struct event {
	enum op op;
	int fd;
	__s64 args[4];
	/* The mmap() that made the memory which it is about. */
	int region;
	__u32 blocks;
	__u32 block_count;
	struct answer recorded;
	struct answer rehearsed;
	/* When that came, in nanoseconds. */
	__s64 rehearsed_at;
	bool threaded;
	bool nonblocking;
	/* It came before the contract's own code. */
	bool prelude;
	/* The contract says that its finding does not depend on it. */
	bool aside;
	/* A subscription without which the test comes to the same finding. */
	bool optional;

	/* The rest is the script, which slice.c chooses. */
	bool kept;
	/* O_NONBLOCK is to be set (1) or cleared (-1) first. */
	int set_nonblocking;
	/* A QBUF whose index is that of the latest DQBUF in its direction. */
	bool requeues;
	/* For an mmap(), the answer that has its offset. The size is 0 if there is none. */
	struct spot offset_from;
};

/* What the test itself wrote to a mapping, at some time before @event. */
struct store {
	int event;
	int region;
	__u32 offset;
	__u32 size;
	__u32 place;
};

/* Something in the driver's answers that the failure rests on. */
struct fact {
	struct spot spot;
	enum {
		/* Another value takes the test where the tape cannot follow. */
		ROLE_PREMISE,
		/* Another value changes the words of the finding. */
		ROLE_QUOTED,
		/* Another value makes the finding go away. */
		ROLE_CULPRIT,
		/* It only gives its value to a later fact, or has been set aside. */
		ROLE_NONE,
	} role;
	/* When it holds. */
	enum {
		HOLDS_AS_RECORDED,
		HOLDS_IN_MASK,
		HOLDS_UNLESS_ACCEPTED,
		/* Bytes that are not all @accepted[0]. */
		HOLDS_UNLESS_FILLED,
		HOLDS_IF_EQUAL,
		HOLDS_IF_DIFFERENT,
	} holds;
	__u64 mask;
	/* The earlier fact that the last two compare with. */
	unsigned int other;
	/* Values with which the finding went away, and whether every other that was tried kept it. */
	__u64 accepted[MAX_ACCEPTED];
	unsigned int accepted_count;
	bool exact;
	/* What the contract calls it, if it cited it. Otherwise "". */
	char cited_as[64];
};

struct tape {
	/* sizeof(struct tape), as a guard against a suite from another build. */
	size_t layout;
	enum {
		TAPE_RECORD,
		TAPE_REHEARSE
	} mode;
	/* It holds a test that failed or has not ended, which no later one may replace. */
	bool taken;
	bool studied;
	struct request request;
	struct suite_info suite;
	struct contract_info contract;
	/* The first finding, at which the recording stops, and the format that it was made from. */
	char finding[LINE_MAX_SIZE];
	char site[LINE_MAX_SIZE];
	/* All 0 unless the finding is about the stream that the event @period_from started. */
	struct period_claim period;
	int period_from;
	/* Why no program can be made, or "". */
	char obstacle[LINE_MAX_SIZE];
	/* The step at which the latest rehearsal stopped: @event_count if it got to the end. */
	int rehearsed_to;
	unsigned int probes;

	int event_count;
	unsigned int store_count;
	unsigned int fact_count;
	__u32 used;
	struct fact facts[MAX_FACTS];
	struct store stores[MAX_STORES];
	struct event events[MAX_EVENTS];
};

extern struct tape *tape;

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declarators */
#define FOR_EACH_EVENT(each) \
	for (struct event *each = tape->events; each < tape->events + tape->event_count; each++)
#define FOR_EACH_FACT(each) \
	for (struct fact *each = tape->facts; each < tape->facts + tape->fact_count; each++)
#define FOR_EACH_STORE(each) \
	for (struct store *each = tape->stores; each < tape->stores + tape->store_count; each++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Each sets @tape and gives its descriptor, or -1 with errno set. */
int tape_create(void);
int tape_open(const char *path);
void tape_rewind(void);
/* Until the study, they are all the facts that there are. */
void tape_drop_citations(void);

/* Notes why no program can be made. The first reason stands. */
void tape_give_up(const char *fmt, ...) PRINTF(1, 2);

/* These give NULL or 0 once the tape is full, and give up. */
struct event *tape_append(enum op op);
__u32 tape_reserve(size_t size);

void *tape_at(__u32 place);
int event_number(const struct event *event);
struct block *event_block(const struct event *event, unsigned int index);
bool is_ioctl(const struct event *event, unsigned int cmd);
/* The room for all three copies of @size bytes. */
size_t block_room(size_t size);
__u32 block_place(const struct block *block, enum moment moment);
void *block_bytes(const struct block *block, enum moment moment);

/* The latest event before @event that made the descriptor, or that mapped the address; or NULL. */
struct event *origin_of(const struct event *event, int fd);
struct event *region_of(const struct event *event, __u64 address);
/* For a descriptor without an origin. That of a pipe or a file would be another one's in a program. */
int stand_in_for(int fd);

/* The event after which the answer of @event is known: for a thread's, the wait that saw it. */
const struct event *known_after(const struct event *event);

/* Not for SPOT_MEMORY. */
struct spot spot_in(const struct event *event, int block, __u32 offset, __u32 size);
/* Gives a SPOT_MEMORY its places, with @bytes as recorded. False if the tape is full. */
bool keep_memory(struct spot *spot, const void *bytes);
__u64 spot_value(const struct spot *spot, enum moment moment);
/* The fact about the same bytes, or NULL. */
struct fact *fact_at(const struct spot *spot);
bool fact_holds(const struct fact *fact, enum moment moment);

/* An unsigned number of 1, 2, 4 or 8 bytes, at any alignment. */
__u64 load_number(const void *at, size_t size);
void store_number(void *at, size_t size, __u64 value);

#endif
