//! Arrays, sensors and sizes in `lcdfs stats`, on machines that are made up in namespaces.

use super::on_machine;
use crate::rig::{LCDFS, Rig, is_root};

/// `chip NUMBER NAME DEVICE FILE=TEXT…` plugs a chip in, and `listed PATTERN` looks for a line of
/// `--list`.
const CHIPS: &str = r#"mount -t tmpfs class /sys/class; H=/sys/class/hwmon; D=/sys/class/devices
    mkdir $H
    chip() {
        mkdir -p $D/$3 $D/new; ln -s $D/$3 $D/new/device; echo $2 > $D/new/name
        for file in "${@:4}"; do echo "${file#*=}" > "$D/new/${file%%=*}"; done
        mv $D/new $H/hwmon$1
    }
    listed() { grep -qxE "$1" $SCRATCH/list || { cat $SCRATCH/list >&2; exit 1; }; }
"#;

fn on_chips(script: &str) {
    if is_root() {
        let list = format!("list() {{ {LCDFS} stats --list \"$@\" > $SCRATCH/list; }}");
        on_machine(&Rig::mount("VK204-25"), &format!("{CHIPS}{list}\n{script}")).finish();
    }
}

#[test]
fn a_sensor_that_hangs_fails_or_moves_holds_up_no_other() {
    on_chips(
        r"chip 0 nct6775 isa temp1_input=30000 'temp1_label=CPU  Socket' fan1_input=1200 \
            in0_input=1005 temp3_input=99000 temp3_fault=1 temp4_input=9000 temp4_enable=0
        mkfifo $H/hwmon0/temp2_input
        chip 1 nvme nvme0 temp1_input=40000 temp1_label=Composite
        chip 2 nvme nvme1 temp1_input=45000 temp1_label=Composite
        chip 3 amdgpu card power1_average=4500000000
        list --fahrenheit
        listed '.sensor:nct6775/CPU Socket. +86°F'; listed '.sensor:nct6775/fan1. +1200rpm'
        for n in 2 3 4; do listed .sensor:nct6775/temp$n'. +-'; done
        listed '.sensor:nvme1/Composite. +113°F'; listed '.sensor:amdgpu/power1. +4500.0W'
        stats --row '{sensor:nct6775/temp2} {sensor: NCT6775 / cpu socket}' \
            --row '{sensor:nct6775/in0|scale=12}' --row '{sensor:nvme} {sensor:nvme1}'
        expect stats '- 30°C'; expect stats 12.06V; expect stats '45°C 45°C'
        echo 1 > $H/hwmon0/temp3_fault; echo 31000 > $H/hwmon0/temp1_input; expect stats '- 31°C'
        rm -r $H/hwmon2; expect stats '40°C -'
        chip 2 acpitz zone temp1_input=90000; chip 7 nvme nvme1 temp1_input=35000
        expect stats '40°C 35°C'",
    );
}

#[test]
fn a_disk_is_asked_for_its_temperature_only_while_it_works() {
    // sda's input is a pipe, whose writer ends at the first reading.
    on_chips(
        r"disk() {
            mkdir -p $D/$1/block/$1/queue; echo $2 > $D/$1/block/$1/queue/rotational
            echo 1 0 8 0 1 0 8 0 0 0 0 > $D/$1/block/$1/stat; echo 0x2 > $D/$1/iodone_cnt
        }
        disk sda 1; chip 0 drivetemp sda; mkfifo $H/hwmon0/temp1_input
        disk sdb 0; chip 1 drivetemp sdb temp1_input=28000
        disk sdc 0; chip 2 drivetemp sdc temp1_input=29000
        mkdir $D/sdc/power; echo suspended > $D/sdc/power/runtime_status
        timeout 60 sh -c 'exec > $0; touch $1; echo 36000' $H/hwmon0/temp1_input $D/asked &
        list; listed '.sensor:sda/temp1. +- .*in use.'; listed '.sensor:sdb/temp1. +28°C'
        listed '.sensor:sdc/temp1. +- .*'
        stats --row '{sensor:sda} {sensor:sdb}'; expect stats '- 28°C'
        test ! -e $D/asked
        for n in {2..500}; do
            echo $n 0 $((8 * n)) 0 1 0 8 0 0 0 0 > $D/stat; mv $D/stat $D/sda/block/sda/stat
            test -e $D/asked && break; sleep 0.1
        done
        expect stats '36°C 28°C'",
    );
}

#[test]
fn arrays_and_pools_are_followed_and_a_disk_has_the_sizes_that_df_gives() {
    on_chips(
        r#"mkdir $SCRATCH/big; mount -t tmpfs -o size=20T big $SCRATCH/big
        head -c 3000000 /dev/zero > $SCRATCH/big/file
        sizes=$(df -h --output=used,size $SCRATCH/big | tail -n 1 | xargs)
        printf '%s\n' '#!/bin/sh' 'touch $0.ran' 'printf "  scan: resilver in progress since\n\t7.5%% done\n"' \
            > $D; chmod +x $D; mv $D /sys/class/zpool; PATH=/sys/class:$PATH
        mount -t tmpfs proc /proc; Z=/proc/spl/kstat/zfs/tank; mkdir -p $Z; echo ONLINE > $Z/state
        md() { printf 'md0 : active raid1 sda[0]\n  9 blocks %s\n  %s\n' "$@" > /proc/mdstat; }
        md '[2/2] [UU]'
        stats --row "{used:$SCRATCH/big} {size:$SCRATCH/big}" --row 'md {raid:md0|digits=1}' \
            --row 'zfs {raid:tank}' --row 'all {raid}'
        expect stats "$sizes"; expect stats 'all clean'
        md '[2/1] [U_]'; expect stats 'all degraded'; expect stats 'zfs clean'
        md '[2/1] [U_]' '[>] recovery = 12.6% (1/9)'; expect stats 'md rebuild 12.6%'
        echo 7 99 C 0 900000000 0 > $Z/txgs; md '[2/2] [UU]'; expect stats 'md clean'
        md '[2/1] [U_]'; expect stats 'md degraded'
        echo 7 99 C 0 0 0 > $Z/txgs; echo DEGRADED > $Z/state; expect stats 'zfs degraded'
        md '[2/2] [UU]'; expect stats 'md clean'
        test ! -e /sys/class/zpool.ran
        echo 8 99 C 0 900000000 0 >> $Z/txgs; expect stats 'zfs resilver 7%'
        test -e /sys/class/zpool.ran
        echo SUSPENDED > $Z/state; expect stats 'all suspended'
        rm -r $Z; expect stats 'zfs -'"#,
    );
}
