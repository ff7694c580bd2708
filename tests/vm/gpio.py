"""An LCD, a button and a knob on the lines of gpio-sim."""

from functools import partial
from pathlib import Path

import header
from guest import (
    blocked,
    blocked_reader,
    expect,
    finish,
    holds,
    refused,
    run,
    start,
    unit,
    wait_for,
    wait_for_mount,
    wait_until_gone,
)

RS, RW, E, E2, LIGHT = 25, 5, 24, 6, 4
DATA = [23, 17, 18, 22]
KNOB, BUTTON = (20, 21), 16
WIRING = "rs=25,e=24,d4=23,d5=17,d6=18,d7=22"
KEYS = "gpio:knob=20/21,enter=16"
LCD = "/tmp/pins"


def rows(enable: int) -> list[str]:
    """What the controller on this E shows of the trace so far. It holds the trace to its timing."""
    levels: dict[int, bool] = {}
    memory, address, busy_until, has_four_bits = {}, 0, 0, False
    half: int | None = None
    for micros, line, is_high in header.traced_levels():
        has_fallen = line == enable and levels.get(line) and not is_high
        assert not (line == RS and levels.get(enable)), "RS moved while E was high"
        levels[line] = is_high
        if not has_fallen:
            continue
        assert micros >= busy_until, "a nibble came while the controller was busy"
        nibble = sum(levels[data] << bit for bit, data in enumerate(DATA))
        if has_four_bits and half is None:
            half = nibble
            continue
        byte = nibble << 4 if half is None else half << 4 | nibble
        half = None
        busy_until = micros + 58
        if levels[RS]:
            memory[address] = chr(byte)
            address = {0xA7: 0xC0, 0xE7: 0x80}.get(address, address + 1)
        elif byte >= 0x40:
            address = byte
        elif byte >= 0x20:
            has_four_bits = not byte & 0x10
        elif byte <= 3:
            memory = {} if byte == 1 else memory
            address = 0x80
            busy_until = micros + 2160
    text = ("".join(memory.get(first + n, " ") for n in range(40)) for first in (0x80, 0xC0))
    return [row.rstrip() for row in text]


def show(directory: str, text: str) -> None:
    run(f"printf '{text}' | dd of={directory}/text conv=fsync")


def edge_is_queued(is_closed: bool) -> bool:
    """The kernel reads an edge's level in a thread, which under emulation may be too late for it."""
    if not holds(f"{header.TRACING}/trace", f" get {int(not is_closed)}"):
        return False
    return not run(r"grep -sh '(irq/.*lcdfs.*) [RD]' /proc/[0-9]*/stat || :")


def turn(first: int, second: int) -> None:
    """One detent, with a bounce."""
    for line, level in (first, 1), (first, 0), (first, 1), (second, 1), (first, 0), (second, 0):
        header.start_trace()
        header.switch(line, bool(level))
        wait_for("the edge", partial(edge_is_queued, bool(level)))


def an_lcd_on_gpio_lines_is_found_by_the_headers_label_and_nothing_else_is_driven() -> None:
    with header.mounted(f"gpio --model hd44780 --wiring {WIRING},e2=6,rw=5,light=4", LCD):
        show(LCD, r"one\ntwo\nthree\nfour")
        assert rows(E) + rows(E2) == ["one", "two", "three", "four"], rows(E) + rows(E2)
        assert header.is_high(LIGHT)
        run(f"echo off | dd of={LCD}/backlight conv=fsync")
        assert not header.is_high(LIGHT)
    trace = list(header.traced_levels())
    assert {line for _, line, _ in trace} == {RS, RW, E, E2, LIGHT, *DATA}
    assert not any(line == RW and is_high for _, line, is_high in trace)


def a_gpio_line_in_use_a_wrong_line_and_a_missing_group_are_refused() -> None:
    lcd = f"/tmp/other --config /dev/null --model hd44780 --wiring {WIRING}"
    run("mkdir -p /tmp/other; chown member /tmp/other")
    header.plug()
    chip = header.chip()
    with header.mounted(f"sim:ssd1306 --keys gpio:{chip.removeprefix('gpiochip')}:up=22", LCD):
        header.start_trace()
        refused(f"lcdfs mount gpio {lcd}", f"line 22 of /dev/{chip} is in use by lcdfs")
        assert not list(header.traced_levels())
    refused(f"lcdfs mount gpio:pinctrl-rp1 {lcd},light=54", "no line 54, only 0 to 53")
    refused(f"lcdfs mount gpio:other {lcd}", f"/dev/{chip} (pinctrl-rp1)")
    refused(f"lcdfs probe gpio --model hd44780 --wiring {WIRING}", "usermod -aG gpio", "member")


def a_button_and_a_knob_on_gpio_lines_give_their_keys() -> None:
    with header.mounted(f"sim:hd44780 --keys {KEYS} --group dialout", LCD):
        show(LCD, "keys")
        reader = blocked_reader(f"{LCD}/keys")
        header.switch(BUTTON, True)
        assert finish(reader) == "enter"
        header.switch(BUTTON, False)
        script = f'exec <{LCD}/keys; echo open; for _ in 1 2 3; do read -r k; echo "$k"; done'
        reader = blocked(start(script))
        turn(*KNOB)
        turn(*KNOB)
        turn(*reversed(KNOB))
        assert finish(reader).split() == ["down", "down", "up"]


def an_lcd_and_its_keys_on_gpio_lines_are_mounted_by_the_confined_service() -> None:
    header.plug()
    header.start_trace()
    config = Path("/etc/lcdfs.toml")
    before = config.read_text()
    section = f"device = 'gpio'\nmodel = 'hd44780'\nwiring = '{WIRING}'\nkeys = '{KEYS}'"
    config.write_text(f"{before}\n[display.pins]\ndir = '/mnt/pins'\n{section}\n")
    # As at boot.
    run("lcdfs check; udevadm trigger --action=add --subsystem-match=gpio --settle")
    wait_for_mount("/mnt/pins")
    show("/mnt/pins", r"at\nboot")
    assert rows(E) == ["at", "boot"], rows(E)
    reader = blocked_reader("/mnt/pins/keys")
    turn(*KNOB)
    assert finish(reader) == "down"
    assert run(f"stat -c %u /proc/{unit('pins', 'MainPID')}") != "0"
    expect(f"stat -c %G /dev/{header.chip(0)} /dev/{header.chip()}", "root\ngpio")
    run("systemctl stop lcdfs@pins")
    wait_until_gone("/mnt/pins")
    config.write_text(before)
