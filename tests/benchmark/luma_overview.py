"""The page `overview` on an SSD1306, as one would write it with luma and psutil."""

import socket
import time
from collections import deque
from typing import Any

import psutil  # type: ignore[import-not-found,import-untyped,unused-ignore]
from luma.core.interface.serial import i2c  # type: ignore[import-not-found]
from luma.core.render import canvas  # type: ignore[import-not-found]
from luma.oled.device import ssd1306  # type: ignore[import-not-found]
from PIL import ImageFont  # type: ignore[import-not-found]


def address() -> str:
    cards = [card for name, card in psutil.net_if_addrs().items() if name != "lo"]
    found = (entry.address for card in cards for entry in card if entry.family == socket.AF_INET)
    return str(next(found, "-"))


def facts() -> list[tuple[str, float, str, str]]:
    """Each has a caption, a share, a number and a unit."""
    memory, disk = psutil.virtual_memory().percent, psutil.disk_usage("/").percent
    degrees = [input.current for chip in psutil.sensors_temperatures().values() for input in chip]
    rows = [("MEM", memory / 100, f"{memory:.0f}", "%"), ("DISK", disk / 100, f"{disk:.0f}", "%")]
    if degrees:
        return [*rows, ("TEMP", degrees[0] / 100, f"{degrees[0]:.0f}", "°C")]
    load = psutil.getloadavg()[0]
    return [*rows, ("LOAD", load / psutil.cpu_count(), f"{load:.2f}", "")]


def page(draw: Any, fonts: list[Any], history: deque[float]) -> None:
    def text(x: int, y: int, words: str, size: int = 0, anchor: str = "ls") -> None:
        draw.text((x, y), words, font=fonts[size], fill="white", anchor=anchor)

    text(0, 7, socket.gethostname())
    text(127, 7, address(), anchor="rs")
    text(0, 18, "CPU")
    text(50, 39, f"{history[-1]:.0f}", 2, "rs")
    text(52, 39, "%")
    line = [(2 * step, 63 - share / 5) for step, share in enumerate(history)]
    draw.polygon([(0, 63), *line, (line[-1][0], 63)], fill="white")
    for row, (caption, share, number, unit) in enumerate(facts()):
        baseline = 21 + 18 * row
        text(64, baseline, caption)
        text(114, baseline, number, 1, "rs")
        text(116, baseline, unit)
        draw.line((64, baseline + 3, 127, baseline + 3), fill="white")
        draw.rectangle((64, baseline + 2, 64 + 63 * min(share, 1), baseline + 4), fill="white")


def main() -> None:
    display = ssd1306(i2c(port=1, address=0x3C))
    fonts = [ImageFont.load_default(size) for size in (9, 12, 24)]
    history = deque([0.0] * 29, maxlen=29)
    while True:
        start = time.monotonic()
        history.append(psutil.cpu_percent())
        with canvas(display) as draw:
            page(draw, fonts, history)
        time.sleep(max(0, start + 2 - time.monotonic()))


if __name__ == "__main__":
    main()
