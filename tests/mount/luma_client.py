"""Drives an OLED with luma.oled: CONTROLLER HEIGHT [WIDTH TURNS], and an order on each input line."""

import sys

from luma.core.interface.serial import i2c  # type: ignore[import-not-found]
from luma.core.render import canvas  # type: ignore[import-not-found]
from luma.oled import device  # type: ignore[import-not-found]


def main() -> None:
    height, width, turns = map(int, [*sys.argv[2:], "128", "0"][:3])
    bus = i2c(port=1, address=0x3C)
    oled = getattr(device, sys.argv[1])(bus, width=width, height=height, rotate=turns)
    for line in sys.stdin:
        order, _, rest = line.rstrip("\n").partition(" ")
        if order == "pixels":
            with canvas(oled) as draw:
                draw.point(
                    [(n % oled.width, n // oled.width) for n, bit in enumerate(rest) if bit == "1"],
                    fill="white",
                )
        elif order == "text":
            with canvas(oled) as draw:
                for number, row in enumerate(rest.split("\t")):
                    draw.text((0, 12 * number), row, fill="white")
        elif order == "contrast":
            oled.contrast(int(rest))
        else:
            getattr(oled, order)()
        print("done", flush=True)


if __name__ == "__main__":
    main()
