// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/commands.h"

const char reproduce_help[] = "Options of reproduce:\n";

enum status command_reproduce(int argc UNUSED, char **argv UNUSED)
{
	struct text problem = { 0 };

	refuse(&problem, "'reproduce' is not implemented.");
	return complain(&problem);
}
