// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs a suite on the kernel's kselftest harness: alone, or for the runner.
 *
 * The suite is a kselftest fixture, each device and variant a fixture variant, and each contract
 * a test. Variants are only known at run time, which takes the harness's private API. This is the
 * one file that uses it, and the only one of a binary that can include its header.
 */
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <sys/prctl.h>

#include <kselftest_harness.h>

#include "harness/contract/current.h"
#include "harness/state/snapshot.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker and the harness choose these names */
extern const struct contract *__start_conform_entries[], *__stop_conform_entries[];

struct test {
	struct __test_metadata kselftest;
	const struct contract *contract;
};

/* What a test's process leaves for the next one. */
struct memory {
	/* The request on which SUITE_NEEDS() failed, and its reason. */
	struct request lacking;
	char reason[LINE_MAX_SIZE];
};

static struct __fixture_metadata fixture;
static struct __test_metadata *running;
static struct memory *memory;

static void *map_shared(size_t size, int fd)
{
	void *map = mmap(NULL, size, PROT_READ | PROT_WRITE,
			 MAP_SHARED | (fd < 0 ? MAP_ANONYMOUS : 0), fd, 0);

	if (map == MAP_FAILED)
		ksft_exit_fail_msg("mmap: %s\n", strerror(errno));
	return map;
}

static int by_order(const void *a, const void *b)
{
	return (int)(*(const struct contract *const *)a)->info->order -
	       (int)(*(const struct contract *const *)b)->info->order;
}

static void register_tests(const struct suite_info *suite,
			   void (*enter)(struct __test_metadata *,
					 struct __fixture_variant_metadata *),
			   int timeout)
{
	const struct contract **contracts = __start_conform_entries;
	size_t count = 0;
	struct test *tests;

	while (contracts[0]->suite != suite)
		contracts++;
	while (contracts + count < __stop_conform_entries && contracts[count]->suite == suite)
		count++;
	tests = map_shared(count * sizeof(*tests), -1);
	qsort(contracts, count, sizeof(void *), by_order);
	fixture.name = suite->name;
	__register_fixture(&fixture);
	for (size_t i = 0; i < count; i++) {
		tests[i].contract = contracts[i];
		tests[i].kselftest = (struct __test_metadata){
			.name = contracts[i]->info->name,
			.fn = enter,
			.fixture = &fixture,
			.termsig = -1,
			.timeout = timeout,
		};
		__register_test(&tests[i].kselftest);
	}
}

static const struct contract *contract_of(const struct __test_metadata *test)
{
	return ((const struct test *)test)->contract;
}

/* For the runner, which owns the timeout, the restore and the output. */

/* In seconds. A harness that waits in poll() takes 0 for "at once", and not for "never". */
#define NO_TIMEOUT (INT_MAX / 1000)

static void note_signal(int number)
{
	current_test.exchange->outcome.signal = number;
	raise(number);
}

static void leave_served(bool whole_suite_skipped)
{
	if (whole_suite_skipped) {
		memory->lacking = current_test.exchange->request;
		strcpy(memory->reason, current_test.exchange->outcome.reason);
	}
	running->termsig = -1;
	_exit(KSFT_PASS);
}

static void enter_served(struct __test_metadata *test,
			 struct __fixture_variant_metadata *variant UNUSED)
{
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	close(SERVE_SOCKET_FD);
	test_run(contract_of(test));
}

static void run_served(struct __test_metadata *test, struct __fixture_variant_metadata *variant)
{
	static struct __test_results results;
	int lowest_free = open("/", O_PATH);

	running = test;
	test->results = &results;
	/* Until the test ends by itself. The result tells of this signal, and the harness of others. */
	test->termsig = SIGKILL;
	close(lowest_free);
	__run_test(&fixture, variant, test);
	/* Some versions leave a pidfd open for each test, and a suite may have thousands. */
	close(lowest_free);
}

