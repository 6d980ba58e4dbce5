// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/certify/certificate.h"

#include <stdlib.h>
#include <string.h>

/* Of each kind but the waivers, which are all stated. */
#define MOST_REASONS 10
#define ALIKE_CHARACTERS 32

static void group(struct groupings *list, const void *key, const char *name, const char *headline)
{
	struct grouping *item = list->items;

	while (item && item < list->items + list->count && item->key != key)
		item++;
	if (!item || item == list->items + list->count) {
		item = APPEND(list->items, list->count);
		*item = (struct grouping){ key, copy_string(name), copy_string(headline), 0 };
	}
	item->count++;
}

/* Findings that start alike, but for their figures, are taken to have one cause. */
static const void *cause_of(const struct groupings *list, const struct result *result,
			    const char *headline)
{
	for (size_t i = 0; i < list->count; i++) {
		const char *a = list->items[i].headline, *b = headline;
		size_t alike = 0;

		for (; *a && *b; a++, b++, alike++) {
			a += strspn(a, "0123456789.");
			b += strspn(b, "0123456789.");
			if (*a != *b || !*a)
				break;
		}
		if (*a == *b || alike >= ALIKE_CHARACTERS)
			return list->items[i].key;
	}
	return result->test;
}

static void add_failure(struct certificate *certificate, const struct result *result)
{
	const char *name = result->name.text, *headline = result_headline(result);
	struct groupings *errands = &certificate->failed_errands;

	if (result_is_disconnect(result))
		group(&certificate->disconnects, NULL, name, headline);
	else if (result->test->errand)
		group(errands, cause_of(errands, result, headline), name, headline);
	else
		group(&certificate->failed_contracts, result->test->contract, name, headline);
}

/* By its note, since a journal keeps no measurement. */
static bool lacks_declared_rate(const struct outcome *outcome)
{
	for (unsigned int i = 0; i < MIN(outcome->note_count, MAX_NOTES); i++)
		if (!strncmp(outcome->notes[i], NO_DECLARED_RATE, sizeof(NO_DECLARED_RATE)))
			return true;
	return false;
}

void certificate_add(struct certificate *certificate, const struct result *result)
{
	const struct errand *errand = result->test->errand;
	enum standing standing = result_standing(result);
	const char *name = result->name.text;

	*(errand ? &certificate->errands_ms : &certificate->contracts_ms) +=
		(double)result->duration_ns / 1e6;
	if (errand) {
		certificate->errands++;
		certificate->without_rate += lacks_declared_rate(result->outcome);
		certificate->errands_expected_ms += errand->expected_ms;
		certificate->modes_passed += standing == STANDING_PASSED &&
					     !strcmp(result->test->contract->name, "mode");
	}
	if (standing == STANDING_FAILED) {
		add_failure(certificate, result);
	} else if (standing == STANDING_ERROR || (errand && standing == STANDING_SKIPPED)) {
		const char *headline = result_headline(result);

		group(&certificate->unjudged, cause_of(&certificate->unjudged, result, headline),
		      name, headline);
	} else if (standing == STANDING_EXPECTED_FAILURE) {
		group(&certificate->waivers, result->expected, name, result->expected);
		text_add(&certificate->waived, "%s\n%s\n", name, result->expected);
	}
	certificate->warnings += standing == STANDING_WARNED;
	certificate->not_allowed +=
		standing == STANDING_SKIPPED && strstr(text_get(&result->reason), "--allow ");
}

static void add_reasons(struct text *reasons, const struct groupings *list, const char *what,
			size_t most)
{
	size_t rest = 0;

	for (size_t i = 0; i < list->count; i++) {
		const struct grouping *item = &list->items[i];
		size_t length = strlen(item->headline);

		if (i >= most) {
			rest += item->count;
			continue;
		}
		text_add(reasons, "%s%s %s: %s%s\n", item->name,
			 item->count > 1 ? tmpf(" and %zu more", item->count - 1) : "", what,
			 item->headline, length && item->headline[length - 1] == '.' ? "" : ".");
	}
	if (rest)
		text_add(reasons, "%zu more %s.\n", rest, what);
}

