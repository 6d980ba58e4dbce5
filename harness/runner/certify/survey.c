// SPDX-License-Identifier: GPL-2.0-only
/* The nodes of a camera, and the helper that goes through their inputs. */
#include "harness/runner/certify/survey.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "harness/base/pulse.h"
#include "harness/runner/scout.h"
#include "harness/state/snapshot.h"

bool is_camera_node(const struct device *device)
{
	return device->kind == NODE_VIDEO && device->types & VIDEO_CAPTURE_TYPES &&
	       !(device->caps & (V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE));
}

static bool serves_camera(const struct device *device)
{
	return device->kind & (NODE_MEDIA | NODE_SUBDEV) || device->types == TYPE(META_CAPTURE);
}

static const struct device *first_camera(const struct device_list *devices)
{
	for (size_t i = 0; i < devices->count; i++)
		if (is_camera_node(&devices->items[i]))
			return &devices->items[i];
	return NULL;
}

bool survey_add_nodes(struct device_list *devices, const char *path, struct text *problem)
{
	struct device_list family = { 0 };
	bool ok;

	if (!device_list_add(devices, path, problem))
		return false;
	device_list_add_family(&family, &devices->items[0]);
	ok = first_camera(devices);
	if (!ok && first_camera(&family))
		refuse(problem, "%s captures no video. Name %s, which belongs to the same device.",
		       printable(path), first_camera(&family)->path);
	else if (!ok)
		refuse(problem,
		       "%s is no camera. Name a node that captures video, or test this one with 'v4l2-conform run'.",
		       printable(path));
	for (size_t i = 0; ok && i < family.count; i++)
		if (serves_camera(&family.items[i]) &&
		    !device_list_find(devices, family.items[i].name))
			*APPEND(devices->items, devices->count) = family.items[i];
	device_list_free(&family);
	return ok;
}

/* Its own lists then tell what its DMA engine can store, not what the camera can do. */
static bool ends_pipeline(const struct device *device, const struct device_list *devices)
{
	if (device->caps & V4L2_CAP_IO_MC)
		return true;
	for (size_t i = 0; i < devices->count; i++)
		if (devices->items[i].kind == NODE_SUBDEV && device->media[0] &&
		    !strcmp(devices->items[i].media, device->media))
			return true;
	return false;
}

static void survey_inputs(struct survey *survey, const struct device *device, unsigned int index,
			  const struct profile *profile)
{
	int fd = open(device->path, O_RDWR | O_CLOEXEC), err = fd < 0 ? errno : 0;
	__u32 type = __builtin_ctz(device->types & VIDEO_CAPTURE_TYPES);

	for (unsigned int input = 0; !err && input < MAX(device->inputs, 1); input++) {
		unsigned int selected = input;

		pulse_beat();
		if (device->inputs > 1 && ioctl(fd, VIDIOC_S_INPUT, &selected))
			err = errno;
		else
			survey_input(survey, fd, type,
				     (struct listed_mode){ index, { .input = input } }, profile);
	}
	if (err)
		snprintf(survey->problem, sizeof(survey->problem),
			 "cannot %s %s: %s. See what 'v4l2-conform run' finds.",
			 fd < 0 ? "open" : "select each input of", device->path, strerror(err));
	if (fd >= 0)
		close(fd);
}

/* What a node lists depends on its input, and selecting one resets much else. */
static void survey_node(struct survey *survey, const struct device_list *devices,
			unsigned int index, const struct profile *profile, unsigned int allowed)
{
	const struct device *device = &devices->items[index];
	struct snapshot *snapshot = NULL;
	struct text problem = { 0 };

	if (ends_pipeline(device, devices)) {
		if (survey->count < MAX_MODES)
			survey->modes[survey->count++] = (struct listed_mode){ .device = index };
		return;
	}
	if (device->inputs > 1)
		snapshot = snapshot_take(device, allowed);
	survey_inputs(survey, device, index, profile);
	if (snapshot && !snapshot_restore(snapshot, &problem))
		snprintf(survey->problem, sizeof(survey->problem),
			 "after its modes were listed, the device could not be put back: %s",
			 tmp_take(&problem));
}

struct survey *survey_take(const struct device_list *devices, const struct profile *profile,
			   const struct options *options, struct text *problem)
{
	struct survey *survey = shared_zalloc(sizeof(*survey));
	struct helper helper = { 0 };
	char done = 0;
	bool ok = helper_fork(&helper, problem);

	if (ok && !helper.pid) {
		/* It must live to put the input back. */
		signal(SIGINT, SIG_IGN);
		signal(SIGTERM, SIG_IGN);
		signal(SIGHUP, SIG_IGN);
		for (size_t i = 0; i < devices->count; i++)
			if (is_camera_node(&devices->items[i]))
				survey_node(survey, devices, i, profile, options->allowed);
		send(helper.socket, &done, 1, MSG_NOSIGNAL);
		_exit(0);
	}
	ok = ok && scout_await(&helper, options->timeout_ms, &done, 1, problem) &&
	     (!survey->problem[0] || refuse(problem, "%s", survey->problem));
	helper_end(&helper, false);
	if (ok)
		return survey;
	survey_free(survey);
	return NULL;
}

void survey_free(struct survey *survey)
{
	if (survey)
		munmap(survey, sizeof(*survey));
}
