"""Times another library on an SPI bus that is /dev/null.

Its arguments are those of spi_client.py, and each input line names a picture's file.
"""

import importlib
import os
import sys
import time
from typing import Any

from PIL import Image  # type: ignore[import-not-found,unused-ignore]


def main() -> None:
    client: Any = importlib.import_module("spi_client")
    bus = os.open(os.devnull, os.O_WRONLY)
    client.Bus.writebytes = client.Bus.xfer = lambda _, data: os.write(bus, bytes(data))
    client.Lines.output = client.Lines.set_value = lambda *_: None
    library, name, width, height, *words = sys.argv[1:]
    options = {key: int(value) for key, value in (word.split("=") for word in words)}
    options.update(width=int(width), height=int(height))
    is_luma = library != "st7789"
    display = client.luma(library, name, options) if is_luma else client.pimoroni(options)
    for line in sys.stdin:
        start = time.process_time()
        with Image.open(line.strip()) as picture:
            picture.load()
            display.display(picture)
        print(time.process_time() - start, flush=True)


if __name__ == "__main__":
    main()
