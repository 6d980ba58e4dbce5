// SPDX-License-Identifier: GPL-2.0-only
/* The program as a whole: its opening comment, its parts in order, and main(). */
#include <stdlib.h>
#include <string.h>

#include "harness/reproduce/program/writer.h"

#define MAX_STEPS 20000
#define MAX_CODE_LINES 1500
#define MAX_DATA_KIB 1024
#define TIME_LIMIT_S 60
#define LABEL_WIDTH 10

static struct text threads;

struct text *thread_functions(void)
{
	return &threads;
}

/* A paragraph of the opening comment, which nothing in @words can close. */
static void write_entry(struct text *text, const char *label, const char *words)
{
	char *clean = copy_string(tmp_clean(words, strlen(words)));
	const size_t room = COLUMNS - LABEL_WIDTH - strlen(" * ");

	for (char *at = clean; *at; at++)
		if (!strncmp(at, "*/", 2) || !strncmp(at, "/*", 2) || !strncmp(at, "??", 2))
			at[1] = ' ';
	for (const char *rest = clean; *rest; label = "") {
		size_t length = strlen(rest) > room ? room : strlen(rest);

		while (length && rest[length] && rest[length] != ' ')
			length--;
		length = length ?: strcspn(rest, " ");
		text_add(text, " * %-*s%.*s\n", LABEL_WIDTH, label, (int)length, rest);
		rest += length + strspn(rest + length, " ");
	}
	free(clean);
}

static bool changes_settings(void)
{
	FOR_EACH_EVENT(event)
		if (event->kept && !event->recorded.err && strstr(event_name(event), "_S_"))
			return true;
	return false;
}

static const char *unbinding_warning(const struct event *unbinding)
{
	const char *path = opened_path(origin_of(unbinding, unbinding->fd));
	const char *name = block_bytes(event_block(unbinding, 0), BEFORE);

	if (last_write_to("bind") > unbinding)
		return "It unbinds the driver and binds it again, so the nodes may get other numbers.";
	return tmpf("It unbinds the driver. To undo that, write %s to %.*sbind",
		    tmp_clean(name, unbinding->args[0]), (int)(strlen(path) - strlen("unbind")),
		    path);
}

static void write_opening(struct text *text, const struct report *report, const char *code)
{
	const struct device *device = &tape->request.device;
	struct text run = { 0 };
	char *const *paths;
	size_t count = node_paths(&paths);

	text_add(text, "// SPDX-License-Identifier: GPL-2.0-only\n/*\n");
	write_entry(text, "Test", report->name);
	write_entry(text, "Contract",
		    tmpf("%s (%s)", tape->contract.sentence, level_name(tape->contract.level)));
	write_entry(text, "Failure", report->failure);
	write_entry(text, "Spec", spec_url(tape->contract.page));
	write_entry(text, "Driver",
		    tmpf("%s (%s, %s)", device->driver, device->card, device->bus_info));
	write_entry(text, "Kernel", report->kernel);
	for (size_t i = 0; i < report->remark_count; i++)
		write_entry(text, "Remark", report->remarks[i]);
	text_add(text, " *\n");
	write_entry(
		text, "Build",
		tmpf("cc %s-o bug %s", strstr(code, "pthread_") ? "-pthread " : "", report->file));
	text_add(&run, "./bug");
	for (size_t i = 0; i < count; i++)
		text_add(&run, " [%s]", paths[i]);
	write_entry(text, "Run", tmp_take(&run));
	if (report->setup)
		write_entry(text, "First",
			    tmpf("The device had been set up by %s.", report->setup));
	write_entry(text, "Exit",
		    "1 if the fault shows, 0 if it does not, 2 if that could not be told");
	if (last_write_to("unbind"))
		write_entry(text, "Beware", unbinding_warning(last_write_to("unbind")));
	else if (changes_settings())
		write_entry(text, "Beware",
			    "It leaves settings changed, and starts from those that it finds.");
	text_add(text, " *\n * Written by v4l2-conform %s from a recording of the test.\n */\n",
		 report->version);
}