static void serve_one(struct exchange *exchange)
{
	struct __fixture_variant_metadata variant = { .name = exchange->request.variant.name };

	if (memory->reason[0] && memory->lacking.device.number == exchange->request.device.number &&
	    !strcmp(memory->lacking.variant.name, variant.name)) {
		strcpy(exchange->outcome.reason, memory->reason);
		exchange->outcome.ending = ENDED_SKIPPED;
		return;
	}
	for (struct __test_metadata *test = fixture.tests; test; test = test->next) {
		if (!strcmp(test->name, exchange->request.contract)) {
			run_served(test, &variant);
			return;
		}
	}
	strcpy(exchange->outcome.reason, "the suite's binary was replaced during the run");
	exchange->outcome.ending = ENDED_BROKEN;
}

static int serve(const struct suite_info *suite)
{
	static const int fatal[] = { SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT };
	const struct sigaction action = { .sa_handler = note_signal, .sa_flags = SA_RESETHAND };
	char byte;

	current_test.exchange = map_shared(sizeof(struct exchange), SERVE_MEMORY_FD);
	current_test.leave = leave_served;
	memory = map_shared(sizeof(*memory), -1);
	FOR_EACH(number, fatal)
		sigaction(*number, &action, NULL);
	register_tests(suite, enter_served, NO_TIMEOUT);

	while (read(SERVE_SOCKET_FD, &byte, 1) == 1) {
		serve_one(current_test.exchange);
		if (write(SERVE_SOCKET_FD, &byte, 1) != 1)
			break;
	}
	return 0;
}

/* Alone, as a plain kselftest. */

struct target {
	struct __fixture_variant_metadata kselftest;
	struct request request;
	struct snapshot *snapshot;
};

static struct target *targets;
static size_t target_count;
static pid_t harness_pid;

/*
 * The harness runs no teardown after a timeout or a crash. So what a test changed is put back
 * when the next one starts, and when the harness exits.
 */
static void restore_previous(void)
{
	struct exchange *previous = current_test.exchange;
	struct text problem = { 0 };

	for (size_t i = 0; previous->outcome.changed && i < target_count; i++) {
		if (targets[i].request.device.number != previous->request.device.number)
			continue;
		previous->outcome.changed = false;
		if (!snapshot_restore_used(targets[i].snapshot, previous->outcome.footprint,
					   &problem) ||
		    !snapshot_catch_up(targets[i].snapshot, NULL, &problem))
			ksft_print_msg("not restored: %s\n", tmp_take(&problem));
	}
}

static void restore_at_exit(void)
{
	if (getpid() == harness_pid)
		restore_previous();
}

static void explain(const struct contract_info *info, const struct outcome *outcome)
{
	ksft_print_msg("%s (%s)\n", info->sentence, level_name(info->level));
	for (unsigned int i = 0; i < outcome->finding_count; i++)
		ksft_print_msg("%s\n", outcome->findings[i]);
	if (outcome->ending == ENDED_BROKEN)
		ksft_print_msg("could not judge: %s\n", outcome->reason);
	for (unsigned int i = 0; i < trace_length(&outcome->trace); i++)
		ksft_print_msg("  %s\n", trace_line(trace_at(&outcome->trace, i)));
	ksft_print_msg("spec %s\n", spec_url(info->page));
}

static void leave_alone(bool whole_suite_skipped UNUSED)
{
	const struct contract_info *info = contract_of(running)->info;
	const struct outcome *outcome = &current_test.exchange->outcome;
	int code = KSFT_PASS;

	for (unsigned int i = 0; i < outcome->note_count; i++)
		ksft_print_msg("%s\n", outcome->notes[i]);
	if (outcome->ending == ENDED_SKIPPED) {
		strcpy(running->results->reason, outcome->reason);
		code = KSFT_SKIP;
	} else if (outcome->ending != ENDED_HELD) {
		explain(info, outcome);
		if (outcome->ending == ENDED_BROKEN || info->level == REQUIRED ||
		    getenv("V4L2_CONFORM_STRICT"))
			code = KSFT_FAIL;
	}
	fflush(stdout);
	_exit(code);
}

