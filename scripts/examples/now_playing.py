#!/usr/bin/env python3
"""Shows the playing track and its progress. Takes lines of TITLE, POSITION and LENGTH (in µs):

playerctl -F metadata -f $'{{title}}\\t{{position}}\\t{{mpris:length}}' | now_playing.py
"""

import os
import sys
from pathlib import Path

lcd = Path(os.environ.get("LCDFS_DIR", "/mnt/lcd"))
columns = int((lcd / "info/columns").read_text())

for line in sys.stdin:
    if line.count("\t") < 2:  # The player has gone.
        (lcd / "text").write_text("")
        continue
    title, position, length = line.rstrip("\n").rsplit("\t", 2)
    minutes, seconds = divmod(int(position or 0) // 1_000_000, 60)
    # A long title scrolls, and writing it again does not restart it.
    (lcd / "rows/1").write_text(f"▶ {title}\n", encoding="utf-8")
    (lcd / "draw").write_text(
        f"field 1 2 6 {minutes}:{seconds:02}\n"
        f"hbar 7 2 {columns - 6} {position or 0}/{length or 0}\n"
    )
