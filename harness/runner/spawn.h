/* SPDX-License-Identifier: GPL-2.0-only */
/* Starting another program. */
#ifndef HARNESS_RUNNER_SPAWN_H
#define HARNESS_RUNNER_SPAWN_H

#include <spawn.h>

/*
 * Starts @argv in a process group of its own, so that a key at the terminal reaches only the
 * runner. It has no input and no blocked signals. Destroys @actions. Returns 0 or an errno.
 */
int spawn_apart(pid_t *pid, char *const argv[], posix_spawn_file_actions_t *actions);

#endif
