"""A list in curses, with a heading and a box, which scrolls both ways."""

import curses

ITEMS = [f"{'item ' * (number % 3)}{number * 37} of the list" for number in range(12)]


def main(screen: curses.window) -> None:
    rows, columns = screen.getmaxyx()
    screen.idlok(True)
    screen.box()
    room = rows - 2
    chosen = top = 0
    while True:
        top = min(max(top, chosen - room + 1), chosen)
        screen.addstr(0, 2, f"{chosen:2}", curses.A_REVERSE)
        for row, item in enumerate(ITEMS[top : top + room]):
            mark = ">" if top + row == chosen else " "
            screen.addstr(1 + row, 1, (mark + item).ljust(columns)[: columns - 2])
        key = screen.getch()
        chosen += (key == curses.KEY_DOWN) - (key == curses.KEY_UP)
        if key == curses.KEY_LEFT:
            curses.beep()
            curses.flash()


curses.wrapper(main)
