// SPDX-License-Identifier: GPL-2.0-only
/* Takes a snapshot, runs a shell command and restores. Exits 1 if that fails, and says why. */
#include <stdio.h>
#include <stdlib.h>

#include "harness/base/allow.h"
#include "harness/state/snapshot.h"

static void lap(const char *what)
{
	static uint64_t start;

	if (what && getenv("SHOW_TIMES"))
		printf("%s %.1f ms\n", what, (double)(now_ns() - start) / 1e6);
	start = now_ns();
}

int main(int argc, char **argv)
{
	struct text problem = { 0 };
	struct snapshot *snapshot;
	unsigned int allowed = 0;
	struct device device;
	bool restored;
	int status;

	if (argc < 3 || !device_probe(&device, argv[1], &problem) ||
	    (argc > 3 && !allow_parse(argv[3], &allowed, &problem))) {
		fprintf(stderr, "usage: restore-around DEVICE COMMAND [ALLOW]\n%s\n",
			text_get(&problem));
		return 2;
	}
	lap(NULL);
	snapshot = snapshot_take(&device, allowed);
	lap("take");
	/* NOLINTNEXTLINE(cert-env33-c): running the command is the purpose */
	status = system(argv[2]);
	lap(NULL);
	restored = snapshot_restore(snapshot, &problem);
	lap("full restore");
	restored = restored && snapshot_restore_used(snapshot, (struct footprint){ 0 }, &problem);
	lap("restore with nothing changed");
	if (!restored)
		puts(tmp_take(&problem));
	snapshot_free(snapshot);
	return status ? 2 : !restored;
}
