"""Drives a Turing screen with smartscreen-driver: MODEL PORT, and an order on each input line."""

import sys
import time

from PIL import Image  # type: ignore[import-not-found,unused-ignore]
from smartscreen_driver.lcd_comm import Orientation  # type: ignore[import-not-found]
from smartscreen_driver.lcd_comm_rev_a import LcdCommRevA  # type: ignore[import-not-found]
from smartscreen_driver.lcd_comm_rev_b import LcdCommRevB  # type: ignore[import-not-found]


def main() -> None:
    screen = {"turing-a": LcdCommRevA, "turing-b": LcdCommRevB}[sys.argv[1]](sys.argv[2])
    screen.initialize_comm()
    for line in sys.stdin:
        order, *words = line.split()
        start = time.process_time()
        if order == "paint":
            x, y, width, height = map(int, words[:4])
            with open(words[4], "rb") as pixels:
                screen.paint(Image.frombytes("RGB", (width, height), pixels.read()), (x, y))
        elif order == "turn":
            screen.set_orientation(Orientation[words[0]])
        elif order == "brightness":
            screen.set_brightness(int(words[0]))
        elif order == "color":
            screen.set_backplate_led_color(tuple(map(int, words)))
        else:
            getattr(screen, order)()
        print(time.process_time() - start, flush=True)


if __name__ == "__main__":
    main()
