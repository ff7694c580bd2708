#!/bin/bash
# A server's front panel: pages that take turns, and a menu at any key.
set -eu
export LCDFS_DIR=${LCDFS_DIR:-/mnt/lcd}
cd "$LCDFS_DIR"

# The pages are held, so they go when this script does, however it ends.
mkdir screens/host screens/disk
exec 3>screens/host/hold 4>screens/disk/hold

update() {
    read -r load _ </proc/loadavg
    printf '%s\nLoad %s\n' "$HOSTNAME" "$load" >screens/host/text
    used=$(df --output=pcent / | tail -n 1)
    printf 'Disk\t%s\n' "$used" >screens/disk/rows/1
    echo "hbar 1 2 $(<info/columns) $used" >screens/disk/draw
}

confirm() {
    [ "$(lcdfs menu --prompt "$1?" --timeout 10s No Yes)" = Yes ]
}

while update; do
    [ -n "$(<next_key)" ] || continue
    case $(lcdfs menu --prompt "$HOSTNAME" --timeout 30s Uptime Reboot) in
    Uptime) uptime -p >alert ;;
    Reboot) confirm Reboot && echo Rebooting >alert && systemctl reboot ;;
    esac
done
