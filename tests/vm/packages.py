"""Installing, upgrading and removing: the .deb, the tarball and scripts/install."""

import os
from pathlib import Path

from displays import LCDFS, SerialDisplay
from guest import (
    blocked_reader,
    expect,
    finish,
    refused,
    run,
    shows,
    unit,
    wait_for_glass,
    wait_until_gone,
)

CONFIG = Path("/etc/lcdfs.toml")
LEFT_BEHIND = "ls /mnt; find /etc /usr /run/lcdfs* /var/lib -iname '*lcdfs*' 2>/dev/null || :"


def the_last_release_upgrades_with_an_edited_config_and_no_question() -> None:
    run("dpkg -i /opt/released.deb")
    edited = CONFIG.read_text() + "[display.U1]\ndir = '/mnt/kept'\nset.text = 'Edited'\n"
    CONFIG.write_text(edited)
    display = SerialDisplay("U1")
    shows(display, "/mnt/kept", "before")
    # With nothing to read, a question is a failure. The second upgrade meets what the first has left.
    for package in "lcdfs", "next":
        log = run(f"dpkg -i /opt/{package}.deb </dev/null")
        assert "Configuration file" not in log and CONFIG.read_text() == edited, log
        wait_for_glass(display, "Edited")
        shows(display, "/mnt/kept", package)
        run(f"cmp /proc/{unit('U1', 'MainPID')}/exe {LCDFS}")
    expect("ls /etc/lcdfs*", str(CONFIG))
    display.unplug()
    wait_until_gone("/dev/ttyUSB0")
    the_package_purges_with_displays_mounted()


def the_package_installs() -> None:
    # The image was built without documentation.
    run("rm -f /etc/dpkg/dpkg.cfg.d/*mmdebstrap; dpkg -i /opt/lcdfs.deb")
    expect("dpkg --verify lcdfs", "")
    expect("cmp /usr/share/lcdfs/lcdfs.toml /etc/lcdfs.toml", "")
    licences = Path("/usr/share/doc/lcdfs/copyright").read_text()
    for owner in "crate fuser", "Mozilla Public", "Bitstream", "Rust's library", "Rich Felker":
        assert owner in licences, owner
    assert os.access("/usr/share/doc/lcdfs/scripts/examples/home_assistant.py", os.X_OK)
    listed = run("lcdfs --help").split("Commands:\n")[1].split("\n\n")[0].splitlines()
    commands = {line.split()[0] for line in listed if line[2] != " "} - {"help"}
    offered = run(
        ". /usr/share/bash-completion/completions/lcdfs; COMP_WORDS=(lcdfs ''); COMP_CWORD=1;"
        "_lcdfs lcdfs '' lcdfs; echo ${COMPREPLY[*]}"
    )
    assert "mount" in commands and commands <= set(offered.split()), offered
    for command in commands:
        assert os.path.exists(f"/usr/share/man/man1/lcdfs-{command}.1.gz"), command


def upgrade(display: SerialDisplay) -> None:
    config, process = CONFIG.read_text(), unit("A1", "MainPID")
    reader = blocked_reader("/mnt/lcd/keys")
    run("dpkg -i /opt/next.deb")
    assert finish(reader) == "end 1"
    shows(display, "/mnt/lcd", "upgraded")
    assert unit("A1", "MainPID") != process and CONFIG.read_text() == config


def the_package_purges_with_displays_mounted() -> None:
    run("dpkg --purge lcdfs; udevadm settle")
    expect(LEFT_BEHIND, "")
    expect("systemctl list-units --all --plain --no-legend 'lcdfs*'", "")


def install_script(display: SerialDisplay) -> None:
    run("/opt/checkout/scripts/install --no-build")
    shows(display, "/mnt/lcd", "installed")
    expect(f"readlink /proc/{unit('A1', 'MainPID')}/exe", "/usr/local/bin/lcdfs")
    run("/opt/checkout/scripts/install --remove")
    expect(LEFT_BEHIND, "")


def tarball() -> None:
    run("mkdir /tmp/unpacked; tar -xf /opt/lcdfs.tar.gz -C /tmp/unpacked")
    install = "/tmp/unpacked/lcdfs_*/install"
    refused(install, "sudo", "member")
    refused(f"PREFIX=/opt {install}", "would not look in /opt")
    expect(LEFT_BEHIND, "")

    display = SerialDisplay("T1")
    run(install)
    shows(display, "/mnt/lcd", "unpacked")
    expect(f"readlink /proc/{unit('T1', 'MainPID')}/exe", "/usr/local/bin/lcdfs")
    CONFIG.write_text("set.text = 'Edited'\n")
    run(install)
    wait_for_glass(display, "Edited")

    run(f"{install} --remove")
    expect(LEFT_BEHIND, str(CONFIG))
    CONFIG.unlink()
    display.unplug()
