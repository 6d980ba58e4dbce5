// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/tests/fuzz.h"

#include <sanitizer/common_interface_defs.h>
#include <unistd.h>

#include "harness/base/text.h"

static char folder[] = "/tmp/v4l2-conform-fuzz.XXXXXX";
static char path[sizeof(folder) + sizeof("/input")];

static void save(const char *name, const void *data, size_t size)
{
	FILE *file = fopen(name, "we");

	PROPERTY(file && fwrite(data, 1, size, file) == size && !fclose(file));
}

static void remove_folder(void)
{
	unlink(path);
	rmdir(folder);
}

const char *fuzz_file(const void *data, size_t size)
{
	if (!path[0]) {
		PROPERTY(mkdtemp(folder));
		sprintf(path, "%s/input", folder);
		atexit(remove_folder);
	}
	/* Cutting an old file short would make some file systems write it out. */
	unlink(path);
	save(path, data, size);
	return path;
}

static struct input {
	size_t size;
	uint8_t bytes[8192];
} samples[16];
static size_t sample_count;

static void add_sample(const void *data, size_t size)
{
	PROPERTY(sample_count < ARRAY_SIZE(samples) && size <= sizeof(samples->bytes));
	memcpy(samples[sample_count].bytes, data, size);
	samples[sample_count++].size = size;
}

#ifdef LIBFUZZER

/* Starts the corpus, which is the last argument, with the samples. */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	const char *corpus = (*argv)[*argc - 1];

	fuzz_samples(add_sample);
	for (size_t i = 0; i < sample_count && !access(tmpf("%s/", corpus), W_OK); i++)
		save(tmpf("%s/sample%zu", corpus, i), samples[i].bytes, samples[i].size);
	return 0;
}

#else

#define ROUNDS 3000

static struct input input;

static size_t below(size_t limit)
{
	static unsigned short state[3] = { 1 };

	return limit ? (size_t)nrand48(state) % limit : 0;
}

static void splice(size_t at, size_t removed, const uint8_t *added, size_t count)
{
	if (input.size - removed + count > sizeof(input.bytes))
		return;
	memmove(input.bytes + at + count, input.bytes + at + removed, input.size - at - removed);
	memcpy(input.bytes + at, added, count);
	input.size += count - removed;
}

static void mutate(void)
{
	static const uint8_t edges[] = { 0, 1, '\n', '\r', ' ', '*', '[', 0x7f, 0x80, 0xd8, 0xff };
	const struct input *donor = &samples[below(sample_count)];
	size_t at = below(input.size + 1), left = input.size - at, from = below(donor->size);

	switch (below(5)) {
	case 0:
		splice(at, !!left, &(uint8_t){ below(256) }, 1);
		break;
	case 1:
		splice(at, !!left, &edges[below(sizeof(edges))], 1);
		break;
	case 2:
		splice(at, below(MIN(left, 16)), edges, 0);
		break;
	case 3:
		splice(at, 0, donor->bytes + from, below(donor->size - from));
		break;
	default:
		input.size -= below(2) * below(left);
	}
}

static void show_input(void)
{
	fputs("The input was: ", stderr);
	for (size_t i = 0; i < input.size; i++)
		fprintf(stderr, "%02x", input.bytes[i]);
	fputc('\n', stderr);
}

/* NOLINTNEXTLINE(bugprone-reserved-identifier): so that a false property shows its input too */
const char *__asan_default_options(void)
{
	return "handle_abort=1";
}

int main(void)
{
	__sanitizer_set_death_callback(show_input);
	fuzz_samples(add_sample);
	for (size_t round = 0; round < ROUNDS; round++) {
		uint8_t *exact;

		input = samples[round % sample_count];
		for (size_t count = round < sample_count ? 0 : 1 + below(4); count; count--)
			mutate();
		/* So that the sanitizer sees a read past the end. */
		exact = memcpy(zalloc(input.size ?: 1, 1), input.bytes, input.size);
		LLVMFuzzerTestOneInput(exact, input.size);
		free(exact);
	}
	return 0;
}

#endif
