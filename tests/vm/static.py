"""What a static binary cannot leave to the system's C library."""

import json
import os
import socket
from pathlib import Path

from displays import GENERIC_ID, SerialDisplay
from guest import expect, refused, run, start, unit, wait_for, wait_for_glass, wait_until_gone
from packages import CONFIG

ONE_WAY = "--model VK202-25 --one-way"
USERDB = Path("/run/userdb")


def a_group_that_only_systemd_knows_is_found_by_name_and_by_number() -> None:
    USERDB.mkdir(exist_ok=True)
    (USERDB / "panels.group").write_text(json.dumps({"groupName": "panels", "gid": 4711}))
    (USERDB / "4711.group").symlink_to("panels.group")
    assert "panels" not in Path("/etc/group").read_text()

    # With no search path, as from fstab.
    run("env -i /usr/bin/lcdfs mount --background sim /tmp/lcd --group Panels")
    expect("stat -c %g /tmp/lcd/text; umount /tmp/lcd", "4711")
    refused("lcdfs mount sim /tmp/lcd --group panel", "there is no such group")
    run("mknod -m 660 /dev/panel-port c 1 3; chgrp panels /dev/panel-port")
    refused("lcdfs probe /dev/panel-port", "usermod -aG panels", "stranger")

    # udev and the confined service each read the config file.
    before = CONFIG.read_text()
    CONFIG.write_text(
        before + "[display.N1]\ndir = '/mnt/n'\ngroup = 'panels'\nset.text = 'Ours'\n"
    )
    display = SerialDisplay("N1", GENERIC_ID)
    wait_for_glass(display, "Ours")
    wait_for("the mount", lambda: unit("N1", "ActiveState") == "active")
    expect("stat -c %g /mnt/n/text", "4711")
    display.unplug()
    run(f"systemctl stop lcdfs@N1; rm -r /dev/panel-port {USERDB}/*.group")
    CONFIG.write_text(before)


def a_host_that_only_systemd_knows_is_found() -> None:
    with socket.create_server(("127.0.0.1", 2000)) as server:
        run(f"lcdfs mount --background tcp:panel.localhost:2000 /tmp/far {ONE_WAY} --set text=Afar")
        with server.accept()[0] as connection:
            received = b""
            while b"Afar" not in received:
                more = connection.recv(1000)
                assert more, received
                received += more
            run("umount /tmp/far")
    refused(f"lcdfs mount tcp:panel.invalid:2000 /tmp/nowhere {ONE_WAY}", "check the host's name")


def the_clock_is_in_the_machines_zone() -> None:
    run("lcdfs mount --background sim /tmp/clock")
    stats = start("exec lcdfs stats --dir /tmp/clock --row '{date} {time}'")
    page = "cat /tmp/clock/screens/stats/text 2>&- || :"
    for zone in "Asia/Kathmandu", "America/St_Johns", "Etc/UTC":
        run(f"ln -sf /usr/share/zoneinfo/{zone} /etc/localtime")
        wait_for(zone, lambda: run(page) == run("date '+%F %R'"))
    stats.terminate()
    stats.wait()
    run("umount /tmp/clock")


def a_port_takes_a_speed_that_has_no_constant() -> None:
    display = SerialDisplay("S1", GENERIC_ID)
    port = "/dev/serial/by-id/*S1*"
    wait_for("its port", lambda: run(f"ls {port} 2>&- || :"))
    run(f"lcdfs mount --background {port} /tmp/odd {ONE_WAY} --baud 76800")
    assert abs(display.baud - 76800) < 200, display.baud
    run("umount /tmp/odd")
    wait_until_gone("/tmp/odd")
    display.unplug()


def no_real_time_signal_ends_a_mount_on_the_spot() -> None:
    mount = start("exec lcdfs mount sim /tmp/signals")
    wait_for("the mount", lambda: os.path.exists("/tmp/signals/text"))
    run(f"kill -RTMIN {mount.pid}; kill -RTMAX {mount.pid}")
    assert mount.wait() == 0
    wait_until_gone("/tmp/signals")
