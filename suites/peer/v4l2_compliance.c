// SPDX-License-Identifier: GPL-2.0-only
/*
 * --with-v4l2-compliance: that tool's verdicts as results of ours. Being a suite, it is supervised
 * and the device restored after it. The names are a fixed list, so that a plan can be made before
 * the tool has run, and an expectation holds from one of its versions to the next.
 */
#include <fnmatch.h>
#include <sys/wait.h>

#include "fixtures/peer_launch.h"
#include "fixtures/peer_transcript.h"

SUITE(v4l2_compliance, .nodes = NODE_V4L2 | NODE_SUBDEV | NODE_MEDIA);

static const char *const globs[] = {
#define TOPIC(name, glob, page) glob,
#include "suites/peer/topics.h"
#undef TOPIC
};

/* "" for a test that no topic has. */
static const char *topic_of(const char *test)
{
	FOR_EACH(glob, globs)
		if (!fnmatch(*glob, test, 0))
			return *glob;
	return "";
}

/* A test is printed again for each input or pad, and fails if any of those did. */
static void fold(struct node *dev, const char *glob)
{
	const struct peer_run *run = peer_run(dev);
	struct transcript line = { .rest = run->output };
	struct text untested = { 0 };
	bool judged = false;

	while (transcript_next(&line)) {
		if (strcmp(topic_of(line.test), glob) != 0)
			continue;
		if (line.warning[0])
			note("%s: warning: %s", line.section, line.warning);
		if (line.verdict == PEER_UNTESTED && !untested.length)
			text_add(&untested, "%s: %s", line.test, line.answer);
		if (line.verdict == PEER_UNTESTED)
			continue;
		judged = true;
		CHECK(line.verdict == PEER_OK, "%s: %s: %s", line.section, line.test,
		      line.failure[0] ? line.failure : line.answer);
	}
	NEEDS(judged, "%s",
	      untested.length ? tmp_take(&untested) :
	      line.finished   ? "v4l2-compliance has no such test for this node" :
				"v4l2-compliance did not get that far");
}

CONTRACT(v4l2_compliance, finishes, REQUIRED, "v4l2", "v4l2-compliance runs to its end.")
{
	const struct peer_run *run = peer_run(dev);
	struct transcript line = { .rest = run->output };
	bool failed = false;

	while (transcript_next(&line))
		failed |= line.verdict == PEER_FAILED;
	if (!line.test[0])
		BROKEN("it made no test, and printed: %s", tmp_clean(run->output, 200));
	note("%s", tmp_clean(run->output, strcspn(run->output, "\n")));
	REQUIRE(run->ended && line.finished && WIFEXITED(run->status),
		"it stopped after \"%s\" under \"%s\"%s", line.test, line.section,
		WIFSIGNALED(run->status) ? tmpf(": %s", strsignal(WTERMSIG(run->status))) : "");
	CHECK(failed || !WEXITSTATUS(run->status), "its exit status is %d, though no test failed",
	      WEXITSTATUS(run->status));
}

#define TOPIC(name, glob, page)                                   \
	CONTRACT(v4l2_compliance, name, REQUIRED, page,           \
		 "v4l2-compliance passes its test \"" glob "\".") \
	{                                                         \
		fold(dev, glob);                                  \
	}
/* NOLINTNEXTLINE(readability-duplicate-include) */
#include "suites/peer/topics.h"

CONTRACT(v4l2_compliance, other_tests, REQUIRED, "v4l2",
	 "v4l2-compliance passes those of its tests that have no name here.")
{
	fold(dev, "");
}
