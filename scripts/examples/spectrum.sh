#!/bin/sh
# Prints cava's spectrum as lines of `draw`: lcdfs run --draw -- spectrum.sh [FIFO]
set -e
lcd=${LCDFS_DIR:-/mnt/lcd}
columns=$(cat "$lcd/info/columns")
rows=$(cat "$lcd/info/rows")
# Whole cells would fuse where they touch.
narrow=$([ ! -e "$lcd/info/width" ] || echo narrow)

# An open file without a name leaves nothing behind, however this ends.
config=$(mktemp)
exec 3<>"$config"
rm "$config"
cat >&3 <<END
[general]
bars = $columns
framerate = 30
sleep_timer = 5
[input]
${1:+method = fifo}
${1:+source = $1}
[output]
method = raw
channels = mono
data_format = ascii
ascii_max_range = 100
bar_delimiter = 32
END
echo style cyan
cava -p /dev/fd/3 | sed -un "s/^[0-9 ]\+$/vbar 1 $rows $rows &$narrow/p"
