// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/suites.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/runner/status.h"

/* Far above any real section, so that a damaged file cannot ask for all memory. */
#define MAX_PART_SIZE (4 << 20)

#define TERMINATE(array) ((array)[sizeof(array) - 1] = '\0')

typedef ElfW(Ehdr) elf_header;
typedef ElfW(Shdr) elf_section;

/* The bytes with a NUL after them, or NULL if the file does not have them. */
static void *read_part(int fd, uint64_t offset, uint64_t size)
{
	void *part;

	if (size > MAX_PART_SIZE)
		return NULL;
	part = zalloc(size + 1, 1);
	if (pread(fd, part, size, (off_t)offset) == (ssize_t)size)
		return part;
	free(part);
	return NULL;
}

/* A file that holds several suites is the one whose name it has. */
static bool is_section(const char *name, const char *kind, const char *file)
{
	size_t length = strlen(kind);

	return !strncmp(name, kind, length) &&
	       (!name[length] || (name[length] == '.' && !strcmp(name + length + 1, file)));
}

static void read_section(struct suite *suite, int fd, const elf_section *section, const char *name,
			 const char *file)
{
	size_t size = section->sh_size;

	if (is_section(name, SUITE_SECTION, file) && size == sizeof(suite->info)) {
		if (pread(fd, &suite->info, size, (off_t)section->sh_offset) != (ssize_t)size)
			suite->info.name[0] = '\0';
	} else if (is_section(name, CONTRACT_SECTION, file) && !suite->contracts &&
		   size % sizeof(*suite->contracts) == 0) {
		suite->contracts = read_part(fd, section->sh_offset, size);
		suite->contract_count = suite->contracts ? size / sizeof(*suite->contracts) : 0;
	}
}

static void read_sections(struct suite *suite, int fd, const char *file)
{
	const elf_section *strings;
	elf_section *sections;
	elf_header header;
	char *names;

	if (pread(fd, &header, sizeof(header), 0) != sizeof(header) ||
	    memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 ||
	    header.e_shentsize != sizeof(*sections) || header.e_shstrndx >= header.e_shnum)
		return;
	sections = read_part(fd, header.e_shoff, header.e_shnum * sizeof(*sections));
	if (!sections)
		return;
	strings = &sections[header.e_shstrndx];
	names = read_part(fd, strings->sh_offset, strings->sh_size);
	for (size_t i = 0; names && i < header.e_shnum; i++)
		if (sections[i].sh_name < strings->sh_size)
			read_section(suite, fd, &sections[i], names + sections[i].sh_name, file);
	free(names);
	free(sections);
}

static int by_order(const void *a, const void *b)
{
	const struct contract_info *left = a, *right = b;

	return (left->order > right->order) - (left->order < right->order);
}

bool suite_read(struct suite *suite, const char *path, struct text *problem)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	*suite = (struct suite){ 0 };
	if (fd < 0)
		return refuse(problem, "cannot read the suite %s: %s. Install v4l2-conform again.",
			      printable(path), strerror(errno));
	read_sections(suite, fd, basename(path));
	close(fd);
	if (!suite->info.name[0] || !suite->contract_count) {
		suite_free(suite);
		return refuse(
			problem,
			"%s is not a suite of this version. Remove it, or install v4l2-conform again.",
			printable(path));
	}

	suite->path = copy_string(path);
	TERMINATE(suite->info.name);
	for (size_t i = 0; i < suite->contract_count; i++) {
		TERMINATE(suite->contracts[i].name);
		TERMINATE(suite->contracts[i].page);
		TERMINATE(suite->contracts[i].sentence);
	}
	qsort(suite->contracts, suite->contract_count, sizeof(*suite->contracts), by_order);
	return true;
}

void suite_free(struct suite *suite)
{
	free(suite->path);
	free(suite->contracts);
	*suite = (struct suite){ 0 };
}

/* This program is PREFIX/bin/v4l2-conform, wherever PREFIX has been moved. */
static bool find_prefix(char prefix[PATH_MAX], struct text *problem)
{
	ssize_t length = readlink("/proc/self/exe", prefix, PATH_MAX - 1);

	if (length < 0)
		return refuse(problem, "cannot read /proc/self/exe: %s. Mount /proc.",
			      strerror(errno));
	prefix[length] = '\0';
	for (int i = 0; i < 2; i++) {
		char *slash = strrchr(prefix, '/');

		if (slash)
			*slash = '\0';
	}
	return true;
}

/* A suite's name is a C identifier. That leaves out what editors and package tools drop. */
static int is_suite_name(const struct dirent *entry)
{
	return !strpbrk(entry->d_name, ".~");
}

bool suites_load(struct suite_list *list, struct text *problem)
{
	struct dirent **entries = NULL;
	char prefix[PATH_MAX];
	bool ok = true;
	int count;

	if (!find_prefix(prefix, problem))
		return false;
	count = scandir(tmpf("%s/" SUITE_DIR, prefix), &entries, is_suite_name, alphasort);
	if (count <= 0)
		ok = refuse(problem,
			    "there are no suites in %s/" SUITE_DIR
			    ". Copy the whole installed tree, not this program alone.",
			    printable(prefix));
	for (int i = 0; i < count; i++) {
		ok = ok &&
		     suite_read(APPEND(list->items, list->count),
				tmpf("%s/" SUITE_DIR "/%s", prefix, entries[i]->d_name), problem);
		free(entries[i]);
	}
	free(entries);
	return ok;
}

void suites_free(struct suite_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		suite_free(&list->items[i]);
	free(list->items);
	*list = (struct suite_list){ 0 };
}
