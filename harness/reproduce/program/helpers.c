// SPDX-License-Identifier: GPL-2.0-only
/* Giving a program just the functions and headers that it uses. */
#include <ctype.h>
#include <string.h>

#include "harness/reproduce/program/writer.h"

struct piece {
	const char *word;
	const char *code;
};

static const struct piece helpers[] = {
#include "program_helpers.h"
};

/* Those without a word are always there. */
static const struct piece headers[] = {
	{ NULL, "errno.h" },
	{ NULL, "fcntl.h" },
	{ "POLL", "poll.h" },
	{ "pollfd", "poll.h" },
	{ "pthread_", "pthread.h" },
	{ NULL, "signal.h" },
	{ "va_list", "stdarg.h" },
	{ NULL, "stdbool.h" },
	{ NULL, "stdint.h" },
	{ NULL, "stdio.h" },
	{ NULL, "stdlib.h" },
	{ NULL, "string.h" },
	{ "epoll_", "sys/epoll.h" },
	{ NULL, "sys/ioctl.h" },
	{ "mmap(", "sys/mman.h" },
	{ "fd_set", "sys/select.h" },
	{ "SYS_", "sys/syscall.h" },
	{ "fork(", "sys/wait.h" },
	{ NULL, "time.h" },
	{ NULL, "unistd.h" },
	{ "_LINUX_CAP", "linux/capability.h" },
	{ "DMA_BUF_", "linux/dma-buf.h" },
	{ "DMA_HEAP_", "linux/dma-heap.h" },
	{ "MEDIA_", "linux/media.h" },
	{ "SUBDEV_", "linux/v4l2-subdev.h" },
	{ "MEDIA_BUS_", "linux/v4l2-subdev.h" },
	{ NULL, "linux/videodev2.h" },
};

/* As a word of the code: what a string or a comment says does not count. */
static bool uses(const char *code, const char *word)
{
	for (const char *at = code; *at;) {
		size_t length = 0;

		while (isalnum((unsigned char)at[length]) || at[length] == '_')
			length++;
		if (length == strlen(word) && !strncmp(at, word, length) && at > code &&
		    at[-1] != '.' && (at[length] == '(' || isupper((unsigned char)*word)))
			return true;
		if (*at == '"')
			for (length = 1; at[length] && at[length++] != '"';)
				length += at[length - 1] == '\\';
		else if (!strncmp(at, "/*", 2) && strstr(at, "*/"))
			length = strstr(at, "*/") - at;
		at += MAX(length, 1);
	}
	return false;
}

void write_helpers(struct text *text, const char *code)
{
	bool needed[ARRAY_SIZE(helpers)];

	for (size_t i = ARRAY_SIZE(helpers); i--;) {
		/* main() names its handler without calling it. */
		needed[i] = uses(code, helpers[i].word) || i + 1 == ARRAY_SIZE(helpers);
		for (size_t later = i + 1; later < ARRAY_SIZE(helpers); later++)
			needed[i] |= needed[later] && uses(helpers[later].code, helpers[i].word);
	}
	for (size_t i = 0; i < ARRAY_SIZE(helpers); i++)
		if (needed[i])
			text_add(text, "%s\n\n", helpers[i].code);
}

void write_includes(struct text *text, const char *code)
{
	const char *previous = "";

	FOR_EACH(header, headers) {
		if ((header->word && !strstr(code, header->word)) ||
		    !strcmp(previous, header->code))
			continue;
		text_add(text, "#include <%s>\n", header->code);
		previous = header->code;
	}
	text_add(text, "\n");
}
