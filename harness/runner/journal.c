// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/journal.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define MAGIC "v4l2-conform journal 1"
#define NO_BOOT "stopped"

static const char *const kinds[] = {
	[ENTRY_BEGIN] = "begin",	 [ENTRY_START] = "start",	[ENTRY_PAUSE] = "pause",
	[ENTRY_RESTORING] = "restoring", [ENTRY_RESTORED] = "restored", [ENTRY_RESULT] = "result",
};

/* The first character of each field after a result's verdict and duration. */
enum tag {
	TAG_FINDING = 'f',
	TAG_KERNEL_LOG = 'k',
	TAG_NOTE = 'n',
	TAG_REASON = 'r',
	TAG_STACK = 's',
	TAG_TRACE = 't',
	TAG_UNRESTORED = 'u',
};

void journal_add_header(struct text *text, const struct journal_header *header)
{
	text_add(text, MAGIC "\t%020" PRIu64 "\t%-*s\n", header->fingerprint, BOOT_ID_SIZE - 1,
		 *header->boot_id ? header->boot_id : NO_BOOT);
}

static void add_start(struct text *text, const struct entry *entry)
{
	text_add(text, "%s\t%" PRIu64 "\t%" PRIu64 "\t%" PRIu64, kinds[entry->kind], entry->test,
		 entry->results_size, entry->elapsed_ns);
}

void journal_add_entry(struct text *text, const struct entry *entry, const char *remark)
{
	add_start(text, entry);
	text_add(text, "\t%s\n", remark);
}

/* Clean text has no tabs. */
static void add_fields(struct text *text, enum tag tag, const char *lines)
{
	FOR_EACH_TEXT_LINE(line, lines)
		text_add(text, "\t%c%s", tag, line);
}

void journal_add_result(struct text *text, const struct entry *entry, const struct result *result)
{
	const struct outcome *outcome = result->outcome;

	add_start(text, entry);
	text_add(text, "\t%s\t%" PRIu64, verdict_name(result->verdict), result->duration_ns);
	add_fields(text, TAG_REASON, text_get(&result->reason));
	for (unsigned int i = 0; i < MIN(outcome->finding_count, MAX_FINDINGS); i++)
		text_add(text, "\t%c%s", TAG_FINDING, CLEAN(outcome->findings[i]));
	for (unsigned int i = 0; i < MIN(outcome->note_count, MAX_NOTES); i++)
		text_add(text, "\t%c%s", TAG_NOTE, CLEAN(outcome->notes[i]));
	add_fields(text, TAG_TRACE, text_get(&result->trace));
	add_fields(text, TAG_STACK, text_get(&result->stack));
	add_fields(text, TAG_KERNEL_LOG, text_get(&result->kernel_log));
	add_fields(text, TAG_UNRESTORED, text_get(&result->unrestored));
	text_add(text, "\n");
}

struct span {
	const char *bytes;
	size_t size;
};

static struct span take_field(struct span *rest)
{
	const char *tab = memchr(rest->bytes, '\t', rest->size);
	struct span field = { rest->bytes, tab ? (size_t)(tab - rest->bytes) : rest->size };
	size_t taken = field.size + (tab != NULL);

	*rest = (struct span){ rest->bytes + taken, rest->size - taken };
	return field;
}

static bool is_word(struct span field, const char *word)
{
	return field.size == strlen(word) && !memcmp(field.bytes, word, field.size);
}

static bool take_number(struct span *rest, uint64_t *number)
{
	struct span field = take_field(rest);

	*number = 0;
	for (size_t i = 0; i < field.size; i++)
		if (field.bytes[i] < '0' || field.bytes[i] > '9' ||
		    __builtin_mul_overflow(*number, 10, number) ||
		    __builtin_add_overflow(*number, field.bytes[i] - '0', number))
			return false;
	return field.size;
}

static bool take_verdict(struct span *rest, enum verdict *verdict, uint64_t *duration_ns)
{
	struct span field = take_field(rest);

	for (*verdict = VERDICT_PASS; *verdict <= VERDICT_ERROR; ++*verdict)
		if (is_word(field, verdict_name(*verdict)))
			return take_number(rest, duration_ns);
	return false;
}

