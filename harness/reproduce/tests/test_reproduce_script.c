// SPDX-License-Identifier: GPL-2.0-only
/* From a made-up tape to a program: what is left out, what is checked, and how it reads. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "harness/base/tests/unit.h"
#include "harness/reproduce/program/writer.h"

#define FD 3
#define HAS(text, part) ck_assert_msg(strstr(text, part), "no '%s' in:\n%s", part, text)
#define LACKS(text, part) ck_assert_msg(!strstr(text, part), "'%s' in:\n%s", part, text)

static struct event *add_call(enum op op, const void *before, const void *after, size_t size)
{
	struct event *event = tape_append(op);
	struct block *block;

	event->blocks = tape_reserve(sizeof(*block));
	event->block_count = 1;
	event->recorded.returned = true;
	block = event_block(event, 0);
	*block = (struct block){ .place = tape_reserve(block_room(size)),
				 .size = size,
				 .access = ACCESS_FULL };
	memcpy(block_bytes(block, BEFORE), before, size);
	memcpy(block_bytes(block, RECORDED), after ?: before, size);
	return event;
}

static void begin(void)
{
	struct event *open;

	ck_assert_int_ge(tape_create(), 0);
	strcpy(tape->request.device.path, "/dev/video7");
	open = add_call(OP_OPEN, "/dev/video7", NULL, sizeof("/dev/video7"));
	open->args[0] = O_RDWR;
	open->recorded.new_fd = FD;
}

static struct event *add_ioctl(unsigned int cmd, const void *before, const void *after, int err)
{
	struct event *event = add_call(OP_IOCTL, before, after, _IOC_SIZE(cmd));

	event->fd = FD;
	event->args[0] = cmd;
	event->recorded.err = err;
	return event;
}

static struct event *set_control(__u32 id, int asked, int got)
{
	return add_ioctl(VIDIOC_S_CTRL, &(struct v4l2_control){ id, asked },
			 &(struct v4l2_control){ id, got }, 0);
}

static struct fact *blame(struct spot spot, __u64 accepted)
{
	struct fact *fact = &tape->facts[tape->fact_count++];

	*fact = (struct fact){ .spot = spot,
			       .role = ROLE_CULPRIT,
			       .accepted = { accepted },
			       .accepted_count = 1,
			       .exact = true };
	return fact;
}

static struct spot value_of(const struct event *event)
{
	return spot_in(event, 0, offsetof(struct v4l2_control, value), sizeof(__s32));
}

static const char *written(const char *failure)
{
	const struct report report = {
		.name = "n", .failure = failure, .kernel = "k", .version = "v", .file = "bug.c"
	};
	struct text program = { 0 };

	snprintf(tape->finding, sizeof(tape->finding), "%s", failure);
	facts_settle();
	script_tidy_tape();
	script_cut(CUT_MOST);
	ck_assert_msg(program_write(&program, &report), "%s", tape->obstacle);
	return tmp_take(&program);
}

/* Without the REQBUFS, S_FMT would succeed on every driver, and the program accuse them all. */
START_TEST(the_call_that_makes_an_answer_wrong_is_never_left_out)
{
	const struct v4l2_format format = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
	const char *program;

	begin();
	add_ioctl(VIDIOC_G_FMT, &format, NULL, 0);
	add_ioctl(VIDIOC_TRY_FMT, &format, NULL, 0);
	add_ioctl(VIDIOC_REQBUFS, &(struct v4l2_requestbuffers){ .count = 2 }, NULL, 0);
	blame(spot_in(add_ioctl(VIDIOC_S_FMT, &format, NULL, 0), SPOT_ERRNO, 0, 0), EBUSY);
	program = written("expected EBUSY, got success");
	HAS(program, "MUST(ioctl(fd, VIDIOC_REQBUFS, &reqbufs));");
	HAS(program, "format = (struct v4l2_format){ .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };");
	HAS(program, "symptom(err == 0, \"VIDIOC_S_FMT: expected EBUSY, got %s\"");
	HAS(program, "path[] = { \"/dev/video7\" }");
	LACKS(program, "VIDIOC_G_FMT");
	LACKS(program, "VIDIOC_TRY_FMT");
	script_cut(CUT_NOTHING);
	ck_assert_uint_eq(script_length(), 5);
}

