"""What the confined lcdfs-stats says of the kernel's md and hwmon, beside mdadm and lm-sensors.

drivetemp is not among them: it passes over QEMU's SATA disk, which calls itself a parallel one.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from guest import holds, run, wait_for, wait_until_gone
from stats import SETTINGS

MOUNT = "/mnt/figures"
PAGE = Path(MOUNT, "screens/stats/text")


@contextmanager
def page(row: str) -> Iterator[None]:
    """Runs the unit with this row. udev is held, since it would open and assemble arrays too."""
    run("udevadm settle; udevadm control --stop-exec-queue")
    run(f"lcdfs mount --background --group dialout sim:vk204-25 {MOUNT}")
    SETTINGS.write_text(f"""ARGS='--dir {MOUNT} --every 300ms --row "{row}"'\n""")
    run("systemctl start lcdfs-stats")
    wait_for("the page", PAGE.exists)
    yield
    run(f"systemctl stop lcdfs-stats; umount {MOUNT}")
    wait_until_gone(MOUNT)
    SETTINGS.unlink()
    run("udevadm control --start-exec-queue; udevadm settle")


def wait_for_row(text: str) -> None:
    try:
        wait_for(repr(text), lambda: PAGE.read_text().strip() == text)
    except AssertionError:
        print(PAGE.read_text())
        raise


def found(pattern: str, script: str) -> str:
    """The pattern's group in what the script prints."""
    output = run(script)
    match = re.search(pattern, output)
    assert match, f"{script!r} gave {output!r}"
    return match[1].strip()


def detail(name: str, array: str = "md0") -> str:
    return found(f"{name} : (.*)", f"mdadm --detail /dev/{array}")


def an_array_has_the_figures_that_mdadm_gives() -> None:
    md = "/sys/block/md0/md"
    with page("{raid} {raid-disks}"):
        run("modprobe -a loop raid1; truncate -s 16M /tmp/member{0,1,2}")
        run("for n in 0 1 2; do losetup /dev/loop$n /tmp/member$n; done")
        run("mdadm --create /dev/md0 --name data --run -l 1 -n 2 --assume-clean /dev/loop{0,1}")
        assert detail("State") == "clean"
        wait_for_row("clean 2/2")

        run("mdadm /dev/md0 --fail /dev/loop1")
        assert detail("State") == "clean, degraded"
        wait_for_row("degraded 1/2")

        # The rebuild halts at this sector. md refuses the limit while it looks for a spare.
        run(f"until echo 16384 > {md}/sync_max; do sleep 0.1; done")
        run("mdadm /dev/md0 --add /dev/loop2")
        wait_for("the halt", lambda: holds(f"{md}/sync_completed", "16384 /"))
        wait_for_row(f"rebuild {detail('Rebuild Status').removesuffix(' complete')} 1/2")

        run(f"echo max > {md}/sync_max")
        wait_for_row("clean 2/2")
        assert detail("Active Devices") == "2"

        # As at a boot where one disk has yet to come. An array with a name gets this number.
        run("mdadm --stop /dev/md0; mdadm --incremental /dev/loop0")
        assert detail("State", "md127") == "inactive"
        wait_for_row("inactive -")

        run("mdadm --stop /dev/md127; losetup --detach-all; rm /tmp/member?")
        wait_for_row("- -")


def sensors_have_the_figures_that_lm_sensors_gives() -> None:
    def degrees(chip: str) -> str:
        wait_for(chip, lambda: f"{chip}-" in run("sensors || :"))
        return found("temp1_input: (.*)", f"sensors -u '{chip}-*'") + "°C"

    with page("{sensor:lm75|digits=3} {sensor:nvme/Composite|digits=3}"):
        run("modprobe i2c-stub chip_addr=0x48; modprobe -a i2c-dev lm75 nvme")
        bus = Path(run("grep -l stub /sys/bus/i2c/devices/*/name")).parent
        # The register's high byte is the word's low one.
        run(f"busybox i2cset -y {bus.name.removeprefix('i2c-')} 0x48 0 0x802a w")
        run(f"echo lm75 0x48 > {bus}/new_device")
        assert degrees("lm75") == "42.500°C"
        wait_for_row(f"42.500°C {degrees('nvme')}")

        run("rmmod nvme")
        wait_for_row("42.500°C -")
        run("rmmod lm75 i2c-stub")
        wait_for_row("- -")
