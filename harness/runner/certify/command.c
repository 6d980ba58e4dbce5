// SPDX-License-Identifier: GPL-2.0-only
/* "certify": a run with a profile. */
#include "harness/runner/certify/certification.h"
#include "harness/runner/commands.h"

const char certify_help[] =
	"Options of certify, which also takes those of run but --all:\n"
	"      --profile NAME|FILE\n"
	"                       general (the default), webcam, or a file of your own\n"
	"      --soak TIME      stream for this long, as in 90s, 10min or 8h\n"
	"      --save-frames    keep a picture of each mode in the folder of --results\n"
	"It exits with 0 only if the verdict is pass, and with 2 if that is incomplete.\n";

enum status command_certify(int argc, char **argv)
{
	struct certification certification = { 0 };
	enum status status = run_with(&certification, argc, argv);

	certification_free(&certification);
	return status;
}