START_TEST(of_a_sweep_only_the_last_turn_stays)
{
	struct event *last = NULL;

	begin();
	for (int i = 0; i < 50; i++) {
		tape_append(OP_ROUND);
		set_control(V4L2_CID_BASE + i, 1, 1);
		last = set_control(V4L2_CID_BASE + i, 2, 3);
	}
	blame(value_of(last), 2);
	HAS(written("expected 2, got 3"), "symptom(control.value != 2,");
	ck_assert_uint_eq(script_length(), 3);
}

START_TEST(two_values_that_have_to_agree_are_compared_with_each_other)
{
	const struct event *first, *second;
	const struct fact *fact;

	begin();
	first = set_control(V4L2_CID_HUE, 9, 8);
	second = set_control(V4L2_CID_HUE, 0, 2);
	blame(value_of(first), 2);
	fact = blame(value_of(second), 8);
	HAS(written(""), "symptom(control.value != earlier_value0,");
	ck_assert(fact_holds(fact, RECORDED));
	/* A fixed driver need not give either of the recorded values. */
	store_number(tape_at(value_of(first).places[REHEARSED]), sizeof(__s32), 5);
	store_number(tape_at(value_of(second).places[REHEARSED]), sizeof(__s32), 5);
	ck_assert(!fact_holds(fact, REHEARSED));
}

START_TEST(a_finding_that_rests_on_no_answer_is_refused)
{
	begin();
	set_control(V4L2_CID_HUE, 1, 1);
	facts_settle();
	HAS(tape->obstacle, "no answer of the driver");
}

START_TEST(repeated_calls_become_a_loop)
{
	struct event *last = NULL;

	begin();
	for (__u32 i = 0; i < 30; i++)
		last = add_ioctl(VIDIOC_QBUF, &(struct v4l2_buffer){ .index = i }, NULL, 0);
	blame(spot_in(last, SPOT_ERRNO, 0, 0), EINVAL);
	HAS(written(""),
	    "\tfor (int i = 0; i < 29; i++) {\n\t\tbuf = (struct v4l2_buffer){ .index = i };");
}

START_TEST(what_old_headers_lack_is_defined_or_reached_by_offset)
{
	const char *program;

	begin();
	add_ioctl(VIDIOC_SUBDEV_S_FMT,
		  &(struct v4l2_subdev_format){ .stream = 1, .format.code = MEDIA_BUS_FMT_META_8 },
		  NULL, 0);
	blame(spot_in(add_ioctl(VIDIOC_REMOVE_BUFS, &(struct v4l2_remove_buffers){ .count = 1 },
				NULL, 0),
		      SPOT_ERRNO, 0, 0),
	      EINVAL);
	program = written("");
	HAS(program, "#ifndef MEDIA_BUS_FMT_META_8\n#define MEDIA_BUS_FMT_META_8 0x8001\n");
	HAS(program, "#ifndef VIDIOC_REMOVE_BUFS\nstruct v4l2_remove_buffers {");
	HAS(program, "FIELD_AT(subdev_format, 56 /* stream */) = 1;");
}

START_TEST(a_drivers_text_stays_inside_comments_and_strings)
{
	const char *program;

	begin();
	blame(value_of(set_control(V4L2_CID_HUE, 1, 2)), 1);
	program = written("name \"a*/b\\\" %s");
	HAS(program, " * Failure   name \"a* b\\\" %s\n");
	HAS(program, "puts(\"name \\\"a*/b\\\\\\\" %s\");");
	ck_assert_str_eq(string_literal("\xff"
					"1",
					2),
			 "\"\\3771\"");
}

START_TEST(buffer_contents_are_written_by_their_pattern)
{
	static __u8 picture[4000];
	struct text text = { 0 };

	for (size_t i = 0; i < 3000; i++)
		picture[i] = "abc"[i % 3];
	write_bytes(&text, "map", picture, sizeof(picture));
	ck_assert_str_eq(tmp_take(&text), "memcpy(map, \"abc\", 3);\nrepeat(map, 3, 3000);\n"
					  "memset((__u8 *)map + 3000, 0, 1000);\n");
}

