// SPDX-License-Identifier: GPL-2.0-only
/* Controls in requests: when they take effect, and when they can be read. */
#include "fixtures/request_rig.h"

SUITE(request_controls, .nodes = QUEUE_NODES, .caps = V4L2_CAP_STREAMING, .types = QUEUE_TYPES,
      .each = EACH_TYPE);

static struct knob needs_knob(struct rig *rig)
{
	struct knob knob;

	SUITE_NEEDS(rig_find_knob(rig, &knob), "no control that a test may change in a request");
	context("%s", control_name(&knob.control));
	return knob;
}

static __s64 value_in(const struct knob *knob, const struct node *request)
{
	__s64 value;
	int err;

	SPOIL(value);
	err = knob_access(knob, VIDIOC_G_EXT_CTRLS, request->fd, &value);
	if (err)
		FAIL("reading it from a completed request: expected success, got %s",
		     errno_name(err));
	return value;
}

static int attempt(const struct knob *knob, unsigned int cmd, const struct node *request)
{
	__s64 value = knob->other;

	return knob_access(knob, cmd, request->fd, &value);
}

static bool is_grabbed(const struct knob *knob)
{
	struct control now;

	return !query_control(knob->control.node, knob->control.info.id, &now) &&
	       now.info.flags & V4L2_CTRL_FLAG_GRABBED;
}

CONTRACT(request_controls, value_is_applied_with_its_buffer, REQUIRED, "vidioc-g-ext-ctrls",
	 "A control that is set in a request is not applied then, nor when the request is queued, "
	 "but for its buffer. It stays in force afterwards.")
{
	struct rig *rig = rig_new(dev);
	struct knob knob = needs_knob(rig);
	__s64 stored = knob_store(&knob, rig_request(rig, 1), knob.other);

	check_control_reads(&knob.control, knob.usual, "after it was set in a request");
	rig_submit_rest(rig);
	check_control_reads(&knob.control, knob.usual, "while that request waits behind another");
	rig_on(rig);
	rig_await(rig, 1);
	NEEDS(!is_grabbed(&knob), "the control cannot change while the node streams");
	check_control_reads(&knob.control, stored,
			    "once that request is complete (see v4l2_ctrl_request_setup())");
}

CONTRACT(request_controls, completed_request_keeps_its_values, REQUIRED, "request-api",
	 "A completed request gives the values at the time of its completion, also of controls "
	 "that it did not set, whatever happens to them later.")
{
	struct rig *rig = rig_new(dev);
	struct knob knob = needs_knob(rig);
	__s64 stored = knob_store(&knob, rig_request(rig, 0), knob.other);
	__s64 applied, value = knob.usual;

	rig_run(rig);
	rig_await(rig, 0);
	rig_await(rig, 1);
	stream_stop(rig->stream);
	applied = get_control(&knob.control);
	NEEDS(applied != knob.usual && !set_control(&knob.control, &value),
	      "the control does not change");

	/* The hardware may round what was stored. */
	value = value_in(&knob, rig_request(rig, 0));
	CHECK_EQ(value == applied ? applied : stored, value, "value in the request that set it");
	CHECK_EQ(applied, value_in(&knob, rig_request(rig, 1)), "value in the next request");
}

CONTRACT(request_controls, access_follows_the_state_of_the_request, REQUIRED, "vidioc-g-ext-ctrls",
	 "Controls cannot be read from a request before it is complete (EACCES, or EBUSY once "
	 "queued), nor set in it once it has been queued (EBUSY).")
{
	struct rig *rig = rig_idle(dev);
	struct knob knob = needs_knob(rig);
	struct node *request = rig_request(rig, 0);
	int err;

	knob_store(&knob, request, knob.usual);
	CHECK_ERRNO(EACCES, attempt(&knob, VIDIOC_G_EXT_CTRLS, request), "a get before queueing");
	CHECK_ERRNO(ENOENT, request_queue(request), "queueing a request with only a control");
	rig_submit(rig, 0);
	CHECK_ERRNO(EBUSY, attempt(&knob, VIDIOC_S_EXT_CTRLS, request), "a set while it is queued");
	err = attempt(&knob, VIDIOC_G_EXT_CTRLS, request);
	if (err != EBUSY)
		CHECK_ERRNO(EACCES, err, "a get while it is queued");

	stream_stop(rig->stream);
	CHECK_ERRNO(EBUSY, attempt(&knob, VIDIOC_S_EXT_CTRLS, request), "a set after STREAMOFF");
	if (!request_reinit(request))
		CHECK_ERRNO(EACCES, attempt(&knob, VIDIOC_G_EXT_CTRLS, request),
			    "a get after REINIT");
}

/* Nothing of this may be left in the request. */
static void try_and_fail(const struct knob *knob, const struct node *request)
{
	struct v4l2_ext_control items[] = { pack_number(&knob->control, knob->other), { .id = 0 } };
	int err = attempt(knob, VIDIOC_TRY_EXT_CTRLS, request);

	if (err == ENOMEM) {
		note("a try in a request without controls gives ENOMEM, as in the V4L2 core");
		knob_store(knob, request, knob->usual);
		err = attempt(knob, VIDIOC_TRY_EXT_CTRLS, request);
	}
	CHECK_ERRNO(0, err, "VIDIOC_TRY_EXT_CTRLS in a request");
	CHECK_ERRNO(EINVAL,
		    request_controls(knob->control.node, VIDIOC_S_EXT_CTRLS, request->fd, items,
				     ARRAY_SIZE(items)),
		    "a set together with a control that does not exist");
}

CONTRACT(request_controls, discarded_value_is_never_applied, REQUIRED, "vidioc-g-ext-ctrls",
	 "A request does not apply a value that REINIT cleared, that was only tried, or whose set "
	 "failed.")
{
	struct rig *rig = rig_new(dev);
	struct knob knob = needs_knob(rig);

	knob_store(&knob, rig_request(rig, 0), knob.other);
	must(rig_request(rig, 0), MEDIA_REQUEST_IOC_REINIT, NULL);
	try_and_fail(&knob, rig_request(rig, 1));
	rig_run(rig);
	rig_await(rig, 0);
	rig_await(rig, 1);
	CHECK_EQ(knob.usual, value_in(&knob, rig_request(rig, 0)),
		 "value in the request that was reinitialized");
	CHECK_EQ(knob.usual, value_in(&knob, rig_request(rig, 1)),
		 "value in the request with a try and a failed set");
}

CONTRACT(request_controls, direct_set_applies_at_once, REQUIRED, "request-api",
	 "While requests are in use, a control that is set without one is applied at once.")
{
	struct rig *rig = rig_idle(dev);
	struct knob knob = needs_knob(rig);
	__s64 value = knob.other;

	rig_submit(rig, 0);
	if (CHECK_ERRNO(0, set_control(&knob.control, &value), "a set while a request is queued"))
		check_control_reads(&knob.control, value, "after that set");
}
