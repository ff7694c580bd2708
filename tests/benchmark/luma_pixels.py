"""luma's side of the section on pixels: SCRATCH [FRAMEBUFFER], and an order on each input line."""

import io
import sys
import time
from pathlib import Path
from typing import IO, Any

import luma.core.device  # type: ignore[import-not-found]
from luma.core.interface.serial import i2c  # type: ignore[import-not-found]
from luma.core.render import canvas  # type: ignore[import-not-found]
from luma.oled.device import ssd1306  # type: ignore[import-not-found]
from PIL import Image, ImageFont, ImageOps  # type: ignore[import-not-found]


def framebuffer(file: Path) -> Any:
    """luma's own driver on a plain file, at 32 bits, where Pillow packs the pixels for it."""

    def stand_in(path: str, _mode: str) -> IO[Any]:
        if path.startswith("/dev/"):
            return file.open("r+b")
        return io.StringIO("480,320" if path.endswith("virtual_size") else "32")

    luma.core.device.open = stand_in
    return luma.core.device.linux_framebuffer("/dev/fb0")


def dashboard(display: Any, fonts: list[Any], values: list[int]) -> None:
    """The same as `dashboard` in pixels.rs, on a grid of 16 by 8 units."""
    x, y = display.width // 16, display.height // 8
    now = values[-1]
    with canvas(display) as draw:
        draw.text((0, 0), f"Load {now}%", font=fonts[0], fill="white")
        draw.text((0, y), f"{now / 4 + 10:.1f}°C", font=fonts[1], fill="orange")
        arc = (11 * x, 0, 11 * x + 4 * y, 4 * y)
        draw.arc(arc, 135, 405, fill="gray", width=1)
        draw.arc(arc, 135, 135 + 2.7 * now, fill="cyan", width=y // 2)
        draw.rectangle((0, 4 * y, 16 * x - 1, 5 * y - 1), outline="lime")
        draw.rectangle((2, 4 * y + 2, 2 + (16 * x - 5) * now // 100, 5 * y - 3), fill="lime")
        step = (16 * x - 1) / (len(values) - 1)
        line = [(n * step, 8 * y - 3 * y * value / 100) for n, value in enumerate(values)]
        draw.polygon([(0, 8 * y), *line, (16 * x - 1, 8 * y)], fill="olive")
        draw.line(line, fill="yellow", width=2)


def main() -> None:
    scratch, *files = map(Path, sys.argv[1:])
    display = framebuffer(files[0]) if files else ssd1306(i2c(port=1, address=0x3C))
    # The sizes that lcdfs gives the line of text and the large figure.
    fonts = [ImageFont.load_default(size) for size in ((20, 80) if files else (8, 16))]
    for line in sys.stdin:
        order, *words = line.split()
        start = time.process_time()
        if order == "picture":
            with Image.open(scratch / words[0]) as picture:
                picture.thumbnail(display.size)
                display.display(ImageOps.pad(picture, display.size).convert(display.mode))
        elif order == "dashboard":
            dashboard(display, fonts, [int(word) for word in words])
        else:
            size = (4000, 3000)
            ramp = Image.radial_gradient("L").resize(size)
            bands = [ramp, Image.effect_noise(size, 16), Image.linear_gradient("L").resize(size)]
            Image.merge("RGB", bands).save(scratch / words[0], quality=90)
        print(time.process_time() - start, flush=True)


if __name__ == "__main__":
    main()
