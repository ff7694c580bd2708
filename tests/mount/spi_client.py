"""Drives a display on SPI with another library, and prints what that does to the bus and the lines.

Its arguments are the library, the controller, the width, the height, and the library's own options
as NAME=NUMBER. Each input line is a picture, in hexadecimal RGB.
"""

import importlib
import sys
import time
from types import SimpleNamespace
from typing import Any

from PIL import Image  # type: ignore[import-not-found,unused-ignore]


class Bus:
    """Stands in for spidev.SpiDev."""

    def __init__(self, *_: int) -> None:
        pass

    def open(self, *_: int) -> None:
        pass

    def close(self) -> None:
        pass

    def writebytes(self, data: list[int]) -> None:
        print("write", bytes(data).hex())

    xfer = writebytes


class Lines:
    """Stands in for RPi.GPIO, and for a request of gpiod's."""

    LOW, HIGH, OUT = 0, 1, 0

    def setup(self, *_: int) -> None:
        pass

    def cleanup(self, *_: object) -> None:
        pass

    def output(self, line: int, level: int) -> None:
        print("line", line, int(level))

    set_value = output


def luma(package: str, name: str, options: dict[str, int]) -> Any:
    serial = importlib.import_module("luma.core.interface.serial")
    port = serial.spi(Bus(), Lines(), gpio_DC=25, gpio_RST=27, reset_hold_time=0.01)
    light = {"gpio": Lines(), "gpio_LIGHT": 24} if package == "luma.lcd" else {}
    return getattr(importlib.import_module(f"{package}.device"), name)(port, **light, **options)


def pimoroni(options: dict[str, int]) -> Any:
    stand_ins: dict[str, Any] = {
        "spidev": SimpleNamespace(SpiDev=Bus),
        "gpiod": SimpleNamespace(LineSettings=dict),
        "gpiod.line": SimpleNamespace(
            Direction=SimpleNamespace(OUTPUT=0), Value=SimpleNamespace(INACTIVE=0, ACTIVE=1)
        ),
        "gpiodevice": SimpleNamespace(get_pin=lambda line, *_: (Lines(), line)),
    }
    sys.modules.update(stand_ins)
    return importlib.import_module("st7789").ST7789(port=0, cs=0, **options)


def main() -> None:
    library, name, width, height, *words = sys.argv[1:]
    size = int(width), int(height)
    options = {key: int(value) for key, value in (word.split("=") for word in words)}
    options.update(width=size[0], height=size[1])
    time.sleep = lambda seconds: print("sleep", seconds)
    display = pimoroni(options) if library == "st7789" else luma(library, name, options)
    for line in sys.stdin:
        picture = Image.frombytes("RGB", size, bytes.fromhex(line))
        display.display(picture.convert(getattr(display, "mode", "RGB")))
        print("done", flush=True)


if __name__ == "__main__":
    main()
