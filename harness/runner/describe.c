// SPDX-License-Identifier: GPL-2.0-only
/* "list" and "explain": what the suites say about their contracts. */
#include <stdlib.h>
#include <string.h>

#include "harness/runner/commands.h"
#include "harness/runner/peer.h"
#include "harness/runner/quote.h"

typedef void put_contract(const char *name, const struct suite *suite,
			  const struct contract_info *contract);

static void put_row(const char *name, const struct suite *suite UNUSED,
		    const struct contract_info *contract)
{
	printf("%-56s %-11s  %s\n", name, level_name(contract->level), contract->sentence);
}

static void put_object(const char *name, const struct suite *suite,
		       const struct contract_info *contract)
{
	fputs("{\"contract\":", stdout);
	put_json(stdout, name);
	put_json_member(stdout, "suite", suite->info.name);
	put_json_member(stdout, "level", level_name(contract->level));
	put_json_member(stdout, "page", contract->page);
	put_json_member(stdout, "url", spec_url(contract->page));
	put_json_member(stdout, "sentence", contract->sentence);
	puts("}");
}

static void put_scope(const struct suite_info *info)
{
	const char *before = "  nodes  ";

	for (__u32 kind = 1; kind <= NODE_MEDIA; kind <<= 1) {
		if (info->nodes & kind) {
			printf("%s%s", before, node_kind_name(kind));
			before = ", ";
		}
	}
	printf("%s%s%s\n", info->each & EACH_TYPE ? "; each buffer type" : "",
	       info->each & EACH_PORT ? "; each input or output" : "",
	       info->each & EACH_PAD ? "; each pad" : "");
}

static void put_explanation(const char *name, const struct suite *suite,
			    const struct contract_info *contract)
{
	printf("%s  (%s)\n  %s\n", name, level_name(contract->level), contract->sentence);
	puts(contract->level == REQUIRED ?
		     "  A driver that breaks this fails." :
		     "  A driver that breaks this gets a warning, and fails under --strict.");
	put_scope(&suite->info);
	printf("  spec   %s\n  run    v4l2-conform %s -t %s DEVICE\n", spec_url(contract->page),
	       suite->info.needs_profile ? "certify" : "run", name);
}

static size_t put_matches(const struct suite_list *suites, const char *glob, put_contract *put)
{
	struct pattern pattern;
	struct name name;
	size_t count = 0;

	pattern_init(&pattern, glob);
	FOR_EACH_CONTRACT(suite, contract, suites) {
		name_join(&name, "", suite->info.name, contract->name, "");
		/* Another tool's tests and a profile's are no contracts, and are shown only by name. */
		if (!pattern_matches(&pattern, &name) ||
		    ((is_peer(suite) || suite->info.needs_profile) &&
		     !strstr(glob, suite->info.name)))
			continue;
		if (count++ && put == put_explanation)
			putchar('\n');
		put(name.text, suite, contract);
	}
	pattern_free(&pattern);
	return count;
}

/* The suite.test within the name of a result, as a tmpf() string. */
static const char *contract_part(const char *text, bool has_device)
{
	struct name name;

	name_split(&name, text, has_device);
	if (name.test_end == name.suite_end)
		return text;
	return tmpf("%.*s", (int)(name.test_end - name.suite_start), name.text + name.suite_start);
}

static enum status describe(const char *glob, put_contract *put)
{
	struct suite_list suites = { 0 };
	struct text problem = { 0 };

	if (suites_load(&suites, &problem) && !put_matches(&suites, glob, put) &&
	    !put_matches(&suites, contract_part(glob, false), put) &&
	    !put_matches(&suites, contract_part(glob, true), put)) {
		refuse(&problem, "'%s' matches no test. See 'v4l2-conform list'.", printable(glob));
		suggest_names(&problem,
			      contract_part(glob, strcspn(glob, "-") < strcspn(glob, ".")),
			      &suites);
	}
	suites_free(&suites);
	return problem.length ? complain(&problem) : STATUS_OK;
}

static bool parse_list(int argc, char **argv, put_contract **put, struct text *problem)
{
	static const struct option options[] = { { "format", required_argument, NULL, 'f' },
						 { 0 } };
	int code;

	while ((code = getopt_long(argc, argv, ":", options, NULL)) != -1) {
		if (code != 'f')
			return refuse_option(code, argv, problem);
		if (!strcmp(optarg, "json"))
			*put = put_object;
		else if (strcmp(optarg, "human") != 0)
			return refuse(problem, "'list' has no format '%s'. Use human or json.",
				      printable(optarg));
	}
	return argc - optind <= 1 ||
	       refuse(problem, "'list' takes one pattern. Quote it, or the shell expands it.");
}

enum status command_list(int argc, char **argv)
{
	struct text problem = { 0 };
	put_contract *put = put_row;

	if (!parse_list(argc, argv, &put, &problem))
		return complain(&problem);
	return describe(optind < argc ? argv[optind] : "*", put);
}

enum status command_explain(int argc, char **argv)
{
	struct text problem = { 0 };

	if (argc == 2)
		return describe(argv[1], put_explanation);
	refuse(&problem, "'explain' takes the name of one test. See 'v4l2-conform list'.");
	return complain(&problem);
}
