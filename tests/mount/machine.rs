//! The figures of `lcdfs stats`, on machines that are made up in namespaces.

mod figures;

use std::fs;

use crate::rig::{LCDFS, Process, Rig, is_root, wait_for};

/// `card NAME ADDRESS…` makes a card with a carrier, and `unplug NAME` takes that away.
const TOOLS: &str = r#"PATH=$PATH:/usr/sbin
    card() {
        ip link add "$1" type veth peer name "far-$1"
        ip link set "$1" up; ip link set "far-$1" up
        for address in "${@:2}"; do ip address add $address dev "$1"; done
    }
    unplug() { ip link set "far-$1" down; }
    bridge() {
        ip link add "$1" type bridge; ip link set "$1" up; ip address add "$2" dev "$1"
        card "$3"; ip link set "$3" master "$1"
    }
    route() { ip route add default via "$1" metric "$2"; }
    fake() { cat > "$SCRATCH/${1##*/}"; mount --bind "$SCRATCH/${1##*/}" "$1"; }
    ip link set lo up
"#;

/// Runs `script` on a machine of its own. Its `stats ARGUMENT…` starts lcdfs, and its
/// `expect SCREEN TEXT` waits until a row of that screen ends in these words.
fn on_machine(rig: &Rig, script: &str) -> Process {
    let functions = format!(
        r#"stats() {{ {LCDFS} stats --every 50ms "$@" & trap "kill $!; wait" EXIT; }}
        expect() {{
            for _ in {{1..1000}}; do
                grep -qsE "(^| )$2$" "screens/$1/text" && return; sleep 0.02
            done
            echo "$2 is not in: $(cat "screens/$1/text")" >&2; exit 1
        }}"#
    );
    let script = format!("{TOOLS}{functions}\n{script}");
    rig.run(&["unshare", "--mount", "--net", "bash", "-euc", &script])
}

/// Each case is how a machine is set up, and what `field` then gives.
fn expect_figures(field: &str, cases: &[(&str, &str)]) {
    if !is_root() {
        return;
    }
    let rig = Rig::mount("VK204-25");
    for (setup, figure) in cases {
        on_machine(&rig, &format!("{setup}\nstats --row '{field}'; expect stats '{figure}'"))
            .finish();
    }
}

#[test]
fn a_card_without_a_carrier_gives_way_on_every_page_whatever_the_routes_say() {
    if !is_root() {
        return;
    }
    let script = "card eth0 192.168.4.20/24; card wlan0 192.168.5.30/24
        route 192.168.4.1 100; route 192.168.5.1 600
        stats host net --row '{ip}'
        all() {
            expect stats $1
            echo stats-host > showing; expect stats-host $1
            echo stats-net > showing; expect stats-net \"$2 in .*\"
            echo stats > showing
        }
        all 192.168.4.20 eth0
        unplug eth0; all 192.168.5.30 wlan0
        ip route del default metric 600; all 192.168.5.30 wlan0
        ip link set far-eth0 up; all 192.168.4.20 eth0";
    on_machine(&Rig::mount("VK204-25"), script).finish();
}

#[test]
fn a_new_address_or_route_shows_at_the_next_update() {
    if !is_root() {
        return;
    }
    let script = "card eth0; card eth1; stats --row '{ip}'; expect stats -
        ip address add 2001:db8::2/64 nodad dev eth0; expect stats 2001:db8::2
        ip address add 10.0.0.2/24 dev eth0; expect stats 10.0.0.2
        ip address add 10.0.1.2/24 dev eth1; route 10.0.0.1 9; expect stats 10.0.0.2
        route 10.0.1.1 1; expect stats 10.0.1.2";
    on_machine(&Rig::mount("VK204-25"), script).finish();
}

#[test]
fn the_address_is_the_one_that_others_would_use() {
    expect_figures(
        "{ip}",
        &[
            ("card eth0 '169.254.7.9/16 scope link' 192.168.4.20/24", "192.168.4.20"),
            (
                "card eth0 169.254.7.9/16; ip route add default dev eth0; card eth1 10.0.0.2/8",
                "10.0.0.2",
            ),
            ("card eth0 169.254.7.9/16 '2001:db8::2/64 nodad'", "2001:db8::2"),
            ("card eth0 169.254.7.9/16", "169.254.7.9"),
            (
                "card eth0 '2001:db8:1::20/64 nodad' '2001:db8:2::20/64 nodad preferred_lft 0'",
                "2001:db8:1::20",
            ),
            ("card eth0 '10.0.0.2/24 preferred_lft 0' 10.0.1.2/24", "10.0.1.2"),
            ("card eth0 '2001:db8::2/64 nodad' 'fd00::2/64 nodad'", "2001:db8::2"),
            ("card eth0 '10.0.0.2/24 label eth0:1'; route 10.0.0.1 1", "10.0.0.2"),
            ("card eth0 '10.0.0.2 peer 10.0.0.1'", "10.0.0.2"),
            (
                "card eth0 10.0.0.2/24; card eth1 10.0.1.2/24; card eth2 10.0.2.2/24
                 ip route add default nexthop via 10.0.1.1 nexthop via 10.0.2.1",
                "10.0.1.2",
            ),
        ],
    );
    let labelled = "card eth0 '10.0.0.2/24 label eth0:1'";
    expect_figures("{ip:eth0} {ip:eth0:1}", &[(labelled, "10.0.0.2 10.0.0.2")]);
}