static void enter_alone(struct __test_metadata *test, struct __fixture_variant_metadata *variant)
{
	restore_previous();
	running = test;
	current_test.exchange->request = ((struct target *)variant)->request;
	outcome_reset(&current_test.exchange->outcome);
	test_run(contract_of(test));
}

static void find_devices(struct device_list *devices)
{
	const char *named = getenv("V4L2_CONFORM_DEVICES");
	char *paths = copy_string(named ? named : "");
	struct text problem = { 0 };

	if (!*paths && !device_list_add_all(devices, &problem))
		ksft_print_msg("left out: %s\n", tmp_clean(text_get(&problem), problem.length));
	for (char *path = strtok(paths, " ,"); path; path = strtok(NULL, " ,"))
		if (!device_list_add(devices, path, &problem))
			ksft_exit_fail_msg("%s\n", text_get(&problem));
	device_list_sort(devices);
	text_free(&problem);
	free(paths);
}

static struct snapshot *snapshot_for(const struct device *device, unsigned int allowed)
{
	for (size_t i = 0; i < target_count; i++)
		if (devices_related(&targets[i].request.device, device))
			return targets[i].snapshot;
	return snapshot_take(device, allowed);
}

static void add_targets(const struct suite_info *suite, const struct device *device,
			unsigned int allowed)
{
	size_t count;
	struct variant *variants = suite_variants(suite, device, &count);

	for (size_t i = 0; i < count; i++) {
		struct snapshot *snapshot = snapshot_for(device, allowed);
		const char *name = variants[i].name;

		*APPEND(targets, target_count) = (struct target){
			.kselftest.name =
				copy_string(tmpf("%s%s%s", device->name, *name ? "." : "", name)),
			.request = { .device = *device,
				     .variant = variants[i],
				     .allowed = allowed },
			.snapshot = snapshot,
		};
	}
	free(variants);
}

static int run_alone(int argc, char **argv, const struct suite_info *suite)
{
	const char *allow = getenv("V4L2_CONFORM_ALLOW");
	struct device_list devices = { 0 };
	struct text problem = { 0 };
	unsigned int allowed = 0;

	if (allow && *allow && !allow_parse(allow, &allowed, &problem))
		ksft_exit_fail_msg("V4L2_CONFORM_ALLOW: %s\n", text_get(&problem));
	find_devices(&devices);
	for (size_t i = 0; i < devices.count; i++)
		add_targets(suite, &devices.items[i], allowed);
	device_list_free(&devices);
	if (!target_count) {
		ksft_print_header();
		ksft_exit_skip("no device that the suite \"%s\" applies to\n", suite->name);
	}

	current_test.exchange = map_shared(sizeof(struct exchange), -1);
	current_test.leave = leave_alone;
	register_tests(suite, enter_alone, TEST_TIMEOUT_DEFAULT);
	for (size_t i = 0; i < target_count; i++)
		__register_fixture_variant(&fixture, &targets[i].kselftest);
	harness_pid = getpid();
	atexit(restore_at_exit);
	return test_harness_run(argc, argv);
}

static const struct suite_info *find_suite(const char *name)
{
	for (const struct contract **each = __start_conform_entries; each < __stop_conform_entries;
	     each++)
		if (!strcmp((*each)->suite->name, name))
			return (*each)->suite;
	return NULL;
}
/* NOLINTEND(bugprone-reserved-identifier) */

int main(int argc, char **argv)
{
	const char *name = argc ? basename(argv[0]) : "";
	const struct suite_info *suite = find_suite(name);

	if (!suite) {
		fprintf(stderr,
			"%s: no suite has this name. Start this program through its links in suites/, or give a copy the name of a suite.\n",
			name);
		return 2;
	}
	if (argc == 2 && !strcmp(argv[1], "--serve"))
		return serve(suite);
	return run_alone(argc, argv, suite);
}
