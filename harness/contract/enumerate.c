// SPDX-License-Identifier: GPL-2.0-only
/* Walking an enumeration, whether or not the driver ever ends it. */
#include "harness/contract/contract.h"

/* Far more than any driver lists. The longest, of DV timings, have a few hundred entries. */
#define MAX_ENTRIES 4096
#define FAR_INDEX 0x10000000

static int fetch(const struct walk *walk, void *entry, size_t index_offset, __u32 index)
{
	memcpy(entry, walk->request, _IOC_SIZE(walk->cmd));
	memcpy((char *)entry + index_offset, &index, sizeof(index));
	return call(walk->node, walk->cmd, entry);
}

/* A finite list may repeat an entry, so a repeat only prompts a look far past any end. */
static void check_for_end(struct walk *walk, size_t index_offset, __u32 index)
{
	size_t size = _IOC_SIZE(walk->cmd);
	__u64 far[ARRAY_SIZE(walk->previous)];

	memcpy((char *)walk->previous + index_offset, &index, sizeof(index));
	if (index && !memcmp(walk->previous, walk->arg, size) &&
	    !fetch(walk, far, index_offset, FAR_INDEX))
		FAIL("%s never ends: index %u repeats the entry before it, and index %u succeeds too; "
		     "expected EINVAL after the last entry",
		     ioctl_name(walk->cmd), index, FAR_INDEX);
	if (index == MAX_ENTRIES)
		FAIL("%s never ends: still no EINVAL after %u entries", ioctl_name(walk->cmd),
		     index);
	memcpy(walk->previous, walk->arg, size);
}

bool walk_next(struct walk *walk)
{
	const struct uapi_ioctl *info = uapi_ioctl(walk->cmd);
	const struct uapi_field *field = info ? uapi_field(info->argument.type, "index") : NULL;
	__u32 index = walk->next++;
	int err;

	if (!field || _IOC_SIZE(walk->cmd) > sizeof(walk->request))
		BROKEN("%s is not an enumeration", ioctl_name(walk->cmd));
	if (!index)
		memcpy(walk->request, walk->arg, _IOC_SIZE(walk->cmd));

	err = fetch(walk, walk->arg, field->offset, index);
	if (err == EINVAL || (!index && (err == ENOTTY || err == ENODATA)))
		return false;
	if (err)
		FAIL("%s index %u: expected an entry or EINVAL, got %s", ioctl_name(walk->cmd),
		     index, errno_name(err));
	check_for_end(walk, field->offset, index);
	return true;
}
