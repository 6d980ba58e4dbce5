// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/commands.h"

const char certify_help[] = "Options of certify:\n";

enum status command_certify(int argc UNUSED, char **argv UNUSED)
{
	struct text problem = { 0 };

	refuse(&problem, "'certify' is not implemented.");
	return complain(&problem);
}
