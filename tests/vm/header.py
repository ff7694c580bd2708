"""A Raspberry Pi 5's header in the guest: its lines by gpio-sim, and its SPI bus by spi_recorder.c."""

import os
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from guest import finish, run, start, wait_for

CONFIG = "/sys/kernel/config/gpio-sim/board"
TRACING = Path("/sys/kernel/tracing")


def plug() -> None:
    """As on a Pi 5 with an older kernel, another chip of the board comes before the header."""
    if os.path.exists(CONFIG):
        return
    run(f"""for module in configfs irq_sim gpio-sim spi_recorder; do insmod /opt/$module.ko; done
        mountpoint -q /sys/kernel/config || mount -t configfs none /sys/kernel/config ||
            mountpoint -q /sys/kernel/config
        mkdir -p {CONFIG}/bank0 {CONFIG}/bank1; cd {CONFIG}
        echo gpio-brcmstb > bank0/label; echo 32 > bank0/num_lines
        echo pinctrl-rp1 > bank1/label; echo 54 > bank1/num_lines
        echo 1 > live""")


def chip(bank: int = 1) -> str:
    """The header's name in /dev. Its number varies, since an FTDI adapter has a chip too."""
    return Path(f"{CONFIG}/bank{bank}/chip_name").read_text().strip()


def line_file(line: int, name: str) -> Path:
    return Path(f"/sys/bus/gpio/devices/{chip()}/sim_gpio{line}/{name}")


def switch(line: int, is_closed: bool) -> None:
    """Closes or opens a switch between the line and ground."""
    line_file(line, "pull").write_text("pull-down" if is_closed else "pull-up")


def is_high(line: int) -> bool:
    return line_file(line, "value").read_text().strip() == "1"


def start_trace() -> None:
    (TRACING / "trace").write_text("")
    (TRACING / "trace_clock").write_text("mono")
    (TRACING / "events/gpio/gpio_value/enable").write_text("1")


def traced_levels() -> Iterator[tuple[int, int, bool]]:
    """Each level that was set since `start_trace`: microseconds, line, and whether it is high.

    A line of another chip comes out as a number that the header does not have.
    """
    chips = Path("/sys/kernel/debug/gpio").read_text()
    base = int(re.findall(rf"{chip()}: GPIOs (\d+)", chips)[0])
    trace = (TRACING / "trace").read_text()
    for seconds, micros, line, level in re.findall(
        r"(\d+)\.(\d+): gpio_value: (\d+) set (\d)", trace
    ):
        yield int(seconds + micros), int(line) - base, level == "1"


class Transfer(NamedTuple):
    hertz: int
    mode: int
    chip_select: int
    # A bit for each of the header's first 32 lines, as they were during the transfer.
    levels: int
    data: bytes


def transfers() -> Iterator[Transfer]:
    """All that /dev/spidev0.0 and /dev/spidev0.1 have been sent."""
    record, at = Path("/sys/kernel/debug/spi-record").read_bytes(), 0
    while at < len(record):
        length, hertz, mode, chip_select, levels = struct.unpack_from("5I", record, at)
        at += 20 + length
        yield Transfer(hertz, mode, chip_select, levels, record[at - length : at])


@contextmanager
def mounted(arguments: str, directory: str) -> Iterator[None]:
    """A mount, with the lines traced from before its start."""
    plug()
    start_trace()
    run(f"mkdir -p {directory}")
    mount = start(f"exec lcdfs mount --config /dev/null {arguments} {directory}")
    wait_for("the mount", lambda: mount.poll() is not None or Path(directory, "text").exists())
    assert mount.poll() is None, finish(mount)
    yield
    mount.terminate()
    finish(mount)
