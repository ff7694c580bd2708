"""Steps for the ARM guests alone, where the size of a word or the processor's own code could matter."""

from pathlib import Path

import turing
from displays import I2cBus, SerialDisplay
from guest import (
    expect,
    run,
    shows,
    wait_for,
    wait_for_glass,
    wait_for_mount,
    wait_until_gone,
)
from stats import SETTINGS


def a_png_and_a_jpeg_reach_a_screen() -> None:
    screen, lcd = turing.plug_in(turing.SERIAL_A)
    for file in "left.png", "right.jpg":
        # One half is red, and the other green. JPEG blurs the line between them.
        wanted = [file == "left.png"] * 200 + [file == "right.jpg"] * 200

        def is_shown(wanted: list[bool] = wanted) -> bool:
            reds = screen.reds()
            rows = {
                reds[at : at + 200] + reds[at + 280 : at + 480] for at in range(0, 480 * 320, 480)
            }
            pairs = (pair for row in rows for pair in zip(row, wanted, strict=True))
            return all(abs(red - 31 * is_red) <= 1 for red, is_red in pairs)

        run(f"cp /opt/{file} {lcd}/image", "member")
        wait_for(f"{file} on the glass", is_shown)
    run(f"systemctl stop lcdfs@{turing.SERIAL_A}")
    screen.unplug()


def text_and_keys_cross_i2c() -> None:
    bus = I2cBus()
    run("modprobe i2c-dev")
    wait_for("the bus", Path("/dev/i2c-0").exists)
    run("lcdfs mount --background i2c:0:0x28 /tmp/keypad --group dialout")
    shows(bus.vk204, "/tmp/keypad", "over I2C")
    run("umount /tmp/keypad")
    for display, model in (bus.hd44780, "hd44780"), (bus.ssd1306, "ssd1306"):
        run(f"lcdfs mount --background i2c:0:{display.address:#x} /tmp/{model} --model {model}")
        run(f"echo 'Grüße, 21°C' > /tmp/{model}/text")
        wait_for_glass(display, "Grüße, 21°C")
        run(f"umount /tmp/{model}")
        wait_until_gone(f"/tmp/{model}")
    bus.unplug()


def stats_shows_a_disk_of_24_tib() -> None:
    # Its blocks are too many for 32 bits. No single device could be that large there.
    run("mkdir /srv/big; mount -t btrfs -o ro,device=/dev/vdc,device=/dev/vdd /dev/vdc /srv/big")
    expect("stat -f -c '%b %S' /srv/big", f"{24 << 28} 4096")
    display = SerialDisplay("D1")
    wait_for_mount("/mnt/lcd")
    SETTINGS.write_text("""ARGS='--row "{free:/srv/big} free" --row {host}'\n""")
    run("systemctl start lcdfs-stats")
    wait_for_glass(display, "24T free", "guest")
    SETTINGS.unlink()
    run("systemctl restart lcdfs-stats")
    wait_for("the ready pages", lambda: any(row.startswith("CPU") for row in display.glass))
    run("systemctl stop lcdfs-stats lcdfs@D1; umount /srv/big")
    display.unplug()
