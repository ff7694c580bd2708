"""Turing's screens behind the real cdc-acm. They take a command only from a transfer's start."""

import os
import struct
import threading
import time
from pathlib import Path

from guest import expect, refused, run, unit, wait_for, wait_for_mount
from usbip import SUBMITTED, Control, Device

IDS = (0x1A86, 0x5722)
SERIAL_A, SERIAL_B = "USB35INCHIPSV2", "2017-2-25"
WIDTH, HEIGHT = 320, 480
BYTES_A_SECOND = 170_000
CORNER, STAIRS, WALL = ["██", "█"], ["█", " █", "  ██"], ["█" * 30] * 4


class Screen(Device):
    """Freshly powered. With B's serial number it is a revision B, and otherwise a silent A."""

    def __init__(self, serial: str) -> None:
        super().__init__(IDS, serial)
        self.memory = bytearray(b"\x55" * (WIDTH * HEIGHT * 2))
        # Where the bytes that the open rectangle lacks will go, as a start and a length for each row.
        self.lacking: list[tuple[int, int]] = []
        self.brightness, self.color = 0, b""
        self.answer = b""
        self.was_opened = False
        self.received = self.most_ahead = 0
        self.is_plugged = True
        self.has_work = threading.Event()
        threading.Thread(target=self.work, daemon=True).start()
        self.plug()

    def unplug(self) -> None:
        super().unplug()
        self.is_plugged = False
        self.has_work.set()

    def descriptor(self, kind: int, index: int) -> bytes:
        if kind != 2:
            return super().descriptor(kind, index)
        control = [9, 4, 0, 0, 1, 2, 2, 1, 0, 5, 36, 0, 16, 1, 4, 36, 2, 2, 5, 36, 6, 0, 1]
        notices = [7, 5, 0x83, 3, 8, 0, 255]
        data = [9, 4, 1, 0, 2, 10, 0, 0, 0, 7, 5, 0x81, 2, 64, 0, 0, 7, 5, 0x02, 2, 64, 0, 0]
        interfaces = bytes(control + notices + data)
        return bytes([9, 2, 9 + len(interfaces), 0, 2, 1, 0, 0x80, 250]) + interfaces

    def vendor_request(self, control: Control) -> bytes:
        # SET_CONTROL_LINE_STATE, with DTR.
        self.was_opened |= control.request == 0x22 and control.value & 1 == 1
        return bytes(control.length)

    def submit_write(self, number: int, data: bytes) -> None:
        self.writes[number] = data
        self.most_ahead = max(self.most_ahead, sum(map(len, self.writes.values())))
        self.has_work.set()

    def work(self) -> None:
        while self.has_work.wait() and self.is_plugged:
            with self.lock:
                if not self.writes:
                    self.has_work.clear()
                    continue
                number = next(iter(self.writes))
                data = self.writes.pop(number)
                self.bulk_out(data)
                self.reply(SUBMITTED, number, 0, len(data), b"")
            time.sleep(len(data) / BYTES_A_SECOND)

    def answer_reads(self) -> None:
        if self.answer and self.reads:
            number = next(iter(self.reads))
            del self.reads[number]
            self.reply(SUBMITTED, number, 0, len(self.answer), self.answer)
            self.answer = b""

    def bulk_out(self, data: bytes) -> None:
        self.received += len(data)
        if self.lacking:
            self.take_pixels(data)
        elif self.serial == SERIAL_B:
            self.command_b(data)
        else:
            self.command_a(data)

    def take_pixels(self, data: bytes) -> None:
        while data and self.lacking:
            start, length = self.lacking.pop(0)
            part, data = data[:length], data[length:]
            self.memory[start : start + len(part)] = part
            if len(part) < length:
                self.lacking.insert(0, (start + len(part), length - len(part)))

    def open(self, left: int, top: int, right: int, bottom: int) -> None:
        if left <= right < WIDTH and bottom < HEIGHT:
            length = 2 * (right + 1 - left)
            self.lacking = [(2 * (y * WIDTH + left), length) for y in range(top, bottom + 1)]

    def command_a(self, data: bytes) -> None:
        numbers = [int.from_bytes(data[:5]) >> shift & 1023 for shift in (30, 20, 10, 0)]
        if data[5:6] == b"\xc5":
            self.open(*numbers)
        elif data[5:6] == b"\x6e":
            self.brightness = 255 - numbers[0]

    def command_b(self, data: bytes) -> None:
        code = data[0] if data[9:10] == data[:1] else None
        if code == 0xCA:
            self.answer = b"\xcaHELLO\x0a\x12\x00\xca"
            self.answer_reads()
        elif code == 0xCC:
            self.open(*struct.unpack(">4H", data[1:9]))
        elif code == 0xCD:
            self.color = data[1:4]
        elif code == 0xCE:
            self.brightness = data[1]

    def reds(self) -> bytes:
        """The five bits of red of each pixel, as the screen is seen on its side."""
        high = self.memory[self.serial != SERIAL_B :: 2]
        rows = b"".join(high[x::WIDTH] for x in reversed(range(WIDTH)))
        return rows.translate(bytes(byte >> 3 for byte in range(256)))


