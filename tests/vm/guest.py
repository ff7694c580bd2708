"""Running commands in the guest as its users, and waiting for what they bring about."""

import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from displays import I2cDisplay, SerialDisplay

# Only a test that fails waits this long.
PATIENCE = 240
MACHINE = os.uname().machine
# The numbers of the system calls read and pselect6.
READ, PSELECT = {"x86_64": ("0", "270"), "aarch64": ("63", "72"), "armv7l": ("3", "335")}[MACHINE]


def start(script: str, user: str = "root") -> subprocess.Popen[str]:
    """The user `member` is in the group dialout, and `stranger` is not."""
    become = ["setpriv", f"--reuid={user}", f"--regid={user}", "--init-groups"]
    return subprocess.Popen(
        [*([] if user == "root" else become), "bash", "-ec", script],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )


def finish(process: subprocess.Popen[str]) -> str:
    output = process.communicate(timeout=PATIENCE)[0].strip()
    assert process.returncode == 0, f"{process.args!r} failed: {output}"
    return output


def run(script: str, user: str = "root") -> str:
    return finish(start(script, user))


def expect(script: str, wanted: str, user: str = "root") -> None:
    output = run(script, user)
    assert output == wanted, f"{script!r} gave {output!r}, not {wanted!r}"


def refused(script: str, why: str, user: str = "root") -> None:
    process = start(script, user)
    output = process.communicate(timeout=PATIENCE)[0]
    assert process.returncode != 0 and why in output, f"{script!r} gave {output!r}"


def wait_for(what: str, is_so: Callable[[], object]) -> None:
    end = time.monotonic() + PATIENCE
    while not is_so():
        assert time.monotonic() < end, f"waited in vain for {what}"
        time.sleep(0.1)


def holds(path: str, text: str) -> bool:
    try:
        return text in Path(path).read_text()
    except OSError:
        return False


def wait_for_mount(directory: str) -> None:
    wait_for(directory, lambda: holds(f"{directory}/info/connected", "1"))


def wait_until_gone(path: str) -> None:
    parent, name = os.path.split(path)
    wait_for(f"{path} to go", lambda: name not in os.listdir(parent))


def wait_for_glass(display: SerialDisplay | I2cDisplay, *rows: str) -> None:
    wait_for(f"{rows} on the glass", lambda: "\n".join(display.glass).rstrip() == "\n".join(rows))


def shows(display: SerialDisplay | I2cDisplay, directory: str, text: str) -> None:
    """Checks that a directory is this display's, and that a member can use it both ways."""
    wait_for_mount(directory)
    run(f"echo '{text}' > {directory}/text", "member")
    wait_for_glass(display, text)
    reader = blocked_reader(f"{directory}/keys")
    display.tap("B")
    assert finish(reader) == "B"


def blocked_reader(path: str, options: str = "") -> subprocess.Popen[str]:
    """A member's shell, waiting in a read. It prints the line, or `end` and read's status."""
    script = (
        f'exec <{path}; echo open; if read -r {options} k; then echo "$k"; else echo end $?; fi'
    )
    return blocked(start(script, "member"))


def blocked(reader: subprocess.Popen[str]) -> subprocess.Popen[str]:
    """Waits until it has printed `open`, and then sleeps in a read or a select.

    Before that bash sleeps in an ioctl too, where a signal would be spent without ending the read.
    """
    assert reader.stdout
    line = os.read(reader.stdout.fileno(), len("open\n"))
    assert line == b"open\n", f"{line!r}{reader.stdout.read()}"
    call = Path(f"/proc/{reader.pid}/syscall")
    wait_for("a reader to block", lambda: call.read_text().split()[0] in (READ, PSELECT))
    return reader


def unit(name: str, what: str) -> str:
    return run(f"systemctl show --value -p {what} lcdfs@{name}")
