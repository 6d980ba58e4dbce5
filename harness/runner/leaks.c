// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/leaks.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/sysfs.h"

#define KMEMLEAK "/sys/kernel/debug/kmemleak"
/* MSECS_MIN_AGE of mm/kmemleak.c, and a little more. */
#define MIN_AGE_NS 5100000000ULL
/* Some 30,000 objects. */
#define MAX_LISTING (32 << 20)

#define OBJECT "unreferenced object "

struct test_process {
	pid_t pid;
	const struct test *test;
};

static bool send_order(const char *order)
{
	int fd = open(KMEMLEAK, O_WRONLY | O_CLOEXEC);
	bool ok = fd >= 0 && write(fd, order, strlen(order)) > 0;
	int err = errno;

	if (fd >= 0)
		close(fd);
	errno = err;
	return ok;
}

static void read_listing(struct text *listing)
{
	int fd = open(KMEMLEAK, O_RDONLY | O_CLOEXEC);
	char chunk[4096];
	ssize_t size;

	if (fd < 0)
		return;
	while (listing->length < MAX_LISTING && (size = read(fd, chunk, sizeof(chunk))) > 0)
		text_add(listing, "%.*s", (int)size, chunk);
	close(fd);
}

void leaks_watch(struct leaks *leaks)
{
	/* An order that means nothing is refused with EPERM if kmemleak is off. */
	leaks->watching = !send_order("?") && errno == EINVAL;
	if (leaks->watching)
		read_listing(&leaks->old);
}

void leaks_note(struct leaks *leaks, pid_t pid, const struct test *test)
{
	if (leaks->watching && pid)
		*APPEND(leaks->processes, leaks->process_count) =
			(struct test_process){ pid, test };
}

/* The latest, since numbers are used again. */
static const struct test *test_of(const struct leaks *leaks, pid_t pid)
{
	for (size_t i = leaks->process_count; i--;)
		if (leaks->processes[i].pid == pid)
			return leaks->processes[i].test;
	return NULL;
}

/* A frame in a module is shown as "vivid_probe+0x1c/0x90 [vivid]". */
static bool is_ours(const struct leak *leak, const char *modules)
{
	FOR_EACH_TEXT_LINE(frame, text_get(&leak->stack)) {
		const char *module = strrchr(frame, '[');

		if (strstr(frame, "v4l2_") || strstr(frame, "vb2_") ||
		    (module && (strstr(modules, module) || !strcmp(module, "[mc]"))))
			return true;
	}
	return leak->test;
}

static struct leak *leak_of(const struct leaks *leaks, const struct culprit *culprit)
{
	for (size_t i = 0; i < leaks->count; i++)
		if (!memcmp(&leaks->items[i].culprit, culprit, sizeof(*culprit)))
			return &leaks->items[i];
	return NULL;
}

static void add_object(struct leaks *leaks, struct leak *object, const char *modules)
{
	struct leak *leak;

	object->culprit = culprit_of_leak(text_get(&object->stack));
	leak = leak_of(leaks, &object->culprit);
	if (!object->objects || !is_ours(object, modules)) {
		text_free(&object->stack);
	} else if (!leak) {
		*APPEND(leaks->items, leaks->count) = *object;
	} else {
		leak->objects++;
		leak->bytes += object->bytes;
		leak->test = leak->test ?: object->test;
		text_free(&object->stack);
	}
	*object = (struct leak){ 0 };
}

static const char *after(const char *line, const char *mark)
{
	const char *found = strstr(line, mark);

	return found ? found + strlen(mark) : "";
}

/* `comm "parm", pid 97, jiffies 4294893000` */
static void read_process(const struct leaks *leaks, const char *line, struct leak *object)
{
	const char *command = after(line, "\"");

	clean_copy(object->command, sizeof(object->command), command, strcspn(command, "\""));
	object->test = test_of(leaks, (pid_t)strtol(after(line, "\", pid "), NULL, 10));
}

void leaks_parse(struct leaks *leaks, const char *listing, const char *modules)
{
	struct leak object = { 0 };
	bool in_stack = false;

	FOR_EACH_TEXT_LINE(whole, listing) {
		const char *line = whole + strspn(whole, " ");

		if (!strncmp(whole, OBJECT, strlen(OBJECT))) {
			/* Before the object is added, which takes tmpf() strings of its own. */
			struct leak next = { .objects = !strstr(text_get(&leaks->old), line),
					     .bytes = strtoull(after(line, "(size "), NULL, 10) };

			add_object(leaks, &object, modules);
			object = next;
			in_stack = false;
		} else if (in_stack) {
			/* Older kernels put the address first. */
			line = *line == '[' ? after(line, "] ") : line;
			if (strncmp(line, "kmemleak_", strlen("kmemleak_")) != 0)
				text_add(&object.stack, "%s\n", tmp_clean(line, strlen(line)));
		} else if (!strncmp(line, "comm \"", strlen("comm \""))) {
			read_process(leaks, line, &object);
		} else {
			in_stack = !strncmp(line, "backtrace", strlen("backtrace"));
		}
	}
	add_object(leaks, &object, modules);
}

static void forget_items(struct leaks *leaks)
{
	while (leaks->count)
		text_free(&leaks->items[--leaks->count].stack);
	free(leaks->items);
	leaks->items = NULL;
}

static void scan(struct leaks *leaks, const char *modules)
{
	struct text listing = { 0 };

	forget_items(leaks);
	send_order("scan");
	read_listing(&listing);
	if (listing.length >= MAX_LISTING)
		fprintf(stderr, "v4l2-conform: kmemleak lists over %d MiB; later leaks go unseen\n",
			MAX_LISTING >> 20);
	leaks_parse(leaks, text_get(&listing), modules);
	text_free(&listing);
}

void leaks_search(struct leaks *leaks, const struct device_list *devices)
{
	uint64_t ripe = now_ns() + MIN_AGE_NS;
	struct text modules = { 0 };

	if (!leaks->watching)
		return;
	/* An object is listed only once two scans have found it unchanged. */
	if (!send_order("scan")) {
		fprintf(stderr, "v4l2-conform: kmemleak has stopped, so leaks go unseen: %s\n",
			strerror(errno));
		return;
	}
	for (size_t i = 0; i < devices->count; i++)
		text_add(&modules, "[%s]",
			 sysfs_link(devices->items[i].number, "device/driver/module"));
	while (now_ns() < ripe)
		usleep(100000);
	scan(leaks, text_get(&modules));
	/* A pointer that was on the move may have been missed, but hardly twice. */
	if (leaks->count)
		scan(leaks, text_get(&modules));
	text_free(&modules);
}

const char *leak_headline(const struct leak *leak)
{
	struct name name;

	if (leak->test)
		test_name(leak->test, &name);
	return tmpf("kmemleak: %llu bytes in %zu object%s can no longer be freed; %s %s",
		    leak->bytes, leak->objects, leak->objects == 1 ? "" : "s",
		    leak->test ? "first allocated in" : "allocated by the process",
		    leak->test ? name.text : leak->command);
}

void leaks_free(struct leaks *leaks)
{
	forget_items(leaks);
	text_free(&leaks->old);
	free(leaks->processes);
}
