/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands of v4l2-conform. Each @argv starts with the name of the command. */
#ifndef HARNESS_RUNNER_COMMANDS_H
#define HARNESS_RUNNER_COMMANDS_H

#include "harness/runner/status.h"

enum status command_run(int argc, char **argv);
enum status command_certify(int argc, char **argv);
enum status command_reproduce(int argc, char **argv);
enum status command_list(int argc, char **argv);
enum status command_explain(int argc, char **argv);
enum status command_devices(int argc, char **argv);

/* "run" or, unless @certification is NULL, "certify". */
struct certification;
enum status run_with(struct certification *certification, int argc, char **argv);

/* Their paragraphs of --help. */
extern const char certify_help[], reproduce_help[];

#endif
