"""Panels through the real spidev, with their lines on gpio-sim. They are judged by the bus's record."""

import struct
from pathlib import Path

import header
from guest import (
    blocked_reader,
    expect,
    finish,
    refused,
    run,
    unit,
    wait_for_mount,
    wait_until_gone,
)

PANEL = "/tmp/spi"
RED, BLACK = b"\xf8\x00", b"\x00\x00"
RED_CELL = r"\033[48;2;255;0;0m \033[0m"


def commands(transfers: list[header.Transfer], dc: int) -> list[tuple[int, bytearray]]:
    """Each command, with the data that follows it."""
    found: list[tuple[int, bytearray]] = []
    for transfer in transfers:
        if transfer.levels >> dc & 1:
            found[-1][1].extend(transfer.data)
        else:
            found.extend((code, bytearray()) for code in transfer.data)
    return found


def rows(transfers: list[header.Transfer], dc: int) -> list[bytearray]:
    """The memory of an ST7789 that is addressed in portrait. What was never written is 0x55."""
    memory = [bytearray(b"\x55" * 480) for _ in range(320)]
    spans: dict[int, tuple[int, ...]] = {}
    for code, data in commands(transfers, dc):
        if code in (0x2A, 0x2B):
            spans[code] = struct.unpack(">HH", data)
        elif code == 0x2C:
            (left, right), (top, bottom) = spans[0x2A], spans[0x2B]
            length = 2 * (right + 1 - left)
            assert len(data) == length * (bottom + 1 - top), "a window was not filled"
            for y in range(top, bottom + 1):
                memory[y][2 * left : 2 * right + 2] = data[(y - top) * length :][:length]
    return memory


def expect_red_cell(transfers: list[header.Transfer], dc: int) -> None:
    wanted = [RED * 12 + BLACK * 228] * 24 + [BLACK * 240] * 216 + [b"\x55" * 480] * 80
    assert list(map(bytes, rows(transfers, dc))) == wanted, "the picture differs"


def show(directory: str) -> None:
    run(f"printf '{RED_CELL}' | dd of={directory}/text conv=fsync")


def a_panel_works_through_spidev_and_only_its_lines_are_driven() -> None:
    header.plug()
    before = len(list(header.transfers()))
    panel = "--model st7789 --wiring dc=25,reset=27,light=24"
    with header.mounted(f"spi:/dev/spidev0.0 {panel},mode=3,speed=20MHz", PANEL):
        show(PANEL)
        sent = list(header.transfers())[before:]
        expect_red_cell(sent, 25)
        assert {(it.hertz, it.mode & 3, it.chip_select) for it in sent} == {(20_000_000, 3, 0)}
        assert max(len(it.data) for it in sent) == 4096
        assert [level for _, line, level in header.traced_levels() if line == 27][-2:] == [0, 1]
        assert header.is_high(24)
        run(f"echo off | dd of={PANEL}/backlight conv=fsync")
        assert not header.is_high(24)
        refused(f"lcdfs probe spi:/dev/spidev0.0 {panel}", "another lcdfs has this SPI device")
        busy = f"of /dev/{header.chip()} is in use by lcdfs"
        refused(f"lcdfs probe spi:/dev/spidev0.1 {panel}", busy)
    assert {line for _, line, _ in header.traced_levels()} == {24, 25, 27}
    assert all(it.chip_select == 0 for it in list(header.transfers())[before:])
    refused(f"lcdfs probe spi:/dev/spidev1.0 {panel}", "name spi:/dev/spidev0.0 or")
    refused(f"lcdfs probe spi:/dev/spidev0.0 {panel}", "permission denied; ", "member")


def a_board_on_spi_is_mounted_with_its_buttons_by_the_confined_service() -> None:
    header.plug()
    before = len(list(header.transfers()))
    config = Path("/etc/lcdfs.toml")
    text = config.read_text()
    section = "device = 'spi'\nmodel = 'pirate-audio'\ndir = '/mnt/hat'\nhello = ''"
    config.write_text(f"{text}\n[display.hat]\n{section}\n")
    # As at boot.
    run("lcdfs check; udevadm trigger --action=add -s gpio -s spidev --settle")
    wait_for_mount("/mnt/hat")
    show("/mnt/hat")
    sent = list(header.transfers())[before:]
    expect_red_cell(sent, 9)
    assert {(it.mode & 3, it.chip_select) for it in sent} == {(0, 1)}
    for line, key in (6, "down"), (16, "enter"):
        reader = blocked_reader("/mnt/hat/keys")
        header.switch(line, True)
        assert finish(reader) == key
        header.switch(line, False)
    assert run(f"stat -c %u /proc/{unit('hat', 'MainPID')}") != "0"
    expect("stat -c %G /dev/spidev0.0 /dev/spidev0.1", "root\nspi")
    run("systemctl stop lcdfs@hat")
    wait_until_gone("/mnt/hat")
    config.write_text(text)
