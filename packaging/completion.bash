# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Bash completion for the three commands. It asks them for their options and tests.

_v4l2_conform_offer() {
	mapfile -t COMPREPLY < <(compgen -W "$*" -- "$word")
}

# Usage: _v4l2_conform_options COMMAND...
_v4l2_conform_options() {
	_v4l2_conform_offer "$("$@" --help 2>/dev/null | grep -oE -- '^ +(-[^,]*, )?--[a-z0-9-]+' |
		grep -oE -- '--[a-z0-9-]+')"
}

# The suites, and after a dot their tests.
_v4l2_conform_tests() {
	local fields=1

	[[ $word == *.* ]] && fields=1,2
	_v4l2_conform_offer "$("$1" list 2>/dev/null | cut -d' ' -f1 | cut -d. -f$fields | uniq)"
}

# Usage: _v4l2_conform_run RUNNER. What it offers nothing for is completed as a file.
_v4l2_conform_run() {
	case $previous,$word in
	-t,* | --test,* | -x,* | --exclude,*) _v4l2_conform_tests "$1" ;;
	--format,*) _v4l2_conform_offer human tap lava ;;
	--profile,*)
		_v4l2_conform_offer "$(cd "$(dirname "$(command -v "$1")")/../share/v4l2-conform/profiles" &&
			printf '%s\n' * | sed 's/\.[^.]*$//')"
		;;
	--allow,*)
		_v4l2_conform_offer all "$("$1" --help | sed -n '/--allow/,/^$/s/^ \{25\}\([a-z]*\).*/\1/p')"
		;;
	*,-*) _v4l2_conform_options "$1" ;;
	--all,* | --strict,* | --verbose,* | --resume,* | --save-frames,* | -v,* | [!-]*,*)
		_v4l2_conform_offer /dev/{video,media,v4l-subdev,v4l-touch,vbi,radio,swradio}[0-9]*
		[[ ${COMPREPLY[0]} ]] && mapfile -t COMPREPLY < <(ls -d "${COMPREPLY[@]}" 2>/dev/null)
		;;
	esac
}

_v4l2_conform() {
	local word=$2 previous=$3

	case $COMP_CWORD,${COMP_WORDS[1]} in
	1,*)
		_v4l2_conform_offer --help --version \
			"$("$1" --help | sed -n 's/^.\{7\}v4l2-conform \([a-z]\+\).*/\1/p' | uniq)"
		;;
	*,list | *,explain | 2,reproduce) _v4l2_conform_tests "$1" ;;
	*,devices) ;;
	*) _v4l2_conform_run "$1" ;;
	esac
}

_v4l2_conform_vm() {
	local word=$2 previous=$3

	if [[ " ${COMP_WORDS[*]:0:COMP_CWORD} " == *" -- "* ]]; then
		_v4l2_conform_run "${1%-vm}"
	elif [[ $previous == --driver ]]; then
		_v4l2_conform_offer "$(COLUMNS=999 "$1" --help | sed -n '/--driver NAME/s/.*one of //p' |
			tr -d ,)"
	elif [[ $word == -* ]]; then
		_v4l2_conform_options "$1"
	fi
}

_v4l2_conform_report() {
	local word=$2

	if ((COMP_CWORD == 1)); then
		_v4l2_conform_offer --help --version "$("$1" --help | sed -n 's/^    \([a-z]\+\).*/\1/p')"
	elif [[ $word == -* ]]; then
		_v4l2_conform_options "$1" "${COMP_WORDS[1]}"
	fi
}

complete -o default -F _v4l2_conform v4l2-conform
complete -o default -F _v4l2_conform_vm v4l2-conform-vm
complete -o default -F _v4l2_conform_report v4l2-conform-report
