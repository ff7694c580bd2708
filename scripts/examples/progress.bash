#!/bin/bash
# Is pv with its progress on the display: progress.bash TITLE [PV'S ARGUMENT...]
# The data and the exit status are pv's, whatever becomes of the display.
set -o pipefail
lcd=${LCDFS_DIR:-/mnt/lcd}
screen=$lcd/screens/progress-$$
title=${1?Usage: progress.bash TITLE [ARGUMENT OF PV...]}
title=${title//[$'\r\n']/ }

draw() {
    local columns rows
    read -r columns <"$lcd/info/columns" && read -r rows <"$lcd/info/rows" || return
    local top=$(((rows + 1) / 2)) fifth=$((rows / 5))
    if ((rows < 8)); then
        printf '%s\n' "scroll 1 $top $((columns - 5)) $title" "style right" \
            "field $((columns - 3)) $top 4 $1%" "meter 1 $((top + 1)) $columns 1 $1"
    else
        printf '%s\n' "style center" "scroll 1 $fifth $columns $title" "style center bold" \
            "label 2 $((fifth + 2)) $((columns - 2)) $((rows - 2 * fifth - 2)) $1%" \
            "style cyan" "meter 2 $((rows - fifth + 1)) $((columns - 2)) 1 $1 round"
    fi >"$screen/draw"
}

show() {
    mkdir "$screen" && exec 4>"$screen/hold" && echo foreground >"$screen/priority" && draw 0
    while IFS= read -r line; do
        case $line in
        '' | *[!0-9]*) printf '%s\n' "$line" >&2 ;;
        *) draw "$line" 2>/dev/null ;;
        esac
    done
    return 0
}

{ pv --numeric "${@:2}" 2>&1 >&3 | show >&2; } 3>&1
