# SPDX-License-Identifier: GPL-2.0-only
#
# For .github/workflows/. Runs the suite on identical boards that are self-hosted runners, a shard
# on each, and fails on anything that known-defects.txt does not list. The boards have v4l2-conform
# installed. Change the label and the device.

name: v4l2-conform
# Not pull_request: code from a stranger's fork should not run on your boards.
"on": [push, workflow_dispatch]

jobs:
  test:
    runs-on: [self-hosted, camera-board]
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    env:
      DEVICE: /dev/media0
      SHARD: ${{ matrix.shard }}
      SHARDS: ${{ strategy.job-total }}
    steps:
      - uses: actions/checkout@v4
      - run: >
          v4l2-conform run --shard "$SHARD/$SHARDS" --expect known-defects.txt
          --results "shards/$SHARD" --junit "shards/$SHARD/junit.xml" "$DEVICE"
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: shards

  # baseline.jsonl is the results.jsonl of a run that you accepted. Against it, a pass that turns
  # into a skip fails the workflow too.
  report:
    needs: test
    if: always()
    runs-on: [self-hosted, camera-board]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: shards
          merge-multiple: true
      - run: v4l2-conform-report html -o - shards/* > report.html
      - run: >
          v4l2-conform-report summary --format markdown shards/*
          >> "${GITHUB_STEP_SUMMARY:-summary.md}"
      - run: v4l2-conform-report merge --check -o results shards/*
      - run: if [ -f baseline.jsonl ]; then v4l2-conform-report diff baseline.jsonl results; fi
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: results
          path: |
            report.html
            results
