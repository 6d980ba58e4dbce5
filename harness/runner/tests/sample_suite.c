// SPDX-License-Identifier: GPL-2.0-only
/* A suite for testing the runner: on vivid, each contract ends in a known way. */
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "harness/contract/contract.h"

#define PAGE "vidioc-querycap"

SUITE(sample, .nodes = NODE_VIDEO, .types = TYPE(VIDEO_CAPTURE), .each = EACH_TYPE);

static void query(struct node *dev, struct v4l2_capability *cap)
{
	must(dev, VIDIOC_QUERYCAP, cap);
	check_held();
}

static void set_brightness(struct node *dev)
{
	must(dev, VIDIOC_S_CTRL, &(struct v4l2_control){ V4L2_CID_BRIGHTNESS, 7 });
}

static void write_text(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);

	if (fd < 0 || write(fd, text, strlen(text)) < 0)
		BROKEN("cannot write to %s", path);
	close(fd);
}

CONTRACT(sample, good_passes, REQUIRED, PAGE, "It passes.")
{
	struct v4l2_capability cap;

	query(dev, &cap);
	note("the card is %s", CLEAN(cap.card));
}

CONTRACT(sample, good_skips, REQUIRED, PAGE, "It is skipped.")
{
	struct v4l2_capability cap;

	query(dev, &cap);
	SKIP_TEST("nothing to do on %s", CLEAN(cap.card));
}

CONTRACT(sample, good_warns, RECOMMENDED, PAGE, "It breaks a recommendation.")
{
	CHECK_EQ(0, dev->type, "type");
}

CONTRACT(sample, bad_fails, REQUIRED, PAGE, "It fails.")
{
	struct v4l2_capability cap;

	query(dev, &cap);
	FAIL("the card is %s", CLEAN(cap.card));
}

CONTRACT(sample, bad_cannot_judge, REQUIRED, PAGE, "It cannot judge.")
{
	BROKEN("no means to judge %s", dev->device->path);
}

CONTRACT(sample, bad_crashes, REQUIRED, PAGE, "It changes a control and crashes.")
{
	set_brightness(dev);
	check_failed("found before the crash");
	raise(SIGSEGV);
}

CONTRACT(sample, slow_hangs, REQUIRED, PAGE, "It changes a control and waits for ever.")
{
	set_brightness(dev);
	/* Whoever wants to interrupt the test waits for this. */
	close(open("/tmp/hanging", O_WRONLY | O_CREAT, 0600));
	fcntl(dev->fd, F_SETFL, 0);
	call(dev, VIDIOC_DQEVENT, &(struct v4l2_event){ 0 });
}

CONTRACT(sample, state_changes, REQUIRED, PAGE, "It changes a control and passes.")
{
	set_brightness(dev);
	check_held();
}

CONTRACT(sample, state_shows, REQUIRED, PAGE, "It tells the value of that control.")
{
	struct v4l2_control control = { .id = V4L2_CID_BRIGHTNESS };

	CHECK_ERRNO(0, call(dev, VIDIOC_G_CTRL, &control), "VIDIOC_G_CTRL");
	note("brightness %d", control.value);
}

CONTRACT(sample, lack_is_found, REQUIRED, PAGE, "It finds that the whole suite does not apply.")
{
	SUITE_NEEDS(!dev, "not for this device");
}

CONTRACT(sample, lack_is_remembered, REQUIRED, PAGE, "After that, it is skipped without a process.")
{
	FAIL("it ran on %s", dev->device->path);
}

CONTRACT(sample, odd_needs_the_queue, REQUIRED, PAGE, "It fails while another owns the buffers.")
{
	struct v4l2_requestbuffers none = { .type = dev->type, .memory = V4L2_MEMORY_MMAP };

	CHECK_ERRNO(0, call(dev, VIDIOC_REQBUFS, &none), "VIDIOC_REQBUFS");
}

CONTRACT(sample, odd_unplugs, REQUIRED, PAGE, "It takes the device away, and fails.")
{
	struct v4l2_capability cap;

	needs_allowance(ALLOW_UNBIND);
	write_text("/sys/bus/platform/drivers/vivid/unbind", "vivid.0");
	query(dev, &cap);
}
