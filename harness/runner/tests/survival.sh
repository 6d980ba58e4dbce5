#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Runs in the guest, on vivid and vimc. It only records; test_runner_survival.py judges.
set -u
vivid=/dev/video0
vimc=/dev/video2
fault=/sys/kernel/debug/v4l2_fault

# What two other programs see of both cards.
witness() {
	v4l2-ctl -d $vivid -V -P -I -C brightness,contrast
	v4l2-ctl -d $vimc -V
	media-ctl -d /dev/media1 -p
} 2>&1

# begin NAME [RULE]
begin() {
	name=$1
	mkdir "$name"
	cp /tmp/state "$name/before"
	[ $# -lt 2 ] || cat "/work/$2" >$fault/program
}

# end STATUS
end() {
	echo "$1" >"$name/status"
	: >$fault/program
	witness >/tmp/state
	cp /tmp/state "$name/after"
}

# Takes the place of its shell, so that $! is the runner.
conform() {
	exec v4l2-conform run --results "${folder:-$name}" --junit "$name/junit.xml" --format tap \
		"$@" $vivid $vimc 2>"$name/err"
}

# run RULE OPTIONS...: through a pipe, which a stuck process must not keep open.
run() {
	begin "$1" "$1"
	shift
	{
		(conform -t trial "$@")
		echo $? >/tmp/status
	} | cat >"$name/out"
	end "$(cat /tmp/status)"
}

# resume NAME FOLDER OPTIONS...
resume() {
	begin "$1"
	cp "$2/results.jsonl" "$2/journal" "$1"
	shift 2
	(conform -t trial --resume "$@") >"$name/out"
	end $?
}

# Until vivid's second test is in its call, and vimc has had all three.
await_call() {
	until grep -q '^fired [1-9]' $fault/status &&
		[ "$(grep -c '^result' "$name/journal")" = 4 ]; do
		usleep 50000
	done 2>/dev/null
}

await_quiet() {
	while pidof v4l2-conform >/dev/null; do usleep 50000; done
}

# So that a restore which only resets the card does not pass for one.
v4l2-ctl -d $vivid -c contrast=77
witness >/tmp/state

for rule in hang unkillable restore_hangs save_hangs probe_hangs; do run $rule --timeout 3; done
for rule in warn warn_in_worker warn_in_interrupt warn_once crowded oops; do run $rule; done
run taint -j1

for signal in INT TERM HUP KILL; do
	begin $signal hang
	conform -t trial --timeout 600 >$signal/out &
	await_call
	kill -s $signal $!
	wait $!
	status=$?
	await_quiet
	end $status
done
begin PIPE hang
conform -t trial --timeout 600 | await_call
end 0
resume after_TERM TERM
resume after_KILL KILL

begin first hang
conform -t trial --timeout 600 >first/out &
await_call
echo $! >first/pid
chmod 666 /dev/video* /dev/media*
su nobody -c "v4l2-conform run /dev/video1" >first/second 2>&1
echo $? >>first/second
kill $!
wait $!
end $?

begin no_log
su nobody -c "v4l2-conform run -t trial $vivid" >no_log/out 2>no_log/err
end $?

mkdir /tmp/disk
mount -t tmpfs -o size=8k disk /tmp/disk
begin full
(folder=/tmp/disk conform -t trial -t '*.finds_it_again' -j1) >full/out
end $?
cp /tmp/disk/* full
resume after_full full -t '*.finds_it_again'

mkdir torn
cp after_TERM/journal torn
head -c -100 after_TERM/results.jsonl >torn/results.jsonl
resume after_torn torn
resume other_plan after_TERM -x '*.after'
resume complete hang

run restore_unkillable --timeout 3 --when-lost false

begin given_up save_hangs
(conform -t trial --timeout 3 --when-lost 'echo rebooting') >given_up/out
end $?
resume after_given_up given_up

begin unplug unplug
conform -t trial >unplug/out &
until grep -q '^fired [1-9]' $fault/status; do usleep 50000; done
echo vivid.0 >/sys/bus/platform/drivers/vivid/unbind
wait $!
end $?
await_quiet
echo vivid.0 >/sys/bus/platform/drivers/vivid/bind

# A handle that stays open keeps the old number taken, so the node comes back under another.
v4l2-ctl -d $vivid -c contrast=77
witness >/tmp/state
begin unbind
exec 5<$vivid
(conform --allow unbind -x 'vimc*.leaves_it_unbound') >unbind/out
status=$?
vivid=$(v4l2-conform devices | awk '$2 == "vivid-000-vid-cap" { print $1 }')
echo "$vivid" >unbind/path
end $status