static void add_shortfalls(struct certificate *certificate, const struct summary *summary,
			   const char *problem)
{
	struct text *reasons = &certificate->reasons;

	if (summary->stopped)
		text_add(reasons, "Only %zu of %zu tests have a result: %s.\n", summary->done,
			 summary->planned, summary->stopped);
	text_add(reasons, "%s", text_get(&certificate->omissions));
	add_reasons(reasons, &certificate->unjudged, "could not be judged", MOST_REASONS);
	if (*problem)
		text_add(reasons, "The run had trouble: %s\n", next_line(&problem));
}

static const char *counted(size_t count, const char *one, const char *many)
{
	return tmpf("%zu %s", count, count == 1 ? one : many);
}

void certificate_conclude(struct certificate *certificate, const struct summary *summary,
			  const char *problem)
{
	struct text *reasons = &certificate->reasons;
	size_t failures;

	add_reasons(reasons, &certificate->disconnects, "failed", MOST_REASONS);
	add_reasons(reasons, &certificate->failed_errands, "failed", MOST_REASONS);
	add_reasons(reasons, &certificate->failed_contracts, "failed", MOST_REASONS);
	failures = reasons->length;
	add_shortfalls(certificate, summary, problem);
	if (reasons->length) {
		certificate->verdict = failures ? CERTIFICATE_FAIL : CERTIFICATE_INCOMPLETE;
	} else {
		certificate->verdict = CERTIFICATE_PASS;
		text_add(reasons, "%s within the limits of the profile, and %s held.\n",
			 counted(certificate->modes_passed, "mode is", "modes are"),
			 counted(summary->counts[STANDING_PASSED] - certificate->errands,
				 "test of a contract", "tests of contracts"));
	}
	if (certificate->without_rate)
		text_add(reasons, "The rate of %s was not judged, as the driver declares none.\n",
			 counted(certificate->without_rate, "stream", "streams"));
	add_reasons(reasons, &certificate->waivers, "waived as a known defect", SIZE_MAX);
	if (certificate->warnings)
		text_add(reasons, "%s what is only recommended.\n",
			 counted(certificate->warnings, "test warns of", "tests warn of"));
	if (certificate->not_allowed && !certificate->allows_all)
		text_add(reasons, "%s skipped for want of --allow.\n",
			 counted(certificate->not_allowed, "test was", "tests were"));
}

static void free_groupings(struct groupings *list)
{
	for (size_t i = 0; i < list->count; i++) {
		free(list->items[i].name);
		free(list->items[i].headline);
	}
	free(list->items);
}

void certificate_free(struct certificate *certificate)
{
	text_free(&certificate->reasons);
	text_free(&certificate->waived);
	text_free(&certificate->omissions);
	free_groupings(&certificate->disconnects);
	free_groupings(&certificate->failed_errands);
	free_groupings(&certificate->failed_contracts);
	free_groupings(&certificate->unjudged);
	free_groupings(&certificate->waivers);
}

const char *certificate_verdict_name(const struct certificate *certificate)
{
	static const char *const names[] = { [CERTIFICATE_INCOMPLETE] = "incomplete",
					     [CERTIFICATE_FAIL] = "fail",
					     [CERTIFICATE_PASS] = "pass" };

	return names[certificate->verdict];
}

const char *certificate_headline(const struct certificate *certificate)
{
	const char *reasons = text_get(&certificate->reasons);

	return next_line(&reasons) ?: "";
}

void certificate_explain(const struct certificate *certificate, FILE *file,
			 void (*put_line)(FILE *file, const char *line))
{
	put_line(file, tmpf("certificate: %s", certificate_verdict_name(certificate)));
	FOR_EACH_TEXT_LINE(line, text_get(&certificate->reasons))
		put_line(file, tmpf("  %s", line));
}
