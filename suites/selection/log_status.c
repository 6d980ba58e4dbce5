// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_LOG_STATUS. */
#include <fcntl.h>
#include <unistd.h>

#include "fixtures/device.h"

SUITE(log_status, .nodes = NODE_V4L2);

/* A read of /dev/kmsg fails unless a whole record fits. */
#define RECORD_SIZE 8192

CONTRACT(log_status, writes_to_the_kernel_log, REQUIRED, "vidioc-log-status",
	 "A driver that has LOG_STATUS succeeds, and writes to the kernel log.")
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC), err;
	bool watching = log >= 0 && lseek(log, 0, SEEK_END) >= 0;
	char record[RECORD_SIZE];

	err = call(dev, VIDIOC_LOG_STATUS, NULL);
	NEEDS(err != ENOTTY, "no VIDIOC_LOG_STATUS");
	if (!CHECK_ERRNO(0, err, "VIDIOC_LOG_STATUS"))
		return;
	NEEDS(watching, "the call succeeds, but /dev/kmsg cannot be read");
	/* EPIPE means that more was written than the log holds. */
	CHECK(read(log, record, sizeof(record)) > 0 || errno == EPIPE,
	      "the call succeeded, but nothing was added to the kernel log");
}
