// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/suites.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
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

/* The table of a file's sections. The suites are links to one file, so they share it. */
struct table {
	struct stat file;
	elf_section *sections;
	char *names;
	struct part {
		const elf_section *section;
		bool has_contracts;
		/* "" in a file that holds only one. */
		const char *suite;
	} * parts;
	size_t part_count;
};

static void table_free(struct table *table)
{
	free(table->sections);
	free(table->names);
	free(table->parts);
	table->sections = NULL;
	table->names = NULL;
	table->parts = NULL;
	table->part_count = 0;
}

static void add_part(struct table *table, const elf_section *section, bool has_contracts)
{
	const char *kind = has_contracts ? CONTRACT_SECTION : SUITE_SECTION;
	const char *name = table->names + section->sh_name;

	if (strncmp(name, kind, strlen(kind)) != 0)
		return;
	name += strlen(kind);
	if (!*name || *name++ == '.')
		*APPEND(table->parts, table->part_count) =
			(struct part){ section, has_contracts, name };
}

static void table_read(struct table *table, int fd)
{
	const elf_section *strings;
	elf_header header;
	struct stat file;

	if (fstat(fd, &file))
		file = (struct stat){ 0 };
	if (file.st_ino && file.st_ino == table->file.st_ino && file.st_dev == table->file.st_dev)
		return;
	table_free(table);
	table->file = file;
	if (pread(fd, &header, sizeof(header), 0) != sizeof(header) ||
	    memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 ||
	    header.e_shentsize != sizeof(elf_section) || header.e_shstrndx >= header.e_shnum)
		return;
	table->sections = read_part(fd, header.e_shoff, header.e_shnum * sizeof(elf_section));
	if (!table->sections)
		return;
	strings = &table->sections[header.e_shstrndx];
	table->names = read_part(fd, strings->sh_offset, strings->sh_size);
	for (size_t i = 0; table->names && i < header.e_shnum; i++) {
		if (table->sections[i].sh_name < strings->sh_size) {
			add_part(table, &table->sections[i], false);
			add_part(table, &table->sections[i], true);
		}
	}
}

static void read_section(struct suite *suite, int fd, const struct part *part)
{
	const elf_section *section = part->section;
	size_t size = section->sh_size;

	if (!part->has_contracts && size == sizeof(suite->info)) {
		if (pread(fd, &suite->info, size, (off_t)section->sh_offset) != (ssize_t)size)
			suite->info.name[0] = '\0';
	} else if (part->has_contracts && !suite->contracts &&
		   size % sizeof(*suite->contracts) == 0) {
		suite->contracts = read_part(fd, section->sh_offset, size);
		suite->contract_count = suite->contracts ? size / sizeof(*suite->contracts) : 0;
	}
}

/* A file that holds several suites is the one whose @name it has. */
static void read_sections(struct suite *suite, int fd, const char *name, struct table *table)
{
	table_read(table, fd);
	for (size_t i = 0; i < table->part_count; i++) {
		const char *owner = table->parts[i].suite;

		if (!*owner || (*owner == *name && !strcmp(owner, name)))
			read_section(suite, fd, &table->parts[i]);
	}
}

static int by_order(const void *a, const void *b)
{
	const struct contract_info *left = a, *right = b;

	return (left->order > right->order) - (left->order < right->order);
}

static bool read_suite(struct suite *suite, const char *path, struct table *table,
		       struct text *problem)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	*suite = (struct suite){ 0 };
	if (fd < 0)
		return refuse(problem, "cannot read the suite %s: %s. Install v4l2-conform again.",
			      printable(path), strerror(errno));
	read_sections(suite, fd, basename(path), table);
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

bool suite_read(struct suite *suite, const char *path, struct text *problem)
{
	struct table table = { 0 };
	bool ok = read_suite(suite, path, &table, problem);

	table_free(&table);
	return ok;
}

void suite_free(struct suite *suite)
{
	free(suite->path);
	free(suite->contracts);
	*suite = (struct suite){ 0 };
}

bool find_prefix(char prefix[PATH_MAX], struct text *problem)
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
	struct table table = { 0 };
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
		ok = ok && read_suite(APPEND(list->items, list->count),
				      tmpf("%s/" SUITE_DIR "/%s", prefix, entries[i]->d_name),
				      &table, problem);
		free(entries[i]);
	}
	free(entries);
	table_free(&table);
	return ok;
}

void suites_free(struct suite_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		suite_free(&list->items[i]);
	free(list->items);
	*list = (struct suite_list){ 0 };
}
