# SPDX-License-Identifier: GPL-2.0-only
#
# Runs the suite on identical boards that are GitLab runners, a shard on each, and fails on
# anything that known-defects.txt does not list. The boards have v4l2-conform installed, and so
# does the runner of the last job. Change the tags and the device.

stages: [test, report]

v4l2-conform:
  stage: test
  tags: [camera-board]
  parallel: 3
  variables:
    DEVICE: /dev/media0
  script:
    - >
      v4l2-conform run --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --expect known-defects.txt
      --results "shards/$CI_NODE_INDEX" --junit "shards/$CI_NODE_INDEX/junit.xml" "$DEVICE"
  artifacts:
    when: always
    paths: [shards]
    reports:
      junit: shards/*/junit.xml

# baseline.jsonl is the results.jsonl of a run that you accepted. Against it, a pass that turns
# into a skip fails the pipeline too.
v4l2-conform-report:
  stage: report
  when: always
  script:
    - v4l2-conform-report html -o - shards/* > report.html
    - v4l2-conform-report merge --check -o results shards/*
    - if [ -f baseline.jsonl ]; then v4l2-conform-report diff baseline.jsonl results; fi
  artifacts:
    when: always
    expose_as: V4L2 report
    paths: [report.html, results/]
