/* SPDX-License-Identifier: GPL-2.0-only */
/* What the runner and the suite that wraps v4l2-compliance agree on. */
#ifndef HARNESS_BASE_PEER_H
#define HARNESS_BASE_PEER_H

#define PEER_SUITE "v4l2_compliance"
#define PEER_PROGRAM "v4l2-compliance"

/* The program to run, and the folder that takes its whole output. */
#define PEER_VARIABLE "V4L2_CONFORM_PEER"
#define PEER_LOGS_VARIABLE "V4L2_CONFORM_PEER_LOGS"

/* The first test on a node waits for the whole program, which gets this many times --timeout. */
#define PEER_TIMEOUT_FACTOR 20

#endif
