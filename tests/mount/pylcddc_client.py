"""Shows one screen through pylcddc, on the local port given, until its input ends."""

import sys

from pylcddc import client, screen, widgets  # type: ignore[import-not-found]


def main() -> None:
    words = widgets.String("words", 3, 2, "old")
    inner = widgets.String("inner", 1, 1, "in a frame")
    parts = [
        widgets.Title("title", "Python"),
        widgets.Icon("icon", 1, 2, widgets.Icon.IconType.HEART_FILLED),
        words,
        widgets.HorizontalBar("bar", 1, 3, 12),
        widgets.Frame("frame", [inner], 1, 4, 20, 1, 20, 1, widgets.Frame.Direction.VERTICAL, 8),
    ]
    page = screen.Screen("page", parts, duration=16, wid=20, hgt=4)
    with client.Client("127.0.0.1", int(sys.argv[1]), timeout=30) as connection:
        connection.add_screen(page)
        words.text = '"new"'
        connection.update_screens([page])
        server = connection.server_information_response
        print(f"{server.lcd_width}x{server.lcd_height}", flush=True)
        sys.stdin.read()
        connection.delete_screen(page)


main()
