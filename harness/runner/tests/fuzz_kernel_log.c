// SPDX-License-Identifier: GPL-2.0-only
/* The console of a machine that died, which may end anywhere. */
#include "harness/base/tests/fuzz.h"
#include "harness/runner/kernel_log.h"
#include "harness/runner/status.h"

void fuzz_samples(void (*add)(const void *data, size_t size))
{
	add(LITERAL("[    1.5] WARNING: CPU: 0 PID: 97 at cam.c:12 cam_ioctl+0x1/0x2 [cam]\r\n"
		    "[    1.5] CPU: 0 UID: 0 PID: 97 Comm: parm Tainted: G\r\n"
		    "[    1.5] Call Trace:\r\n[    1.5]  <IRQ>\r\n[    1.5]  ? cam_irq+0x1/0x2\r\n"
		    "[    1.5] ---[ end trace 0000000000000000 ]---\r\n"));
	add(LITERAL("BUG: kernel NULL pointer dereference, address: 0\nRIP: 0010:cam_open+0x1\n"
		    "Workqueue: events cam_work\nKernel panic - not syncing: Fatal exception\n"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *console = fuzz_string(data, size);
	struct kernel_report report = { 0 };

	kernel_log_last_words(console, &report);
	PROPERTY(!strcmp(printable(text_get(&report.headline)), text_get(&report.headline)));
	PROPERTY(memchr(report.command, '\0', sizeof(report.command)));
	kernel_report_free(&report);
	free(console);
	return 0;
}
