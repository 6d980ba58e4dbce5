// SPDX-License-Identifier: GPL-2.0-only
/* The tests of "v4l2-conform certify". It plans them from a profile, and gives each its trial. */
#include <math.h>

#include "fixtures/control_table.h"
#include "fixtures/control_value.h"
#include "fixtures/gauge.h"
#include "fixtures/recording.h"
#include "harness/contract/trial.h"

SUITE(certify, .nodes = NODE_VIDEO, .types = VIDEO_CAPTURE_TYPES, .needs_profile = true);

static struct camera *ready_camera(struct node *dev)
{
	struct camera *camera = camera_new(dev, &current_trial()->terms);

	camera_apply_settings(camera);
	return camera;
}

/* Sets the mode of the trial, and begins its measurement even if that fails. */
static struct measurement *enter_mode(struct camera *camera, enum measurement_kind kind)
{
	bool granted = camera_set_mode(camera, &current_trial()->mode);
	struct measurement *measurement = current_measurement();

	camera_describe(camera, kind, measurement);
	REQUIRE(granted, "%s", camera->problem);
	return measurement;
}

static void judge(struct gauge *gauge, const char *name)
{
	int unsaved = 0;

	note("%s", gauge_summary(gauge));
	if (!gauge->stopped) {
		stream_stop(gauge->camera->stream);
		unsaved = save_frame(gauge, name);
	}
	check_stream(gauge);
	if (!gauge->stopped)
		forget_trace();
	/* Only now, so that a full disk does not hide a failure. */
	if (unsaved)
		BROKEN("cannot write a picture in " FRAMES_FOLDER
		       "/ of the results: %s. Make room, or leave out --save-frames",
		       strerror(unsaved));
}

/* The other mode has a test of its own, so its failure is none of this one's. */
static void measure_after_switch(struct gauge *gauge, struct camera *camera)
{
	bool switches = camera_set_mode(camera, &current_trial()->from) && camera_start(camera);
	int64_t began = (int64_t)now_ns();
	struct measurement *measurement = enter_mode(camera, MEASURED_MODE);

	REQUIRE(camera_start(camera), "%s", camera->problem);
	if (switches)
		measurement->reconfigure_ms = (double)(camera->first_frame - began) / 1e6;
	gauge_stream(gauge, camera, camera->terms->measure_ms, measurement);
}

CONTRACT(certify, mode, REQUIRED, "vidioc-enum-frameintervals",
	 "An advertised mode can be set, and delivers whole frames at its declared rate, within "
	 "the limits of the profile.")
{
	struct camera *camera = ready_camera(dev);
	struct gauge gauge;

	measure_after_switch(&gauge, camera);
	/* A busy moment of this machine says nothing of the camera. */
	if (gauge.starved && !gauge.stopped)
		measure_after_switch(&gauge, camera);
	judge(&gauge, current_name());
	if (isnan(gauge.measurement->reconfigure_ms))
		note("the time to reconfigure is not known, as %s did not stream",
		     camera_mode_name(&current_trial()->from));
}

CONTRACT(certify, restart, REQUIRED, "vidioc-streamon",
	 "Each time that the stream is stopped and started, its first good frame comes in time "
	 "and is whole.")
{
	struct camera *camera = ready_camera(dev);
	struct measurement *measurement = enter_mode(camera, MEASURED_RESTART);
	unsigned int starts = camera->terms->restarts, broken = 0;
	struct limit limit = camera->terms->limits[LIMIT_BROKEN];
	struct text first_flaw = { 0 };
	double slowest_ms = 0;

	for (unsigned int start = 1; start <= starts; start++) {
		struct frame_bytes frame;
		const char *flaw;

		REQUIRE(camera_start(camera), "start %u of %u: %s", start, starts, camera->problem);
		frame = camera_frame(camera, camera->stream->last);
		flaw = unless_whole_frame(&camera->image, &frame, true);
		if (flaw && !broken++)
			text_add(&first_flaw, "at start %u, %s", start, flaw);
		slowest_ms = MAX(slowest_ms, (double)(camera->first_frame - camera->started) / 1e6);
		measurement->first_frame_ms = slowest_ms;
		measurement->starts = measurement->frames = start;
		measurement->broken = broken;
	}
	forget_trace();
	note("%u starts, first frame within %.0f ms", starts, slowest_ms);
	CHECK(count_is_within(limit, broken, starts),
	      "the first frame was truncated or broken at %u of %u starts; the limit is %s: %s",
	      broken, starts, limit_name(limit), text_get(&first_flaw));
	text_free(&first_flaw);
	check_delay(camera, LIMIT_FIRST_FRAME, slowest_ms,
		    "the start is slow: from STREAMON, the first frame took up to");
}

