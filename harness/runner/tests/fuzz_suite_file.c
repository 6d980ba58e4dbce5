// SPDX-License-Identifier: GPL-2.0-only
/* The ELF file of a suite, which may be damaged or of another version. */
#include <link.h>

#include "harness/base/tests/fuzz.h"
#include "harness/runner/suites.h"

#define NAMES "\0" SUITE_SECTION "\0" CONTRACT_SECTION
#define SECTION(name, member)                                                  \
	{                                                                      \
		.sh_name = (name), .sh_offset = offsetof(struct file, member), \
		.sh_size = sizeof(file.member)                                 \
	}

struct file {
	ElfW(Ehdr) header;
	ElfW(Shdr) sections[3];
	char names[sizeof(NAMES)];
	struct suite_info suite;
	struct contract_info contract;
};

void fuzz_samples(void (*add)(const void *data, size_t size))
{
	static const struct file file = {
		.header = { .e_ident = ELFMAG,
			    .e_shoff = offsetof(struct file, sections),
			    .e_shentsize = sizeof(file.sections[0]),
			    .e_shnum = ARRAY_SIZE(file.sections) },
		.sections = { SECTION(0, names), SECTION(1, suite),
			      SECTION(1 + sizeof(SUITE_SECTION), contract) },
		.names = NAMES,
		.suite.name = "parm",
		.contract.name = "one",
	};
	struct text problem = { 0 };
	struct suite suite;

	PROPERTY(suite_read(&suite, fuzz_file(&file, sizeof(file)), &problem));
	suite_free(&suite);
	add(&file, sizeof(file));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct text problem = { 0 };
	struct suite suite;

	PROPERTY(suite_read(&suite, fuzz_file(data, size), &problem) == !problem.length);
	for (size_t i = 0; i < suite.contract_count; i++)
		PROPERTY(strlen(suite.contracts[i].name) < sizeof(suite.contracts->name) &&
			 level_name(suite.contracts[i].level));
	suite_free(&suite);
	text_free(&problem);
	return 0;
}
