"""Installing, upgrading and removing: the .deb, and scripts/install."""

import os
from pathlib import Path

from displays import SerialDisplay
from guest import blocked_reader, expect, finish, run, shows, unit

LEFT_BEHIND = "ls /mnt; find /etc /usr /run/lcdfs* /var/lib -iname '*lcdfs*' 2>/dev/null || :"


def the_package_installs() -> None:
    # The image was built without documentation.
    run("rm -f /etc/dpkg/dpkg.cfg.d/*mmdebstrap; dpkg -i /opt/lcdfs.deb")
    expect("dpkg --verify lcdfs", "")
    expect("cmp /usr/share/lcdfs/lcdfs.toml /etc/lcdfs.toml", "")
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
    config, process = Path("/etc/lcdfs.toml").read_text(), unit("A1", "MainPID")
    reader = blocked_reader("/mnt/lcd/keys")
    run("dpkg -i /opt/next.deb")
    assert finish(reader) == "end 1"
    shows(display, "/mnt/lcd", "upgraded")
    assert unit("A1", "MainPID") != process and Path("/etc/lcdfs.toml").read_text() == config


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
