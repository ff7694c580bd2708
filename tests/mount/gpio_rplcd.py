"""Shows rows from standard input with RPLCD on a stand-in for RPi.GPIO, and sends only what has changed.

It prints what RPLCD does: `set LINE LEVEL`, `sleep NANOSECONDS`, and `frame` before each four rows.
"""

import sys
import time
from types import SimpleNamespace
from unittest.mock import patch

GPIO = SimpleNamespace(
    BCM=11,
    BOARD=10,
    OUT=0,
    setmode=lambda mode: None,
    setup=lambda line, direction: None,
    output=lambda line, level: print("set", line, int(level)),
)


def main() -> None:
    from RPLCD.gpio import CharLCD  # type: ignore[import-not-found]

    lcd = CharLCD(
        numbering_mode=GPIO.BCM,
        pin_rs=25,
        pin_rw=5,
        pin_e=24,
        pins_data=[23, 17, 18, 22],
        pin_backlight=4,
        backlight_mode="active_high",
        charmap="A00",
        auto_linebreaks=False,
    )
    lcd.create_char(1, (21, 1, 27, 2, 17, 14, 9, 22))
    shown = [" " * 20] * 4
    for number, data in enumerate(sys.stdin.buffer):
        row, line = number % 4, data.decode().rstrip("\n").ljust(20)
        if row == 0:
            print("frame")
        for column, (old, new) in enumerate(zip(shown[row], line, strict=True)):
            if old != new:
                if lcd.cursor_pos != (row, column):
                    lcd.cursor_pos = (row, column)
                lcd.write_string(new)
        shown[row] = line


with (
    patch.dict(sys.modules, {"RPi": SimpleNamespace(GPIO=GPIO), "RPi.GPIO": GPIO}),
    patch.object(time, "sleep", lambda seconds: print("sleep", round(seconds * 1e9))),
):
    main()