CONTRACT(certify, soak, REQUIRED, "mmap",
	 "One stream keeps within the limits of the profile for the whole time of the soak.")
{
	struct camera *camera = ready_camera(dev);
	struct measurement *measurement = enter_mode(camera, MEASURED_SOAK);
	struct gauge gauge;

	REQUIRE(camera_start(camera), "%s", camera->problem);
	gauge_stream(&gauge, camera, camera->terms->soak_ms, measurement);
	judge(&gauge, tmpf("%s.soak", current_name()));
}

static const char *granted_name(const struct camera *camera)
{
	const char *name = camera_mode_name(&camera->mode);

	if (camera->mode.interval.numerator)
		return name;
	return camera->period ? tmpf("%s %s fps", name, fps_name(camera_fps(camera))) :
				tmpf("%s at no declared rate", name);
}

CONTRACT(certify, required_mode, REQUIRED, "vidioc-enum-framesizes",
	 "The camera advertises and grants a mode that the profile requires.")
{
	const struct trial *trial = current_trial();
	struct camera *camera;

	REQUIRE(trial->found, "no advertised mode is %s; the nearest is %s",
		filter_name(&trial->wanted), camera_mode_name(&trial->mode));
	camera = ready_camera(dev);
	REQUIRE(camera_set_mode(camera, &trial->mode), "%s", camera->problem);
	CHECK(camera_matches(camera, &trial->wanted),
	      "the camera is configured for %s, which is not %s; change that with --setup",
	      granted_name(camera), filter_name(&trial->wanted));
	note("%s", granted_name(camera));
}

static const char *refusal(int err)
{
	bool stalls = err == EPIPE || err == EIO || err == ETIMEDOUT;

	return tmpf("%s%s", errno_name(err),
		    stalls ? ", as when the firmware stalls a request or does not answer" : "");
}

static void check_control_answers(struct control *control)
{
	__s64 value;
	int err;

	if (!is_number(control) || !is_readable(control))
		return;
	err = access_control(control, VIDIOC_G_EXT_CTRLS, &value);
	if (!CHECK(!err, "reading the control %s gave %s", control_name(control), refusal(err)) ||
	    !is_setting(control) || HAS_FLAG(control, INACTIVE))
		return;
	value = other_value(control, value);
	err = set_control(control, &value);
	/* With these, a driver says that another setting rules this one out. */
	CHECK(!err || err == EACCES || err == EBUSY, "setting the control %s to %lld gave %s",
	      control_name(control), (long long)value, refusal(err));
	put_back(control);
}

/* Others, such as a sensor's HBLANK or a privacy shutter, may be there only to be read. */
static bool is_for_setting(__u32 id)
{
	const struct standard_control *standard = standard_control(id);
	__u32 class = V4L2_CTRL_ID2WHICH(id);

	return standard && !(standard->flags & V4L2_CTRL_FLAG_READ_ONLY) &&
	       id != V4L2_CID_PRIVACY &&
	       (class == V4L2_CTRL_CLASS_USER || class == V4L2_CTRL_CLASS_CAMERA);
}

CONTRACT(certify, required_control, REQUIRED, "control",
	 "The camera has a control that the profile requires, and that can be read and set.")
{
	struct camera *camera = camera_new(dev, &current_trial()->terms);
	__u32 id = current_trial()->control;
	struct control control;

	REQUIRE(camera_control(camera, id, &control), "the camera has no control %s",
		SYMBOL(control, id));
	CHECK(!HAS_FLAG(&control, READ_ONLY) || !is_for_setting(id), "the control %s is read-only",
	      control_name(&control));
	check_control_answers(&control);
}

/* Some contracts ask this too, but a waiver for the driver could hide the camera's fault there. */
CONTRACT(certify, controls_answer, REQUIRED, "vidioc-g-ext-ctrls",
	 "Each standard control of the camera can be read, and set to another valid value.")
{
	struct camera *camera = camera_new(dev, &current_trial()->terms);
	unsigned int count = 0;
	struct node *part;

	for (size_t i = 0; (part = camera_part(camera, i)); i++) {
		struct control_list list = list_controls(part);

		for (size_t j = 0; j < list.count; j++) {
			struct control control = list.items[j];

			if (!is_standard_control(&control))
				continue;
			refresh_control(&control);
			check_control_answers(&control);
			count++;
		}
	}
	/* To have none is legal, and must not leave the certificate incomplete. */
	check_held();
	note("%u standard controls", count);
}
