#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Runs in a guest with a steady clock. It only records; test_runner_certify.py judges.
set -u
firmware=/sys/module/bench_uvc/parameters
# That clock runs on while the guest waits for the host, so the results go there only at the end.
mkdir /tmp/cases
cd /tmp/cases || exit

node() {
	v4l2-conform devices | awk -v name="$1" '{ for (i = 1; i <= NF; i++) if ($i == name) found = 1 }
		found { for (i = 1; i <= NF; i++) if ($i ~ /^\/dev\//) { print $i; exit } }'
}

# certify NAME OPTIONS...
certify() {
	folder=$1
	shift
	mkdir -p "$folder"
	echo "$folder"
	v4l2-conform certify --results "$folder" --junit "$folder/junit.xml" "$@" \
		>"$folder/out" 2>"$folder/err"
	echo $? >"$folder/status"
}

# profile NAME RULES...: a short one, on top of general.
profile() {
	name=$1
	shift
	printf '%s\n' 'include general' 'settle 200 ms' 'measure 2 s' 'soak 0' "$@" >"/tmp/$name"
}

# defect NAME PARAMETER VALUE OPTIONS...
defect() {
	case_name=$1 parameter=$firmware/$2 value=$3
	shift 3
	before=$(cat "$parameter")
	echo "$value" >"$parameter"
	certify "$case_name" --profile /tmp/small "$@" "$camera"
	echo "$before" >"$parameter"
}

replug() {
	echo 0 >$firmware/plugged
	echo 1 >$firmware/plugged
	camera=$(node uvcvideo-bench-camera)
}

# The process of the test that is running.
test_process() {
	pidof certify | tr ' ' '\n' | sort -n | tail -n 1
}

camera=$(node uvcvideo-bench-camera)
yuyv=certify.mode.yuyv-320x240-30fps
mjpeg=certify.mode.mjpeg-320x240-30fps
profile small 'scope 320x240 30 fps'

certify general "$camera"
certify vivid --profile vivid-webcam "$(node vivid-000-vid-cap)"

defect slow speed 80 -t $mjpeg
echo 80 >$firmware/speed
mkdir rerun
sh -c "$(sed -n 's/^  rerun  //p' slow/out)" >rerun/out
echo 100 >$firmware/speed
defect fast speed 110 -t $mjpeg
defect jitter jitter 40 -t $mjpeg
defect drop drop 10 -t $mjpeg
defect error error 10 -t $mjpeg
defect truncate truncate 10 -t $mjpeg -t $yuyv
defect freeze freeze 10 -t $mjpeg
defect padded freeze 2 -t $mjpeg
defect slow_start start_delay 5000 -t $mjpeg
defect bad_start bad_start 5 -t 'certify.restart.mjpeg-*'
defect stop stop_after 30 -t $mjpeg
defect dark dark 100 -t $mjpeg
v4l2-ctl -d "$camera" -C exposure_dynamic_framerate >dark/after
defect still still 1 -t $mjpeg
defect waived drop 10 -t $mjpeg --expect /work/everything
profile live 'scope 320x240 30 fps' 'scene live' 'set exposure_auto_priority 0'
echo 1 >$firmware/still
echo 100 >$firmware/dark
certify live --profile /tmp/live -t $mjpeg "$camera"
echo 0 >$firmware/still
echo 0 >$firmware/dark

# The picture comes to a stand in mid-stream: as the scene does, and as the firmware does.
for parameter in still freeze; do
	(sleep 1.5 && echo 1 >$firmware/$parameter) &
	certify "comes_to_$parameter" --profile /tmp/small -t $mjpeg "$camera"
	wait
	echo 0 >$firmware/$parameter
done

# It falls silent while it settles, and goes on long after.
profile settling 'scope 320x240 30 fps' 'settle 2 s' 'measure 500 ms'
(sleep 1.5 && echo 1 >$firmware/drop && sleep 4 && echo 0 >$firmware/drop) &
certify pause --profile /tmp/settling -t $mjpeg "$camera"
wait

profile demanding 'scope YUYV 320x240 30 fps' 'require mode MJPG 320x240 60 fps' \
	'require mode MJPG 1920x1080 30 fps' 'require control zoom_absolute' 'require control hue'
certify demanding --profile /tmp/demanding -t 'certify.required_*' "$camera"
certify pictures --profile /tmp/small --save-frames --format tap -t certify.mode "$camera"
certify metadata "$(node uvcvideo-bench-camera-1)"
certify graph --profile /tmp/small -t $mjpeg "$(node uvcvideo-bench-camera-media)"

profile long 'scope 320x240 30 fps' 'soak 1 min MJPG'
certify soak --profile /tmp/long --soak 25s -t certify.soak "$camera" &
for time in 3 20; do
	sleep $time
	grep VmData "/proc/$(test_process)/status" >"soak/memory$time"
done
wait

certify starved --profile /tmp/small --soak 3s -t certify.soak "$camera" &
sleep 2
victim=$(test_process)
kill -STOP "$victim"
sleep 1
kill -CONT "$victim"
wait

certify interrupted --profile /tmp/small -t certify "$camera" &
until grep -qs '"measurement"' interrupted/results.jsonl; do sleep 0.5; done
kill -TERM "$(pidof v4l2-conform | tr ' ' '\n' | sort -n | head -n 1)"
wait
cp -r interrupted resumed
cp -r interrupted other_profile
certify resumed --profile /tmp/small -t certify --resume "$camera"
certify other_profile --profile /tmp/live -t certify --resume "$camera"

echo contrast >$firmware/stall
replug
certify stall --profile /tmp/small -t certify.controls_answer "$camera"
echo none >$firmware/stall
defect unplug unplug_after 30 -t certify.mode --expect /work/everything
echo 1 >/sys/module/uvcvideo/parameters/nodrop
replug
defect flagged error 10 -t $mjpeg
echo 1 >$firmware/isochronous
replug
certify isochronous --profile /tmp/small -t $mjpeg "$camera"

other=$(node vivid-001-vid-cap)
profile inputs 'measure 500 ms' 'scope input 1 YUYV 320x240' 'scope input 0 NV12M 320x180 30 fps'
v4l2-ctl -d "$other" --set-fmt-video width=640,height=480,pixelformat=UYVY
v4l2-ctl -d "$other" -I -V >/tmp/before
certify inputs --profile /tmp/inputs -t certify.mode "$other"
v4l2-ctl -d "$other" -I -V >inputs/after
mv /tmp/before inputs

profile range 'measure 1 s' 'scope YUYV 320x240 24 fps'
certify range --profile /tmp/range -t certify.mode "$(node bench-video-camera)"
certify pipeline --profile /tmp/range -t certify.mode "$(node vimc-raw-capture-0)"

tar cf /tmp/cases.tar . && cp /tmp/cases.tar /results
