# SPDX-License-Identifier: GPL-2.0-only
#
# Boots a board over TFTP with the suite laid over its root file system, and reports each result
# as a test case. The case "v4l2-conform" stands for the exit status. Change the device type, the
# addresses, the prompt and the parameters.

job_name: v4l2-conform
device_type: bcm2711-rpi-4-b
visibility: public
timeouts:
  job: {minutes: 45}
  action: {minutes: 10}

actions:
  - deploy:
      to: tftp
      timeout: {minutes: 10}
      kernel:
        url: https://example.org/build/Image
        type: image
      dtb:
        url: https://example.org/build/board.dtb
      modules:
        url: https://example.org/build/modules.tar.xz
        compression: xz
      ramdisk:
        url: https://example.org/build/rootfs.cpio.gz
        compression: gz
        format: cpio.newc
        overlays:
          v4l2-conform:
            url: https://example.org/build/v4l2-conform-arm64.tar.gz
            compression: gz
            format: tar
            path: /opt/
          known-defects:
            url: https://example.org/build/known-defects.txt
            format: file
            path: /opt/known-defects.txt

  - boot:
      method: u-boot
      commands: ramdisk
      prompts: ["/ # "]
      timeout: {minutes: 5}

  - test:
      timeout: {minutes: 30}
      definitions:
        - name: v4l2-conform
          from: inline
          path: inline/v4l2-conform.yaml
          repository:
            metadata:
              format: Lava-Test Test Definition 1.0
              name: v4l2-conform
              description: Conformance of a V4L2 driver
            params:
              DEVICE: /dev/media0
              EXPECT: /opt/known-defects.txt
              SHARD: 1/1
            run:
              steps:
                - for bin in /opt/v4l2-conform*/bin; do PATH=$PATH:$bin; done
                # A kernel message in the middle of a signal would spoil it.
                - dmesg -n 1
                # Status 1 has been reported case by case. Any other needs a case of its own.
                - >-
                  v4l2-conform run --format lava --shard "$SHARD" --expect "$EXPECT" "$DEVICE"
                  || [ $? = 1 ] || lava-test-case v4l2-conform-ran --result fail
