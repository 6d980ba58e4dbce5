/* SPDX-License-Identifier: GPL-2.0-only */
/* The script: those calls of the tape that a program makes, and the facts that it checks. */
#ifndef HARNESS_REPRODUCE_SCRIPT_H
#define HARNESS_REPRODUCE_SCRIPT_H

#include "harness/reproduce/shape.h"

/* For a call that came back in the recording. */
#define PATIENCE_S 15

/*
 * How much is left out. A shorter script that still shows the fault may have lost the very call
 * which makes the driver's answer wrong, and would then "fail" on any driver. So only such calls
 * are left out as change nothing on a correct one, or as a later call does again.
 */
enum cut {
	/* Questions, refused calls, overruled settings and earlier turns of a loop. */
	CUT_MOST,
	/* Only questions. */
	CUT_QUESTIONS,
	CUT_NOTHING,
};

/* slice.c */

void script_cut(enum cut cut);
unsigned int script_length(void);
bool script_depends_on_time(void);
/* The call that the test itself was still in when it was killed, or NULL. */
const struct event *stuck_call(void);

bool event_has_fact(const struct event *event);
/* Whether a program cannot go on, or tell anything, if this call fails. */
bool must_succeed(const struct event *event);
/* Whether it made a descriptor or a mapping. */
bool is_needed_later(const struct event *event);
bool store_is_kept(const struct store *store);
bool is_output_call(const struct event *event);
/* The last call of the script that writes to a file of this name in sysfs, or NULL. */
const struct event *last_write_to(const char *attribute);
/* What an OP_OPEN opened. */
const char *opened_path(const struct event *open);
/* How long a program waits at an OP_AWAIT. */
int await_ms(const struct event *event);
/* The block that the pointer at @offset of block @index leads to, or NULL. */
const struct block *block_behind(const struct event *event, unsigned int index, __u32 offset);

/* tidy.c: what makes the calls that are kept hold on another run, and read well. */

/* Once, after the study. */
void script_tidy_tape(void);
/* After each cut. */
void script_link(void);

/* finding.c */

/* Smaller numbers are in too many answers for a match with the finding to mean anything. */
#define LEAST_TELLING 16

/* Whether the finding has @word, and not as a part of a longer one. */
bool finding_has(const char *word);
bool finding_has_number(__u64 number);
/* The same for @value as it would be shown at @spot. */
bool finding_has_value(const struct spot *spot, __u64 value);
/* Those of @symbols that it names. 0 unless they are flags. */
__u64 finding_flags(const struct uapi_symbols *symbols);
/* For each telling number in it that no symptom has yet, pins the first answer that has it. */
void pin_unexplained_numbers(void);

/* pins.c */

/* Whether the contract itself said what its finding rests on: bytes, or a period. */
bool has_citations(void);
/* Makes it a symptom that @spot is as recorded. */
void pin_answer(struct spot spot);
/* A field that is to blame is as recorded in the like calls before, which the study may have missed. */
void pin_earlier_answers(void);
/* A format that was taken in spite of buffers has to be taken again. */
void pin_busy_settings(void);
/* The flags that the finding names are as recorded, in the answers that it may be about. */
void pin_named_flags(void);
/* An event with a symptom in it has to come at all. */
void pin_events(void);
/* False unless the test is one of a codec, with a few results. */
bool pin_codec_results(void);

/* named.c */
void pin_named_answers(void);

/* period.c */

/* A period is measured from each frame to the one that is so many later. */
#define PERIOD_WINDOW 4

/* In microseconds, without the two ends. */
struct period_range {
	__s64 above;
	__s64 below;
};

bool period_is_cited(void);
/* Whether it is a DQBUF of the stream whose period is cited. */
bool is_timed_frame(const struct event *event);
const struct event *last_timed_frame(void);
/* The periods that show the fault. */
struct period_range wrong_periods(void);
/* Whether one is cited, and the latest rehearsal did not show it. */
bool period_was_missed(void);

/* facts.c */

/* Turns what the study found into conditions that hold for the fault, not just for this run. */
void facts_settle(void);
/* The first symptom, or failing that premise, that the latest rehearsal did not show. Or NULL. */
const struct fact *first_fact_missed(void);
/* Sets aside the premises that the rehearsal did not show, as things that vary by themselves. */
void facts_drop_varying(void);
bool is_symptom(const struct fact *fact);
/* Whether it is a timestamp or a sequence number. */
bool counts_time(const struct fact *fact);
/* "sequence from VIDIOC_DQBUF", as a tmpf() string. */
const char *fact_name(const struct fact *fact);

#endif
