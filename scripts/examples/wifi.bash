#!/bin/bash
# Shows a QR code that joins a Wi-Fi network: wifi.bash NAME
# The password is read from the input, and is in no program's arguments, where `ps` would show it.
set -e
lcd=${LCDFS_DIR:-/mnt/lcd}
name=${1:?Usage: wifi.bash NAME}
[[ $name != *[$'\r\n']* ]] || { echo "The name must be one line." >&2 && exit 2; }
read -r columns <"$lcd/info/columns"
read -r rows <"$lcd/info/rows"
IFS= read -rsp 'Password, if any: ' password || :
[ ! -t 0 ] || echo >&2
password=${password#$'\xef\xbb\xbf'}
password=${password%$'\r'}

escaped() {
    printf %s "$1" | LC_ALL=C sed 's/[\\;,:"]/\\&/g'
}

code() {
    local security=nopass width height
    [ -z "$password" ] || security="WPA;P:$(escaped "$password")"
    read -r width <"$lcd/info/width" && read -r height <"$lcd/info/height" || return
    # The code takes a square, and the words what is left beside it or under it.
    if ((2 * width >= 3 * height)); then
        local box="0px 0px ${height}px ${height}px" x=$height step=$(((width - height) / 4))
        local y=$((height / 2 - step))
    else
        local side=$((4 * height / 5 < width ? 4 * height / 5 : width))
        local box="0px 0px ${width}px ${side}px" x=0 y=$side step=$(((height - side) / 2))
    fi
    printf '%s\n' "qr $box WIFI:S:$(escaped "$name");T:$security;;" >draw || return
    local left=$((x + width / 40))px room=$((width - x - width / 20))px
    printf '%s\n' "style center bold" "label $left ${y}px $room ${step}px Wi-Fi" \
        "style center cyan" "label $left $((y + step))px $room ${step}px $name" >draw
}

mkdir -p "$lcd/screens/wifi"
lcd=$(realpath "$lcd")
cd "$lcd/screens/wifi"
: >text
# Where no code fits, a guest can still read and type.
code 2>/dev/null || printf '%s\n' "scroll 1 1 $columns 🛜 $name" \
    "scroll 1 $((rows > 1 ? 2 : 1)) $columns ${password:+🔑 $password}" >draw