def ports() -> set[Path]:
    return set(Path("/dev").glob("ttyACM*"))


def write(directory: str, rows: list[str]) -> None:
    text = "\n".join(rows)
    run(f"printf '{text}' > {directory}/text", "member")


def wait_for_blocks(screen: Screen, rows: list[str], step: int = 1) -> None:
    """Cells have 16 by 32 pixels. With a step of -1, the picture is upside down."""
    cells = [row.ljust(30) for row in rows + [""] * (10 - len(rows))]
    lines = (b"".join(bytes([31 * (cell == "█")]) * 16 for cell in row) for row in cells)
    wanted = b"".join(line * 32 for line in lines)[::step]
    wait_for(f"{rows} on the glass", lambda: screen.reds() == wanted)


def plug_in(serial: str) -> tuple[Screen, str]:
    before = set(os.listdir("/mnt"))
    screen = Screen(serial)
    wait_for("its directory", lambda: set(os.listdir("/mnt")) - before)
    (name,) = set(os.listdir("/mnt")) - before
    wait_for_mount(f"/mnt/{name}")
    return screen, f"/mnt/{name}"


def a_turing_look_alike_is_sent_nothing() -> None:
    screen = Screen("USB7INCH")
    wait_for("its port", ports)
    run("udevadm settle")
    (port,) = ports()
    assert "lcdfs" not in run(f"udevadm info {port}")
    refused(f"lcdfs probe {port}", "nothing is sent to it")
    assert not screen.was_opened and screen.received == 0
    screen.unplug()
    wait_for("its port to go", lambda: not ports())


def a_turing_screen_mounts_by_itself_and_heals_after_a_kill_and_a_replug() -> None:
    screen, lcd = plug_in(SERIAL_A)
    assert "ID_MM_DEVICE_IGNORE=1" in run(f"udevadm info /dev/lcdfs/{SERIAL_A}")
    expect(f"cd {lcd}; echo 77 > brightness; cat info/model", "turing-a", "member")
    write(lcd, CORNER)
    wait_for_blocks(screen, CORNER)
    assert screen.brightness == 77

    # cdc-acm alone would let 20 kB ahead.
    screen.most_ahead = 0
    write(lcd, WALL)
    wait_for_blocks(screen, WALL)
    assert 0 < screen.most_ahead < 6000, screen.most_ahead

    killed = unit(SERIAL_A, "MainPID")
    with screen.lock:
        screen.open(0, 0, WIDTH - 1, HEIGHT - 1)
    run(f"kill -9 {killed}")
    wait_for("a restart", lambda: unit(SERIAL_A, "MainPID") not in (killed, "0"))
    wait_for_mount(lcd)
    run(f"echo 99 > {lcd}/brightness")
    write(lcd, STAIRS)
    wait_for_blocks(screen, STAIRS)

    screen.unplug()
    screen = Screen(SERIAL_A)
    wait_for_blocks(screen, STAIRS)
    assert screen.brightness == 99
    run(f"systemctl stop lcdfs@{SERIAL_A}")

    refused(f"lcdfs probe /dev/lcdfs/{SERIAL_A} --model turing-b", "that of a turing-a")
    run(f"lcdfs mount --background /dev/lcdfs/{SERIAL_A} /tmp/turing --rotate 180 --refresh 0")
    run("printf █ > /tmp/turing/text")
    wait_for_blocks(screen, ["█"], -1)
    # The driver has surely finished once a later change shows.
    run("echo 55 > /tmp/turing/brightness")
    wait_for("the light", lambda: screen.brightness == 55)
    screen.memory[:] = b"\x55" * len(screen.memory)
    # A jump of the clock is all that a program sees of a sleep.
    run("date -s '+2 seconds'")
    wait_for_blocks(screen, ["█"], -1)
    run("umount /tmp/turing")
    screen.unplug()
    wait_for("its port to go", lambda: not ports())


def a_turing_screen_of_revision_b_has_its_color() -> None:
    screen, lcd = plug_in(SERIAL_B)
    expect(f"cd {lcd}; echo 1 2 3 > color; cat info/model", "turing-b", "member")
    write(lcd, STAIRS)
    wait_for_blocks(screen, STAIRS)
    assert screen.color == bytes([1, 2, 3])
    run(f"systemctl stop lcdfs@{SERIAL_B}")
    screen.unplug()
    wait_for("its port to go", lambda: not ports())
