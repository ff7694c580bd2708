#!/bin/sh
# A clock in big digits, with a blinking colon.
lcd=${LCDFS_DIR:-/mnt/lcd}
column=$((($(cat "$lcd/info/columns") - 15) / 2 + 1))
height=$(($(cat "$lcd/info/rows") >= 4 ? 4 : 2))

: >"$lcd/text"
while :; do
    for colon in : ' '; do
        date "+digits $column 1 $height %H$colon%M" >"$lcd/draw" || exit
        sleep 1
    done
done
