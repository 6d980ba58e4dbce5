/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a suite says about itself and its contracts, and the variants that follow for a device.
 *
 * These records hold no pointers and lie in ELF sections of their own. The runner reads them
 * from a suite's file, so listing and planning start no process.
 */
#ifndef HARNESS_BASE_CATALOGUE_H
#define HARNESS_BASE_CATALOGUE_H

#include "harness/base/device.h"

/* In a file that holds several suites, a dot and the name of the suite follow. */
#define SUITE_SECTION "conform_suite"
#define CONTRACT_SECTION "conform_contracts"

enum each {
	/* Each buffer type of the node that is in @types. */
	EACH_TYPE = BIT(0),
	/* Each input, or each output. It is selected before the test starts. */
	EACH_PORT = BIT(1),
	EACH_PAD = BIT(2),
};

struct suite_info {
	char name[48];
	/* The enum node_kind bits that it applies to. */
	__u32 nodes;
	/* If not 0, only nodes with one of these V4L2_CAP_* bits. */
	__u32 caps;
	/* If not 0, only nodes with one of these TYPE()s. */
	__u32 types;
	/* The enum each bits by which a node is split into variants. */
	__u32 each;
	/*
	 * Its tests may unbind the driver. They run last and alone. After each, the runner binds
	 * the driver if need be, finds the nodes again and restores them.
	 */
	bool disruptive;
	/* Only "certify" plans its tests, and they are not among the contracts that "list" shows. */
	bool needs_profile;
};

enum level {
	REQUIRED,
	RECOMMENDED,
};

/* Its size is a multiple of any alignment that a compiler gives it, so a section is an array. */
struct contract_info {
	char name[64];
	/* A page of the documentation, without folder or extension, and perhaps with an #anchor. */
	char page[88];
	char sentence[352];
	__u32 level;
	/* Its place in the source file. */
	__u32 order;
};

struct variant {
	/* "capture-mplane-input2", "pad0", or "" when the suite takes the node whole. */
	char name[48];
	/* Without EACH_TYPE, the node's first buffer type in @types. 0 if it has none. */
	__u32 type;
	/* The input or output to select, or -1 to leave it. */
	int port;
	bool port_is_output;
	__u32 pad;
};

/* The variants of @suite on @device: none if it does not apply. Free the result. */
struct variant *suite_variants(const struct suite_info *suite, const struct device *device,
			       size_t *count);

/* "required" or "recommended" */
const char *level_name(enum level level);

/* The address of a contract's page, as a tmpf() string. */
const char *spec_url(const char *page);

#endif
