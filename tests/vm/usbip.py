"""USB devices played by this process, which the kernel's real drivers bind through vhci-hcd."""

import errno
import itertools
import socket
import struct
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

HUB = Path("/sys/devices/platform/vhci_hcd.0")
SUBMIT, SUBMITTED, UNLINKED = 1, 3, 4
FULL_SPEED = 2
PORT_IS_FREE = "004"
GET_DESCRIPTOR = 6
# In turn, so that a device comes back in another socket.
PORTS = itertools.cycle(range(8))


@dataclass
class Control:
    kind: int
    request: int
    value: int
    index: int
    length: int
    data: bytes


class Device:
    """Has one vendor-specific interface, unless it describes others. It is plugged in once."""

    endpoints: tuple[int, ...] = ()
    revision = 0x0100

    def __init__(self, ids: tuple[int, int], serial: str | None) -> None:
        self.ids, self.serial = ids, serial
        self.lock = threading.RLock()
        # The host's bulk reads that wait for data: each one's size, by its sequence number.
        self.reads: dict[int, int] = {}
        # The bulk writes that a device holds back.
        self.writes: dict[int, bytes] = {}
        self.socket, self.far_end = socket.socketpair()
        self.port = 0

    def vendor_request(self, control: Control) -> bytes:
        raise NotImplementedError

    def bulk_out(self, data: bytes) -> None:
        raise NotImplementedError

    def submit_write(self, number: int, data: bytes) -> None:
        self.bulk_out(data)
        self.reply(SUBMITTED, number, 0, len(data), b"")

    def answer_reads(self) -> None:
        """Is called when the host has asked for more."""

    def plug(self) -> None:
        rows = [line.split() for line in (HUB / "status").read_text().splitlines()]
        free = [int(row[1]) for row in rows if row[0] == "hs" and row[2] == PORT_IS_FREE]
        self.port = next(port for port in PORTS if port in free)
        threading.Thread(target=self.serve, daemon=True).start()
        with self.far_end:
            request = f"{self.port} {self.far_end.fileno()} {self.port + 1} {FULL_SPEED}"
            (HUB / "attach").write_text(request)

    def unplug(self) -> None:
        (HUB / "detach").write_text(str(self.port))

    def ttys(self) -> list[str]:
        """Its own serial ports. A name such as ttyUSB0 may just have been another device's."""
        interfaces = HUB.glob(f"usb*/*-{self.port + 1}/*:*")
        return [f"/dev/{tty.name}" for it in interfaces for tty in it.glob("ttyUSB*/tty/*")]

    def reply(self, command: int, number: int, status: int, length: int, data: bytes) -> None:
        with self.lock, suppress(ConnectionError):
            self.socket.sendall(struct.pack(">II12xiI20x", command, number, status, length) + data)

    def serve(self) -> None:
        with suppress(ConnectionError), self.socket.makefile("rb") as stream:
            while len(header := stream.read(48)) == 48:
                command, number, is_in, endpoint, word, size = struct.unpack(">II4x4I20x", header)
                data = stream.read(size) if command == SUBMIT and not is_in else b""
                with self.lock:
                    if command != SUBMIT:
                        was_waiting = self.reads.pop(word, None) or self.writes.pop(word, None)
                        status = -errno.ECONNRESET if was_waiting else 0
                        self.reply(UNLINKED, number, status, 0, b"")
                    elif endpoint == 0:
                        kind, request, value, index = struct.unpack("<BBHH", header[40:46])
                        answer = self.control(Control(kind, request, value, index, size, data))
                        answer = answer[:size] if is_in else b""
                        self.reply(SUBMITTED, number, 0, len(answer) if is_in else size, answer)
                    elif not is_in:
                        self.submit_write(number, data)
                    # A read of any other endpoint waits for ever.
                    elif endpoint == 1:
                        self.reads[number] = size
                        self.answer_reads()

    def control(self, control: Control) -> bytes:
        if control.kind & 0x60:
            return self.vendor_request(control)
        if control.request == GET_DESCRIPTOR:
            return self.descriptor(*divmod(control.value, 256))
        return bytes(control.length)

    def descriptor(self, kind: int, index: int) -> bytes:
        if kind == 1:
            identity = struct.pack("<3H", *self.ids, self.revision)
            return bytes([18, 1, 0x10, 1, 0, 0, 0, 64, *identity, 0, 1, 2 if self.serial else 0, 1])
        if kind == 2:
            interface = bytes([9, 4, 0, 0, len(self.endpoints), 0xFF, 0xFF, 0xFF, 0])
            interface += b"".join(bytes([7, 5, end, 2, 64, 0, 0]) for end in self.endpoints)
            return bytes([9, 2, 9 + len(interface), 0, 1, 1, 0, 0x80, 45]) + interface
        # String 0 lists the languages: American English.
        text = ["\u0409", "Emulated", self.serial or ""][index].encode("utf-16-le")
        return bytes([2 + len(text), 3]) + text
