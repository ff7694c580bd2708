#!/usr/bin/env python3
"""Shows the playing track and its progress. With --mpd it follows MPD, and shows the cover too.

Otherwise it takes lines of TITLE, POSITION and LENGTH (in µs), for any other player:

playerctl -F metadata -f $'{{title}}\\t{{position}}\\t{{mpris:length}}' | now_playing.py
"""

import os
import signal
import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

lcd = Path(os.environ.get("LCDFS_DIR", "/mnt/lcd"))
screen = lcd / "screens/now-playing"
picture = lcd / "images/now-playing"


class Track(NamedTuple):
    tags: list[str]  # The title first.
    position: float
    length: float
    sign: str = "▶"
    cover: bytes = b""

    def share(self) -> str:
        return f"{self.position:.0f}/{self.length:.0f}" if self.length >= 1 else "0"


def from_lines() -> Iterator[Track | None]:
    for line in sys.stdin:
        if line.count("\t") < 2:  # The player has gone.
            yield None
        else:
            title, position, length = line.rstrip("\n").rsplit("\t", 2)
            yield Track([title], int(position or 0) / 1e6, int(length or 0) / 1e6)


def from_mpd() -> Iterator[Track | None]:
    import mpd  # type: ignore[import-untyped]

    def cover_of(file: str) -> bytes:
        for command in (client.readpicture, client.albumart):
            with suppress(mpd.CommandError, KeyError):
                return bytes(command(file)["binary"])
        return b""

    client = mpd.MPDClient()
    host, password = os.environ.get("MPD_HOST", "localhost"), ""
    if host.find("@") > 0:  # At the start it means an abstract socket.
        password, host = host.split("@", 1)
    file = ""
    try:
        client.connect(host, int(os.environ.get("MPD_PORT", "6600")))
        if password:
            client.password(password)
        while True:
            status, song = client.status(), client.currentsong()
            if status["state"] == "stop" or not song:
                yield None
            else:
                if song["file"] != file:
                    file = song["file"]
                    cover = cover_of(file) if has_room and "://" not in file else b""
                title = song.get("title") or song.get("name") or Path(file).stem
                tags = [title, song.get("artist", ""), song.get("album", "")]
                yield Track(
                    [", ".join(tag) if isinstance(tag, list) else tag for tag in tags],
                    float(status.get("elapsed", 0)),
                    float(status.get("duration", 0)),
                    "▶" if status["state"] == "play" else "⏸",
                    cover,
                )
            if status["state"] == "play":
                time.sleep(1 - float(status.get("elapsed", 0)) % 1 + 0.05)
            else:
                client.idle("player")
    except (OSError, mpd.MPDError) as error:
        sys.exit(f"MPD at {host}: {error}. MPD_HOST and MPD_PORT say where it is.")


def info(name: str) -> int:
    file = lcd / "info" / name
    return int(file.read_text()) if file.exists() else 0


def clock(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"


def plain_layout(track: Track, names: list[str]) -> Iterator[str]:
    yield f"text 1 1 {track.sign}"
    for row, name in enumerate(names[: max(rows - 1, 1)], 1):
        left = 3 if row == 1 else 1
        # A long name scrolls, and writing it again does not restart it.
        yield f"scroll {left} {row} {columns - left + 1} {name}"
    if rows > 1:
        yield f"field 1 {rows} 6 {clock(track.position)}"
        yield f"meter 7 {rows} {columns - 6} 1 {track.share()}"


def cover_layout(track: Track, names: list[str]) -> Iterator[str]:
    across, down = width // columns, height // rows
    is_wide = width > 1.4 * height  # The names go beside the cover, or else under it.
    if is_wide:
        side = min(columns // 2, (rows - 2) * down // across)
        box, left, top, place = f"1 1 {side} {rows - 2}", side + 2, 1, "left"
    else:
        box, left, top, place = f"1 1 {columns} {rows - 5}", 1, rows - 4, "center"
    yield "style center grey"
    yield f"image {box} {picture.name}" if picture.exists() else f"label {box} ♪"

    room = columns - left + 1
    lines = []
    for style, name in zip(["bold", "cyan", "grey"], names):
        first = textwrap.wrap(name, room, break_long_words=False)[0] if is_wide and name else name
        lines += [(style, part) for part in (first, name[len(first) :].strip()) if part]
    free = rows - 1 - top - len(lines)
    blank = [("", "")]
    for row, (style, name) in enumerate(
        blank * (free // 2) + lines + blank * (free - free // 2), top
    ):
        yield f"style {place} {style}\nscroll {left} {row} {room} {name}"

    thick, half = max(down // 3, 4), columns // 2
    y = (rows - 2) * down + (down - thick) // 2
    yield f"style cyan\nmeter 1 {y}px {columns} {thick}px {track.share()} round"
    yield f"style\nfield 1 {rows} {half} {track.sign} {clock(track.position)}"
    length = clock(track.length) if track.length else ""
    yield f"style right\nfield {half + 1} {rows} {columns - half} {length}"


def layout(track: Track) -> Iterator[str]:
    # A line break in a tag would start a line of its own in `draw`.
    names = [" ".join(tag.split())[:200] for tag in [*track.tags, "", ""][:3]]
    return cover_layout(track, names) if has_room else plain_layout(track, names)


signal.signal(signal.SIGINT, signal.SIG_DFL)
if sys.argv[1:] not in ([], ["--mpd"]):
    sys.exit(__doc__)
try:
    screen.mkdir(exist_ok=True)
    os.open(screen / "hold", os.O_WRONLY)
    (screen / "priority").write_text("foreground")
    columns, rows, width, height = map(info, ["columns", "rows", "width", "height"])
    has_room = height > 0 and rows >= 8
    shown = None
    for track in from_mpd() if sys.argv[1:] else from_lines():
        if track and has_room and track.cover != shown:
            shown = track.cover
            picture.unlink(missing_ok=True)
            try:
                if shown:
                    picture.write_bytes(shown)
            except OSError:  # Damaged, too large, or of another format.
                picture.unlink(missing_ok=True)
        lines = layout(track) if track else ["clear"]
        (screen / "draw").write_text("\n".join(lines) + "\n", encoding="utf-8")
except OSError as error:
    sys.exit(f"{error}. Is the display at {lcd}? LCDFS_DIR names another place.")