START_TEST(what_the_contract_sets_aside_is_left_out)
{
	begin();
	add_ioctl(VIDIOC_STREAMON, &(int){ V4L2_BUF_TYPE_VIDEO_CAPTURE }, NULL, 0)->aside = true;
	blame(value_of(set_control(V4L2_CID_HUE, 1, 2)), 1);
	LACKS(written(""), "VIDIOC_STREAMON");
	script_cut(CUT_NOTHING);
	ck_assert_uint_eq(script_length(), 3);
}

/* Each frame is @us after the one before it, of which every fifth is dropped and counted. */
static void rehearse_frames(int us)
{
	__u32 sequence = 0;

	FOR_EACH_EVENT(event) {
		if (!is_timed_frame(event))
			continue;
		sequence += 1 + (sequence % 5 == 3);
		*(struct v4l2_buffer *)block_bytes(event_block(event, 0), REHEARSED) =
			(struct v4l2_buffer){ .flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC,
					      .timestamp.tv_usec = (long)sequence * us,
					      .sequence = sequence };
	}
}

START_TEST(a_cited_period_is_measured_again)
{
	const char *program;

	begin();
	tape->period = (struct period_claim){ 40000000, 33000000, 100 };
	for (int i = 0; i < 18; i++)
		add_ioctl(VIDIOC_DQBUF, &(struct v4l2_buffer){ .index = 0 }, NULL, 0);
	program = written("");
	HAS(program, "for (int i = 0; i < 17; i++)");
	HAS(program, "symptom(period > 24750 && period < 36000,");
	rehearse_frames(33367);
	ck_assert(!period_was_missed());
	rehearse_frames(37000);
	ck_assert(period_was_missed());
	/* That of a driver which counts each frame that it skips. */
	rehearse_frames(20000);
	ck_assert(period_was_missed());
}

/* A driver that has nothing to give would otherwise keep the program waiting. */
START_TEST(a_dqbuf_that_should_have_failed_does_not_block)
{
	struct event *dequeue;

	begin();
	dequeue = add_ioctl(VIDIOC_DQBUF, &(struct v4l2_buffer){ .index = 0 }, NULL, 0);
	dequeue->nonblocking = true;
	blame(spot_in(dequeue, SPOT_ERRNO, 0, 0), EAGAIN);
	HAS(written("expected EAGAIN, got success"), "MUST(fcntl(fd, F_SETFL, O_NONBLOCK));");
}

START_TEST(a_program_that_unbinds_says_how_to_undo_it)
{
	static const char path[] = "/sys/bus/d/unbind";
	struct event *write;

	begin();
	add_call(OP_OPEN, path, NULL, sizeof(path))->recorded.new_fd = FD + 1;
	write = add_call(OP_WRITE, "cam.0", NULL, 5);
	write->fd = FD + 1;
	write->args[0] = 5;
	event_block(write, 0)->shape = SHAPE_DATA;
	blame(value_of(set_control(V4L2_CID_HUE, 1, 2)), 1);
	HAS(written(""), "To undo that, write cam.0 to /sys/bus/d/bind\n");
}

START_TEST(a_full_tape_says_so)
{
	begin();
	ck_assert_uint_eq(tape_reserve((size_t)TAPE_MIB << 20), 0);
	HAS(tape->obstacle, "more than 512 MiB");
}

UNIT_MAIN("reproduce", the_call_that_makes_an_answer_wrong_is_never_left_out,
	  of_a_sweep_only_the_last_turn_stays,
	  two_values_that_have_to_agree_are_compared_with_each_other,
	  a_finding_that_rests_on_no_answer_is_refused, repeated_calls_become_a_loop,
	  what_old_headers_lack_is_defined_or_reached_by_offset,
	  a_drivers_text_stays_inside_comments_and_strings,
	  buffer_contents_are_written_by_their_pattern, what_the_contract_sets_aside_is_left_out,
	  a_cited_period_is_measured_again, a_dqbuf_that_should_have_failed_does_not_block,
	  a_program_that_unbinds_says_how_to_undo_it, a_full_tape_says_so)