static void write_settings(struct text *text, const struct report *report)
{
	char *const *paths;
	size_t count = node_paths(&paths);

	text_add(text, "#define TIME_LIMIT %u /* seconds */\n\nstatic const char *path[] = {",
		 TIME_LIMIT_S + (report->symptom == SYMPTOM_HANG ? report->hang_seconds : 0));
	for (size_t i = 0; i < count; i++)
		text_add(text, "%s %s", i ? "," : "", string_literal(paths[i], strlen(paths[i])));
	text_add(text, " };\n");
}

static void write_main(struct text *text, const struct report *report, bool has_premises)
{
	static const char *const watchers[] = {
		[SYMPTOM_HANG] = "watch_for_hang", [SYMPTOM_KERNEL_REPORT] = "watch_kernel_log"
	};

	text_add(
		text,
		"int main(int argc, char **argv)\n{\n"
		"\tfor (size_t i = 1; i < (size_t)argc && i <= sizeof(path) / sizeof(path[0]); i++)\n"
		"\t\tpath[i - 1] = argv[i];\n"
		"\tsetvbuf(stdout, NULL, _IONBF, 0);\n"
		"\tsignal(SIGALRM, too_slow);\n\n");
	if (report->symptom == SYMPTOM_ANSWERS)
		text_add(text, "\treproduce();\n");
	else
		text_add(
			text,
			"\tif (!%s(reproduce)) {\n\t\tputs(\"The fault does not show.\");\n\t\treturn 0;\n\t}\n",
			watchers[report->symptom]);
	if (has_premises)
		text_add(text,
			 "\tif (in_doubt) {\n\t\tputs(\"Could not tell.\");\n\t\treturn 2;\n\t}\n");
	text_add(text, "\tputs(\"The fault shows:\");\n\tputs(%s);\n\treturn 1;\n}\n",
		 string_literal(report->failure, strlen(report->failure)));
}

static void write_calls(struct text *text, const struct report *report)
{
	char **steps = NULL;
	size_t count = 0;
	int previous = NO_EVENT;

	FOR_EACH_EVENT(event) {
		struct text step = { 0 };

		if (!event->kept)
			continue;
		write_stores(&step, previous, event_number(event));
		write_step(&step, event, report);
		*APPEND(steps, count) = step.data;
		previous = event_number(event);
	}
	text_add(text, "%sstatic void reproduce(void)\n{\n\talarm(TIME_LIMIT);\n",
		 without_counters(text_get(&threads)));
	write_folded(text, steps, count);
	text_add(text, "}\n\n");
	for (size_t i = 0; i < count; i++)
		free(steps[i]);
	free(steps);
	text_free(&threads);
}

static size_t count_lines(const char *code)
{
	size_t lines = 0;

	for (; *code; code++)
		lines += *code == '\n';
	return lines;
}

static void assemble(struct text *program, const struct report *report, const char *code,
		     const char *data)
{
	struct text rest = { 0 };

	write_compatibility(&rest);
	write_settings(&rest, report);
	text_add(&rest, "%s\n", strstr(code, "\tpremise(") ? "static bool in_doubt;\n" : "");
	write_helpers(&rest, code);
	text_add(&rest, "%s", data);
	write_variables(&rest);
	text_add(&rest, "%s", code);
	write_opening(program, report, rest.data);
	write_includes(program, rest.data);
	text_add(program, "%s", rest.data);
	text_free(&rest);
}

bool program_write(struct text *program, const struct report *report)
{
	struct text code = { 0 }, data = { 0 };

	if (script_length() > MAX_STEPS) {
		tape_give_up("it takes more than %d calls to show", MAX_STEPS);
		return false;
	}
	write_calls(&code, report);
	write_main(&code, report, strstr(code.data, "\tpremise("));
	write_data(&data);
	if (count_lines(code.data) > MAX_CODE_LINES)
		tape_give_up("the program would have %zu lines, and the limit is %d",
			     count_lines(code.data), MAX_CODE_LINES);
	else if (data.length > MAX_DATA_KIB << 10)
		tape_give_up(
			"the program would need more than %d KiB for the contents of its buffers",
			MAX_DATA_KIB);
	else
		assemble(program, report, code.data, text_get(&data));
	text_free(&code);
	text_free(&data);
	names_reset();
	return program->length;
}
