"""Holds the file that is named to POSIX's rules for record locks."""

import errno
import fcntl
import os
import signal
import struct
import sys
import time
from collections.abc import Callable
from pathlib import Path

FLOCK = struct.Struct("hhqqi4x")
READ, WRITE, FREE = fcntl.F_RDLCK, fcntl.F_WRLCK, fcntl.F_UNLCK


def opened() -> int:
    return os.open(sys.argv[1], os.O_RDWR)


def lock(file: int, kind: int, start: int = 0, length: int = 0, call: int = fcntl.F_SETLK) -> int:
    """Gives the errno, or 0."""
    try:
        fcntl.fcntl(file, call, FLOCK.pack(kind, 0, start, length, 0))
    except OSError as error:
        return error.errno or -1
    return 0


def spawn(check: Callable[[], bool]) -> int:
    child = os.fork()
    if child == 0:
        os._exit(0 if check() else 1)
    return child


def succeeds(child: int) -> bool:
    return os.waitpid(child, 0)[1] == 0


def other_gets(kind: int, start: int = 0, length: int = 0) -> bool:
    return succeeds(spawn(lambda: lock(opened(), kind, start, length) == 0))


def other_finds(start: int, expected: tuple[int, int, int, int]) -> bool:
    def check() -> bool:
        answer = fcntl.fcntl(opened(), fcntl.F_GETLK, FLOCK.pack(WRITE, 0, start, 1, 0))
        kind, _, first, length, pid = FLOCK.unpack(answer)
        return (kind, first, length, pid) == expected

    return succeeds(spawn(check))


def waiter(check: Callable[[], bool]) -> int:
    """Starts a child, and returns when it is waiting for a lock."""
    child = spawn(check)
    in_call = f"{fcntl.F_SETLKW:#x}"
    while Path(f"/proc/{child}/syscall").read_text().split()[2:3] != [in_call]:
        time.sleep(0.001)
    return child


def a_writer_keeps_others_out_until_any_close() -> None:
    file = opened()
    os.write(file, b"0\n")
    assert lock(file, WRITE) == 0
    assert not other_gets(WRITE)
    assert not other_gets(READ)
    second = opened()
    assert lock(second, WRITE) == 0
    fcntl.flock(second, fcntl.LOCK_EX | fcntl.LOCK_NB)
    os.close(os.dup(file))
    assert other_gets(WRITE)
    assert lock(file, WRITE) == 0
    os.close(second)
    assert other_gets(WRITE)
    os.close(file)


def ranges_join_and_split() -> None:
    file, me = opened(), os.getpid()
    assert lock(file, WRITE, 0, 10) == lock(file, WRITE, 10, 10) == 0
    assert other_finds(3, (WRITE, 0, 20, me))
    assert lock(file, FREE, 5, 2) == lock(file, READ, 15) == 0
    assert other_finds(4, (WRITE, 0, 5, me))
    assert other_finds(5, (FREE, 5, 1, 0))
    assert other_finds(7, (WRITE, 7, 8, me))
    assert other_finds(99, (READ, 15, 0, me))
    assert other_gets(WRITE, 5, 2)
    assert other_gets(READ, 15)
    assert not other_gets(READ, 14, 2)
    os.close(file)


def an_open_files_lock_lasts_until_its_last_close() -> None:
    first, second = opened(), opened()
    assert lock(first, WRITE, call=fcntl.F_OFD_SETLK) == 0
    copy = os.dup(first)
    os.close(first)
    assert lock(second, READ, call=fcntl.F_OFD_SETLK) == lock(second, READ) == errno.EAGAIN
    os.close(copy)
    assert lock(second, WRITE, call=fcntl.F_SETLKW) == 0
    os.close(second)


def a_wait_ends_with_a_signal_a_deadlock_or_the_holders_death() -> None:
    file = opened()
    assert lock(file, WRITE, 0, 1) == 0
    # It locks through a descriptor that outlives it.
    child = waiter(lambda: lock(file, WRITE, 1, 1) == lock(file, WRITE, 0, 1, fcntl.F_SETLKW))
    assert lock(file, WRITE, 1, 1, fcntl.F_SETLKW) == errno.EDEADLK
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    assert lock(file, WRITE, 1, 1) == 0
    child = waiter(lambda: lock(opened(), READ, call=fcntl.F_SETLKW) == 0)
    assert lock(file, READ) == 0
    assert succeeds(child)
    os.close(file)


a_writer_keeps_others_out_until_any_close()
ranges_join_and_split()
an_open_files_lock_lasts_until_its_last_close()
a_wait_ends_with_a_signal_a_deadlock_or_the_holders_death()
