#!/usr/bin/env bash
# made_up.sh KIND COMMAND… runs a command on a machine that is made up, for tests and pictures.
# KIND is usual, extreme (long names, many things, all near a limit) or bare (nothing is known).
set -eu
if [ -z "${MADE_UP-}" ]; then
    MADE_UP=1 exec unshare --map-root-user --mount --net bash "$0" "$@"
fi
PATH=$PATH:/usr/sbin
kind=$1
shift

card() {
    ip link add "$1" type veth peer name far
    ip link set "$1" up
    ip link set far up
    ip address add "${@:2}" dev "$1"
}

# chip NAME FILE=TEXT…
chip() {
    local dir file
    dir=/sys/class/hwmon/hwmon$((chips++))
    mkdir -p "$dir"
    echo "$1" >"$dir/name"
    for file in "${@:2}"; do echo "${file#*=}" >"$dir/${file%%=*}"; done
}

# array NAME LEVEL DISKS [TASK]
array() {
    local up=${3//_/}
    echo "$1 : active $2 sdb1[1] sda1[0]"
    echo "      976630464 blocks super 1.2 [${#3}/${#up}] [$3]"
    [ -z "${4-}" ] || echo "      [=>....]  $4 (4096/976630464) finish=192.4min speed=98765K/sec"
    echo
}

# counter FILE FORMAT LEAST SPAN gives each reader of a file a counter's next step, which wanders.
counter() {
    mkfifo "$1" "$1.pause"
    awk -v format="$2" -v least="$3" -v span="$4" 'BEGIN {
        for (step = 0; ; step++) {
            share = (2 + sin(step / 5) + 0.6 * sin(step / 1.7) + 0.4 * sin(step * 1.3)) / 4
            up += least + span * share
            down += 1000 - least - span * share
            printf format, up, down
        }
    }' 2>&- | setpriv --pdeathsig KILL bash -c "$FEED" "$1" >&- 2>&- &
}
# The pause lets a reader come to the end of the file.
# shellcheck disable=SC2016
FEED='trap "" PIPE; while read -r line; do echo "$line" >"$0"; read -rt 0.005 <>"$0.pause"; done'

chips=0
mount -t tmpfs class /sys/class
mount -t tmpfs srv /srv -o size="$([ "$kind" = extreme ] && echo 999T || echo 8T)"
mount -t tmpfs proc /proc
mkdir -p /proc/net /proc/sys/kernel
echo attic >/proc/sys/kernel/hostname
case $kind in
usual)
    card eth0 192.168.1.20/24
    counter /proc/stat 'cpu %.0f 0 0 %.0f\n' 120 560
    counter /proc/net/dev 'eth0: %.0f99 0 0 0 0 0 0 0 %.0f9 0\n' 20 900
    printf '%s kB\n' 'MemTotal: 8126464' 'MemAvailable: 5118976' 'SwapTotal: 2097152' 'SwapFree: 1992294' >/proc/meminfo
    echo 0.52 0.40 0.31 >/proc/loadavg
    echo 274000.0 0 >/proc/uptime
    chip coretemp 'temp1_label=Package id 0' temp1_input=47000 temp1_crit=100000
    chip nvme temp1_label=Composite temp1_input=38850 temp1_crit=84850
    chip nct6775 'fan1_label=CPU fan' fan1_input=1180 'fan2_label=Case fan' fan2_input=760
    array md0 raid1 UU >/proc/mdstat
    ;;
extreme)
    echo backup-server-in-the-attic-of-the-old-house-by-the-quarry-no-63 >/proc/sys/kernel/hostname
    card enx00e04c68012a 2001:db8:85a3:48d3:1319:8a2e:b370:7348/64 nodad
    counter /proc/stat 'cpu %.0f 0 0 %.0f\n' 1000 0
    counter /proc/net/dev 'enx00e04c68012a: %.0f9999 0 0 0 0 0 0 0 %.0f 0\n' 1000 0
    printf '%s kB\n' 'MemTotal: 1072693248' 'MemAvailable: 0' 'SwapTotal: 1047552' 'SwapFree: 170000' >/proc/meminfo
    echo 128.52 99.40 10.31 >/proc/loadavg
    echo 88880000.0 0 >/proc/uptime
    cores=()
    for core in {2..13}; do
        cores+=("temp${core}_label=Core $core" "temp${core}_input=$((core * 7 + 9))000")
    done
    chip coretemp 'temp1_label=Package id 0' temp1_input=100000 "${cores[@]}"
    chip nct6775 'temp1_label=PCH_CHIP_CPU_MAX_TEMP {of the board}' temp1_input=-12000 fan1_input=12500 fan2_input=0
    {
        array md127 raid6 UUUUUUUUUUU_ 'recovery = 99.9%'
        array md1 raid1 U_
        array md2 raid10 UUUU 'check = 7.0%'
        for number in {3..9}; do array "md$number" raid1 UU; done
    } >/proc/mdstat
    ;;
esac
exec "$@"
