"""CrystalFontz's displays on USB."""

import os

from displays import SerialDisplay
from guest import blocked_reader, expect, finish, run, wait_for, wait_for_glass, wait_for_mount

CFA635_ID, CFA634_ID = (0x0403, 0xFC0D), (0x0403, 0xFC09)


def a_cfa635_mounts_by_itself_and_a_cfa634_is_left_untouched() -> None:
    mounts_before = set(os.listdir("/mnt"))
    stream = SerialDisplay("C4", CFA634_ID)
    wait_for("its port", stream.ttys)
    run("udevadm settle")
    (port,) = stream.ttys()
    assert "lcdfs" not in run(f"udevadm info {port}") and not stream.was_opened
    assert "the CFA634 is not" in run(f"! lcdfs probe {port}")
    stream.unplug()

    display = SerialDisplay("C5", CFA635_ID, "CFA635")
    wait_for("its directory", lambda: set(os.listdir("/mnt")) - mounts_before)
    (name,) = set(os.listdir("/mnt")) - mounts_before
    directory = f"/mnt/{name}"
    wait_for_mount(directory)
    expect(f"cd {directory}; echo red > leds/1; cat info/model leds/1", "CFA635\nred", "member")
    run(f"echo '[packets]' > {directory}/text", "member")
    wait_for_glass(display, "[packets]")
    assert "ID_MM_DEVICE_IGNORE=1" in run("udevadm info /dev/lcdfs/C5") and display.latency == 1

    reader = blocked_reader(f"{directory}/keys")
    display.unplug()
    display = SerialDisplay("C5", CFA635_ID, "CFA635")
    wait_for_glass(display, "[packets]")
    display.tap("up\n")
    assert finish(reader) == "up"
    display.unplug()
    run("systemctl stop lcdfs@C5")
    wait_for("its port to go", lambda: not display.ttys())
