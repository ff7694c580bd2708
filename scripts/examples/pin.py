#!/usr/bin/env python3
"""Asks for four digits on the keypad, and prints them. No other program sees the keys.

It needs names for the keys, as in: printf 'A 1\\nB 2\\nC 3\\nD escape\\n' > /mnt/lcd/keypad/map
"""

import os
import sys
from pathlib import Path

screen = Path(os.environ.get("LCDFS_DIR", "/mnt/lcd"), "screens", f"pin-{os.getpid()}")
screen.mkdir()

with (screen / "hold").open("w"), (screen / "keys").open() as keys:
    (screen / "priority").write_text("input")
    pin = ""
    while len(pin) < 4:
        (screen / "text").write_text(f"PIN: {'*' * len(pin):_<4}")
        key = keys.readline().strip()
        if key in ("escape", ""):
            sys.exit(1)
        if key.isdigit():
            pin += key

print(pin)
