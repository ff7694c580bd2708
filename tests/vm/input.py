"""Keys from input devices, through the kernel's real uinput and evdev."""

import fcntl
import os
import select
import signal
import struct
from pathlib import Path

from guest import blocked_reader, expect, finish, holds, refused, run, start, wait_for

EV_KEY, EV_REL, EV_ABS = 1, 2, 3
KEY_ENTER, KEY_KP7, KEY_PLAYPAUSE = 28, 71, 164
AXIS_X = 0
UI_DEV_CREATE, UI_DEV_SETUP, UI_ABS_SETUP = 0x5501, 0x405C5503, 0x401C5504
UI_SET_EVBIT, UI_GET_SYSNAME = 0x40045564, 0x8040552C
UI_SET_BIT = {EV_KEY: 0x40045565, EV_REL: 0x40045566, EV_ABS: 0x40045567}
BUS_VIRTUAL = 6

# The link to `Buttons`, for a section's `keys`.
BUTTONS = "/dev/input/by-id/buttons-event"


class InputDevice:
    """A device with these codes of one type, and a link to it that stays the same."""

    def __init__(self, path: str, kind: int, *codes: int) -> None:
        run("modprobe -a uinput evdev; udevadm settle")
        self.path, self.kind = path, kind
        self.uinput = os.open("/dev/uinput", os.O_WRONLY)
        fcntl.ioctl(self.uinput, UI_SET_EVBIT, kind)
        for code in codes:
            fcntl.ioctl(self.uinput, UI_SET_BIT[kind], code)
            if kind == EV_ABS:
                fcntl.ioctl(self.uinput, UI_ABS_SETUP, struct.pack("H6i", code, 0, 0, 24, 0, 0, 0))
        identity = struct.pack("4H80sI", BUS_VIRTUAL, 0, 0, 0, b"lcdfs test", 0)
        fcntl.ioctl(self.uinput, UI_DEV_SETUP, identity)
        fcntl.ioctl(self.uinput, UI_DEV_CREATE)
        name = fcntl.ioctl(self.uinput, UI_GET_SYSNAME, bytes(64)).rstrip(b"\0").decode()
        node = next(Path("/sys/class/input", name).glob("event*")).name
        run(f"udevadm settle; mkdir -p {Path(path).parent}; ln -s /dev/input/{node} {path}")

    def send(self, code: int, *values: int) -> None:
        """Sends each value in a packet of its own, all at once."""
        report = struct.pack("llHHi", 0, 0, 0, 0, 0)
        events = (struct.pack("llHHi", 0, 0, self.kind, code, value) for value in values)
        os.write(self.uinput, b"".join(event + report for event in events))

    def unplug(self) -> None:
        os.unlink(self.path)
        os.close(self.uinput)


class Buttons(InputDevice):
    def __init__(self) -> None:
        super().__init__(BUTTONS, EV_KEY, KEY_ENTER, KEY_KP7, KEY_PLAYPAUSE)


def wait_for_input(directory: str, path: str, state: str) -> None:
    line = f"input: {path}, {state}"
    wait_for(line, lambda: holds(f"{directory}/status", line))


def check_service(directory: str) -> None:
    """Takes the directory of a service whose section has `keys = BUTTONS`."""
    for _ in range(2):
        wait_for_input(directory, BUTTONS, "away")
        buttons = Buttons()
        wait_for_input(directory, BUTTONS, "connected")
        reader = blocked_reader(f"{directory}/keys")
        buttons.send(KEY_PLAYPAUSE, 1, 0)
        assert finish(reader) == "playpause"
        buttons.unplug()


def buttons_and_knobs_are_grabbed_and_give_keys() -> None:
    buttons = Buttons()
    knob = InputDevice("/dev/input/knob", EV_REL, AXIS_X)
    dial = InputDevice("/dev/input/dial", EV_ABS, AXIS_X)
    refused(f"lcdfs mount sim /tmp/mine --keys {BUTTONS}", "usermod -aG input", "stranger")
    keys = " ".join(f"--keys {device.path}" for device in (buttons, knob, dial))
    run(f"lcdfs mount --background sim:LCD2041 /tmp/keys {keys}")
    refused(f"lcdfs mount sim /tmp/second --keys {BUTTONS}", "has grabbed it")
    # A simulated display brings six buttons of its own.
    expect("grep navigation /tmp/keys/status", "navigation: up down left right enter escape")

    with open("/tmp/keys/keypad/events", "rb", 0) as events, open(BUTTONS, "rb", 0) as bystander:

        def hear(*lines: str) -> None:
            for line in lines:
                assert select.select([events], [], [], 100)[0], f"waited in vain for {line}"
                heard = events.read(100).decode()
                assert heard == f"{line}\n", f"{heard!r} came, not {line!r}"

        buttons.send(KEY_KP7, 1, 2, 2, 0)
        hear("press 7", "release 7")
        assert not select.select([bystander], [], [], 0)[0], "the device is not grabbed"
        knob.send(AXIS_X, 1, -1)
        hear("press down", "release down", "press up", "release up")
        dial.send(AXIS_X, 23, 0)
        hear("press up", "release up", "press down", "release down")

        # While lcdfs is stopped, the kernel's queue overflows, and the release is lost in it.
        buttons.send(KEY_PLAYPAUSE, 1)
        hear("press playpause")
        # A child would hang meanwhile, as it closes its copy of `events`.
        pid = int(mount_process())
        os.kill(pid, signal.SIGSTOP)
        wait_for("the stop", lambda: holds(f"/proc/{pid}/status", "T (stopped)"))
        buttons.send(KEY_PLAYPAUSE, 0)
        buttons.send(KEY_KP7, *[1, 0] * 500)
        os.kill(pid, signal.SIGCONT)
        hear("release playpause")

    menu = start("lcdfs menu --dir /tmp/keys one two")
    wait_for("the menu", lambda: holds("/tmp/keys/status", "showing: menu"))
    knob.send(AXIS_X, 1)
    wait_for("the turn", lambda: ">two" in run("cat /tmp/keys/screens/menu*/text"))
    buttons.send(KEY_ENTER, 1, 0)
    assert finish(menu) == "two"
    run("umount /tmp/keys")
    for device in (buttons, knob, dial):
        device.unplug()


def mount_process() -> str:
    commands = Path("/proc").glob("[0-9]*/cmdline")
    return next(path.parent.name for path in commands if holds(str(path), "sim:LCD2041\0/tmp/keys"))