#[test]
fn a_bridge_for_guests_is_not_the_machines_address_but_an_uplink_is() {
    expect_figures(
        "{ip}",
        &[
            ("card eth0; unplug eth0; bridge docker0 172.17.0.1/16 veth1", "-"),
            ("bridge br-3fa85f64 172.18.0.1/16 veth1; bridge virbr0 10.1.0.1/24 vnet0", "-"),
            ("bridge docker0 172.17.0.1/16 veth1; bridge br0 10.0.0.2/24 eth0", "10.0.0.2"),
            ("bridge br0 10.0.0.2/24 veth1; route 10.0.0.1 1", "10.0.0.2"),
            ("bridge docker0 172.17.0.1/16 veth1; card eth0 '2001:db8::2/64 nodad'", "2001:db8::2"),
            (
                "card eth0 10.0.0.2/24; card eth1 '2001:db8::2/64 nodad'; route 2001:db8::1 1",
                "2001:db8::2",
            ),
        ],
    );
}

#[test]
fn memory_is_in_use_unless_it_would_be_given_back_and_odd_lines_do_no_harm() {
    // /proc takes no new directory, so all of it is made up.
    let zfs = |available: u32| {
        format!(
            r"mount -t tmpfs proc /proc; mkdir -p /proc/spl/kstat/zfs
            printf 'MemTotal: 16777216 kB\nMemAvailable: {available} kB\n' > /proc/meminfo
            printf '%s\n' '9 1 0x01 147 39984 1 2' 'name type data' 'c_min 4 536870912' \
                'size_x 4 1' 'size 4 8589934592' > /proc/spl/kstat/zfs/arcstats"
        )
    };
    let table = r"printf '%s\n' '   total: used: free:' 'Mem: 9 8 1' 'Swap: 0 0 0' $'Odd\xff' \
        'MemTotal: 1000 kB' 'MemFree: 100 kB' 'MemAvailable: 750 kB' | fake /proc/meminfo";
    let old = r"printf '%s kB\n' 'MemTotal: 1000' 'MemFree: 100' 'Buffers: 50' 'SwapCached: 7' \
        'Cached: 450' | fake /proc/meminfo";
    expect_figures(
        "{mem}",
        &[(&zfs(1_677_722), "43%"), (&zfs(12_582_912), "25%"), (table, "25%"), (old, "40%")],
    );
    let odd = r"printf 'odd\ncpu 1 2 3 4\ncpu0 ?\n' | fake /proc/stat
        echo 0.52 0.40 0.30 | fake /proc/loadavg";
    expect_figures("{cpu} {load}", &[(odd, "0% 0.52")]);
}

#[test]
fn the_temperature_is_the_processors() {
    let sensors = "mount -t tmpfs class /sys/class; mkdir -p /sys/class/hwmon/hwmon0
        (cd /sys/class/hwmon/hwmon0; echo k10temp > name; echo Tctl > temp1_label
         echo 58000 > temp1_input; echo Tdie > temp2_label; echo 38000 > temp2_input)";
    expect_figures("{temp}", &[(sensors, "38°C")]);
}

#[test]
fn the_time_follows_the_zone_however_that_is_set() {
    if !is_root() {
        return;
    }
    let rig = Rig::mount("VK204-25");
    // The zones differ in their minutes or their hours, and none has summer time.
    let ways = [
        ("ln -s $zone /etc/localtime", "Asia/Tokyo"),
        ("ln -sf $zone /etc/localtime", "Asia/Kolkata"),
        ("cp --remove-destination $zone /etc/localtime", "Asia/Dubai"),
        ("cat $zone > /etc/localtime", "Asia/Kathmandu"),
        ("rm /etc/localtime", "UTC"),
    ];
    for start in ["unset TZ", "export TZ=:/etc/localtime"] {
        let script = format!(
            "mount -t tmpfs etc /etc; {start}; stats --row '{{time}}'
             while read -r zone way; do zone=/usr/share/zoneinfo/$zone; eval \"$way\"; done"
        );
        let mut machine = on_machine(&rig, &script);
        let mut orders = machine.child.stdin.take().unwrap();
        for (way, zone) in ways {
            std::io::Write::write_all(&mut orders, format!("{zone} {way}\n").as_bytes()).unwrap();
            wait_for(zone, || {
                let text = fs::read_to_string(rig.path("screens/stats/text")).unwrap_or_default();
                text.starts_with(&rig.bash(&format!("TZ={zone} date +%R")))
            });
        }
        drop(orders);
        machine.finish();
    }
}
