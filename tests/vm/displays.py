"""The simulator behind an FTDI serial chip, and behind an i2c-tiny-usb adapter."""

import os
import re
import struct
import subprocess
import termios
import threading
import tty
from contextlib import suppress

from usbip import SUBMITTED, Control, Device

# Not the installed one, which the tests purge.
LCDFS = "/opt/checkout/target/built/files/bin/lcdfs"
OLD_ID, NEW_ID, GENERIC_ID = (0x0403, 0xFA01), (0x1B3D, 0x0127), (0x0403, 0x6001)

SPEEDS = {int(name[1:]): getattr(termios, name) for name in dir(termios) if re.match(r"B\d", name)}
SET_BAUD, SET_LATENCY, GET_LATENCY = 3, 9, 10
# The chip's two status bytes start every packet: nothing is wrong, and all has been sent.
STATUS = b"\x01\x60"


class SerialDisplay(Device):
    """A freshly powered display."""

    endpoints = (0x81, 0x02)
    revision = 0x0600  # An FT232R.

    def __init__(
        self, serial: str | None, ids: tuple[int, int] = OLD_ID, model: str = "VK204-25"
    ) -> None:
        super().__init__(ids, serial)
        self.glass: list[str] = []
        self.latency = 16
        self.baud = 0.0
        # Opening the port sets its speed.
        self.was_opened = False
        self.unsent = b""
        self.sim = subprocess.Popen(
            [LCDFS, "sim", "--model", model], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        assert self.sim.stdout
        self.pty = os.open(self.sim.stdout.readline().split()[-1], os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self.pty)
        for work in self.watch_glass, self.watch_wire:
            threading.Thread(target=work, daemon=True).start()
        self.plug()

    def unplug(self) -> None:
        super().unplug()
        self.sim.terminate()
        self.sim.wait()

    def tap(self, key: str) -> None:
        assert self.sim.stdin
        self.sim.stdin.write(key.encode())
        self.sim.stdin.flush()

    def watch_glass(self) -> None:
        assert self.sim.stdout
        rows = []
        for line in map(bytes.decode, self.sim.stdout):
            if line.startswith("|"):
                rows.append(line[1:-2].rstrip())
            elif rows:
                self.glass, rows = rows, []

    def watch_wire(self) -> None:
        with suppress(OSError):
            while data := os.read(self.pty, 256):
                with self.lock:
                    self.unsent += data
                    self.answer_reads()

    def answer_reads(self) -> None:
        while self.unsent and self.reads:
            number = next(iter(self.reads))
            del self.reads[number]
            packet, self.unsent = STATUS + self.unsent[:60], self.unsent[60:]
            self.reply(SUBMITTED, number, 0, len(packet), packet)

    def bulk_out(self, data: bytes) -> None:
        with suppress(OSError):
            os.write(self.pty, data)

    def vendor_request(self, control: Control) -> bytes:
        if control.request == SET_BAUD:
            self.was_opened = True
            # The divisor's fraction is left out, since the nearest standard speed is the same.
            self.baud = 3_000_000 / max(control.value & 0x3FFF, 1)
            speed = SPEEDS[min(SPEEDS, key=lambda known: abs(known - self.baud))]
            with suppress(termios.error):
                settings = termios.tcgetattr(self.pty)
                settings[tty.ISPEED] = settings[tty.OSPEED] = speed
                termios.tcsetattr(self.pty, termios.TCSANOW, settings)
        elif control.request == SET_LATENCY:
            self.latency = control.value
        return bytes([self.latency]) if control.request == GET_LATENCY else STATUS


GET_FUNCTIONS, GET_STATUS, FIRST_TRANSFER = 1, 3, 4
PLAIN_I2C, IS_READ = 1, 1
ACKNOWLEDGED, NOT_ACKNOWLEDGED = b"\x01", b"\x02"


class I2cBus(Device):
    """A bus with three freshly powered displays."""

    def __init__(self) -> None:
        super().__init__((0x0403, 0xC631), None)
        self.status = ACKNOWLEDGED
        self.vk204, self.hd44780, self.ssd1306 = (I2cDisplay(self, at) for at in (0x28, 0x27, 0x3C))
        self.sim = subprocess.Popen(
            ["/opt/i2c-display"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self.plug()

    def ask(self, *words: object) -> str:
        assert self.sim.stdin and self.sim.stdout
        with self.lock:
            print(*words, file=self.sim.stdin, flush=True)
            return str(self.sim.stdout.readline()).rstrip("\n")

    def vendor_request(self, control: Control) -> bytes:
        if control.request == GET_FUNCTIONS:
            return struct.pack("<I", PLAIN_I2C)
        if control.request == GET_STATUS:
            return self.status
        if control.request < FIRST_TRANSFER:
            return b""
        if control.value & IS_READ:
            verdict, *numbers = self.ask("read", control.index, control.length).split()
        else:
            verdict, *numbers = self.ask("write", control.index, *control.data).split()
        self.status = ACKNOWLEDGED if verdict == "ack" else NOT_ACKNOWLEDGED
        return bytes(map(int, numbers)).ljust(control.length, b"\0")


class I2cDisplay:
    def __init__(self, bus: I2cBus, address: int) -> None:
        self.bus, self.address = bus, address

    @property
    def glass(self) -> list[str]:
        return [row.rstrip() for row in self.bus.ask("glass", self.address).split("\t")]

    def tap(self, key: str) -> None:
        self.bus.ask("tap", self.address, ord(key))
