#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Runs in the guest, on vivid. It only records; test_runner_guest.py judges.
set -u
camera=/dev/video0

# try NAME COMMAND...: keeps its output and status, and the brightness that it left.
try() {
	folder=$1
	shift
	mkdir -p "$folder"
	"$@" >"$folder/out" 2>"$folder/err"
	echo $? >"$folder/status"
	v4l2-ctl -d $camera -C brightness >"$folder/after" 2>&1 || true
}

# run NAME OPTIONS...: with both files as well.
run() {
	folder=$1
	shift
	try "$folder" v4l2-conform run --results "$folder" --junit "$folder/junit.xml" "$@" $camera
}

await() {
	while ! [ -e "$1" ]; do sleep 0.1; done
	rm "$1"
}

interrupt() {
	rm -f /tmp/hanging
	v4l2-conform run --results "$1" --junit "$1/junit.xml" --format tap --timeout 600 \
		-t '*.slow_*' -t '*.state_*' $camera &
	await /tmp/hanging
	kill -s "$1" $!
	wait $!
}

close_pipe() {
	rm -f /tmp/hanging
	v4l2-conform run --results PIPE --junit PIPE/junit.xml --timeout 600 \
		-t '*.slow_*' -t '*.state_*' $camera | await /tmp/hanging
}

try devices v4l2-conform devices
run passing --format tap -t '*.good_*'
run failing --format tap -t '*.good_*' -t '*.bad_*'
run human -t '*.good_*' -t '*.bad_fails'
run verbose -v -t '*.good_*'
run strict --strict -t '*.good_warns'
run error -t '*.bad_cannot_judge'
run unjudged -t '*.good_skips'
run lacking -t '*.lack_*'
run excluded -t '*.good_*' -x sample
run timeout --timeout 5 -t '*.slow_hangs'
run restored -t '*.bad_crashes' -t '*.state_*'
try results_only v4l2-conform run --results results_only/a/b -t '*.good_passes' $camera
try all v4l2-conform run --all --results all -t '*.good_passes'
try graph v4l2-conform run --results graph -t '*.good_passes' /dev/media0
try full v4l2-conform run --junit /dev/full -t '*.state_changes' $camera
for signal in INT TERM HUP; do try $signal interrupt $signal; done
try PIPE close_pipe

printf 'fail sample.bad_fails a # defect\nflaky *.good_passes at times\nfail cam-9.* absent\n' >/tmp/known
echo 'fail sample.good_passes fixed since' >/tmp/fixed
echo 'fail vivid-000-vid-cap.sample.good_gone renamed since' >/tmp/stale
run expected --format tap --expect /tmp/known -t '*.good_*' -t '*.bad_fails'
run fixed --format tap --expect /tmp/fixed -t '*.good_passes'
run stale --format tap --expect /tmp/stale -t '*.good_*'

echo "v4l2-ctl -d $camera -c brightness=50; echo noise" >/tmp/setup
printf 'v4l2-ctl -d %s -c brightness=50\nfalse\ntrue\n' $camera >/tmp/bad-setup
run setup --format tap --setup /tmp/setup -t '*.state_*'

# refused NAME OPTIONS...: over the results of an earlier run.
refused() {
	mkdir "$1"
	echo earlier >"$1/results.jsonl"
	run "$@"
}
refused bad_setup --setup /tmp/bad-setup
refused no_match -t sample.good_pases
refused no_exclusion -x sample.gone
refused other_device -t 'cam-9.sample.*'
try no_permission su nobody -c "v4l2-conform run $camera"
try junit_is_device v4l2-conform run --junit $camera $camera

name=$(printf '/tmp/a <b> #\047\n\377')
ln -s $camera "$name"
try odd_path v4l2-conform run --results odd_path -t '*.bad_fails' "$name"
try odd_rerun sh -c "$(sed -n 's/^  rerun  //p' odd_path/out)"

sh -c 'touch /tmp/held; exec sleep 600' 5<$camera &
await /tmp/held
run idle_holder -t '*.odd_needs_the_queue'
kill $!

# As a --setup script, it starts the stream only after the runner has found the device free.
cat >/tmp/stream <<END
v4l2-ctl -d $camera --stream-mmap --stream-count=100000 --stream-to=/dev/null 2>/tmp/frames &
echo \$! >/tmp/streamer
until grep -q '<' /tmp/frames; do sleep 0.1; done
END
run taken --setup /tmp/stream -t '*.odd_needs_the_queue' -t '*.bad_fails'
refused in_use -t '*.good_passes'
kill "$(cat /tmp/streamer)"
while [ -e "/proc/$(cat /tmp/streamer)/fd/3" ]; do sleep 0.1; done

rules=/sys/kernel/debug/v4l2_fault/program
cat /work/hostile >$rules
run hostile --format tap -t '*.good_*' -t '*.bad_fails'
run hostile_human -v -t '*.good_*' -t '*.bad_fails'
try hostile_devices v4l2-conform devices
cat /work/one_way >$rules
run one_way -t '*.bad_crashes' -t '*.state_*'
: >$rules
v4l2-ctl -d $camera -c brightness=128
cat /work/one_way >$rules
run one_way_pass -t '*.state_*'
: >$rules

try moved "/work/moved tree/bin/v4l2-conform" run --strict --format tap $camera
run vanished --allow unbind -t '*.odd_unplugs'