/* After a power cut, a file can end in half a line, or in blocks of zeros. */
static bool peek_line(const struct journal_reader *reader, struct span *line)
{
	const char *start, *end;

	if (reader->offset >= reader->size)
		return false;
	start = reader->bytes + reader->offset;
	end = memchr(start, '\n', reader->size - reader->offset);
	*line = (struct span){ start, end ? (size_t)(end - start) : 0 };
	return end && !memchr(start, '\0', line->size);
}

static enum journal_step pass_line(struct journal_reader *reader, struct span rest)
{
	reader->offset = rest.bytes + rest.size + 1 - reader->bytes;
	reader->line++;
	return JOURNAL_READ;
}

enum journal_step journal_read_header(struct journal_reader *reader, struct journal_header *header)
{
	struct span line;

	*header = (struct journal_header){ 0 };
	if (!peek_line(reader, &line))
		return JOURNAL_END;
	if (!is_word(take_field(&line), MAGIC) || line.size != 20 + BOOT_ID_SIZE ||
	    !take_number(&line, &header->fingerprint) || line.size != BOOT_ID_SIZE - 1)
		return JOURNAL_DAMAGED;
	memcpy(header->boot_id, line.bytes, line.size);
	header->boot_id[strcspn(header->boot_id, " ")] = '\0';
	if (!strcmp(header->boot_id, NO_BOOT))
		header->boot_id[0] = '\0';
	return pass_line(reader, line);
}

enum journal_step journal_read_entry(struct journal_reader *reader, struct entry *entry)
{
	struct span line, kind;
	uint64_t duration_ns;
	enum verdict verdict;

	*entry = (struct entry){ 0 };
	if (!peek_line(reader, &line))
		return JOURNAL_END;
	kind = take_field(&line);
	while (entry->kind < ENTRY_RESULT && !is_word(kind, kinds[entry->kind]))
		entry->kind++;
	if (!is_word(kind, kinds[entry->kind]) || !take_number(&line, &entry->test) ||
	    !take_number(&line, &entry->results_size) || !take_number(&line, &entry->elapsed_ns))
		return JOURNAL_DAMAGED;
	entry->details = line.bytes;
	entry->details_size = line.size;
	if (entry->kind == ENTRY_RESULT && !take_verdict(&line, &verdict, &duration_ns))
		return JOURNAL_DAMAGED;
	return pass_line(reader, line);
}

static void get_field(char tag, const char *value, struct result *result, struct outcome *outcome)
{
	if (tag == TAG_REASON)
		text_add(&result->reason, "%s", value);
	else if (tag == TAG_UNRESTORED)
		text_add(&result->unrestored, "%s", value);
	else if (tag == TAG_TRACE)
		text_add(&result->trace, "%s\n", value);
	else if (tag == TAG_STACK)
		text_add(&result->stack, "%s\n", value);
	else if (tag == TAG_KERNEL_LOG)
		text_add(&result->kernel_log, "%s\n", value);
	else if (tag == TAG_FINDING && outcome->finding_count < MAX_FINDINGS)
		clean_copy(outcome->findings[outcome->finding_count++], LINE_MAX_SIZE, value,
			   strlen(value));
	else if (tag == TAG_NOTE && outcome->note_count < MAX_NOTES)
		clean_copy(outcome->notes[outcome->note_count++], LINE_MAX_SIZE, value,
			   strlen(value));
}

void journal_get_result(const struct entry *entry, struct result *result, struct outcome *outcome)
{
	struct span rest = { entry->details, entry->details_size };

	outcome_reset(outcome);
	result->outcome = outcome;
	take_verdict(&rest, &result->verdict, &result->duration_ns);
	while (rest.size) {
		struct span field = take_field(&rest);

		if (field.size)
			get_field(field.bytes[0], tmp_clean(field.bytes + 1, field.size - 1),
				  result, outcome);
	}
}
