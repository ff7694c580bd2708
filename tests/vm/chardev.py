"""/dev/lcd, through the kernel's real CUSE."""

import os
import select
import signal

from displays import SerialDisplay
from guest import blocked, blocked_reader, expect, finish, refused, run, start, wait_for_glass


def check_service(display: SerialDisplay) -> None:
    run("udevadm settle")
    expect("stat -c '%F %a %U %G' /dev/lcd", "character special file 660 root dialout")
    refused("echo x > /dev/lcd", "Permission denied", "stranger")
    run(r"printf '\fone\ntwo\e[Lx4y2;three\e[HO' > /dev/lcd", "member")
    wait_for_glass(display, "One", "two", "    three")
    expect("head -n 1 /mnt/lcd/text", "One")
    run(r"printf '\f%9000s\rlong' '' > /dev/lcd")
    wait_for_glass(display, "long")

    expect("read -r -t 0.3 key < /dev/lcd || echo $?", str(128 + signal.SIGALRM), "member")
    readers = [blocked_reader("/dev/lcd", "-t 100"), blocked_reader("/mnt/lcd/keys")]

    # A signal ends one read, and neither of the others.
    script = "exec </dev/lcd; trap 'echo interrupted; exit' USR1; echo open; read -r key"
    interrupted = blocked(start(f"set -o posix; {script}"))
    interrupted.send_signal(signal.SIGUSR1)
    assert interrupted.communicate(timeout=100)[0] == "interrupted\n"

    device = os.open("/dev/lcd", os.O_RDWR | os.O_NONBLOCK)
    assert select.select([device], [device], [], 0) == ([], [device], [])
    try:
        raise AssertionError(f"a key was invented: {os.read(device, 100)!r}")
    except BlockingIOError:
        pass
    with select.epoll() as waiter:
        waiter.register(device, select.EPOLLIN)
        display.tap("D")
        assert waiter.poll(100) == [(device, select.EPOLLIN)]
    assert os.read(device, 100) == b"D\n" and not os.isatty(device)
    os.close(device)
    assert [finish(reader) for reader in readers] == ["D", "D"]

    reader = blocked_reader("/dev/lcd")
    run("systemctl restart lcdfs@A1")
    assert finish(reader) == "end 1"


def a_character_device_that_cannot_be_made_says_why() -> None:
    mount = "lcdfs mount sim /tmp/sim --chardev"
    refused(f"{mount} lcd", "/dev/lcd exists already")
    refused(f"{mount} mine", "only root", "member")
    run("mv /dev/cuse /dev/cuse.away")
    refused(f"{mount} mine", "sudo modprobe cuse")
    run("mv /dev/cuse.away /dev/cuse")
