"""Framebuffers: two DRM drivers, judged by QEMU's dump of their screens, and vfb at each depth."""

import fcntl
import os
import struct
import tty
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from io import BufferedRWPair, FileIO
from pathlib import Path

from guest import expect, holds, refused, run, unit, wait_for, wait_for_mount, wait_until_gone

GET_VARIABLE, PUT_VARIABLE, GET_FIXED = 0x4600, 0x4601, 0x4602
SECTION = """[display.panel]
device = 'fb:bochs-drmdrmfb'
dir = '/mnt/panel'
rotate = 180
refresh = '5s'
"""
BLACK, WHITE = bytes(3), b"\xff" * 3
# A picture gives the red, green and blue of each pixel.
Picture = Callable[[int, int], bytes]


def colors(x: int, y: int) -> bytes:
    """All eight corners of the colour cube, which every depth has. No mirror leaves it the same."""
    return bytes(255 * ((x // 3 + y // 5 * 3 + x * y // 999) >> bit & 1) for bit in range(3))


def two_colors(x: int, y: int) -> bytes:
    return colors(x, y)[:1] * 3


def pixels(picture: Picture, width: int, height: int) -> bytes:
    return b"".join(picture(x, y) for y in range(height) for x in range(width))


def show(directory: str, picture: Picture, width: int, height: int) -> None:
    with open(f"{directory}/image", "wb", buffering=0) as image:
        image.write(b"P6 %d %d 255\n" % (width, height) + pixels(picture, width, height))
        os.fsync(image)


@cache
def host() -> BufferedRWPair:
    port = os.open("/dev/ttyS3", os.O_RDWR | os.O_NOCTTY)
    tty.setraw(port)
    return BufferedRWPair(FileIO(port, "r"), FileIO(os.dup(port), "w"))


def dump(screen: str) -> bytes:
    host().write(f"{screen}\n".encode())
    host().flush()
    return zlib.decompress(bytes.fromhex(host().readline().decode())).split(b"\n", 3)[3]


def wait_for_screen(screen: str, wanted: bytes) -> None:
    wait_for(f"the picture on {screen}", lambda: dump(screen) == wanted)


@contextmanager
def mounted(arguments: str) -> Iterator[str]:
    run(f"lcdfs mount --background {arguments} /tmp/fb")
    yield "/tmp/fb"
    expect("cat /tmp/fb/errors; umount /tmp/fb", "")
    wait_for("its exit", lambda: not run("find /proc/[0-9]*/fd -lname '/dev/fb*' 2>&- || :"))


def console_is_on() -> bool:
    return run("cat $(dirname $(grep -l frame /sys/class/vtconsole/*/name))/bind") == "1"


def replug(driver: str, pattern: str, directory: str) -> None:
    device = next(Path(driver).glob(pattern)).name
    Path(driver, "unbind").write_text(device)
    wait_for("the loss", partial(holds, f"{directory}/info/connected", "0"))
    Path(driver, "bind").write_text(device)
    wait_for_mount(directory)


def a_drm_framebuffer_shows_every_pixel_and_the_console_stays_off_it() -> None:
    run("modprobe bochs; udevadm settle; echo console > /dev/tty1")
    wait_for("the console", lambda: any(dump("bochs")))
    refused("lcdfs mount fb:/dev/fb0 /tmp/fb", "usermod -aG video", "stranger")
    refused("lcdfs mount fb:ili9341 /tmp/fb", "fb:/dev/fb0 (bochs-drmdrmfb)")
    refused("lcdfs mount fb:/dev/fb7 /tmp/fb", "fb:/dev/fb0 (bochs-drmdrmfb)")
    run("lcdfs probe fb:0 | grep '320x240 pixels of 32 bits'")
    wanted = pixels(colors, 320, 240)
    with mounted("fb:/dev/fb0 --refresh 0") as lcd:
        refused("lcdfs mount fb:bochs-drmdrmfb /tmp/second", "another lcdfs has")
        show(lcd, colors, 320, 240)
        wait_for_screen("bochs", wanted)
        run("echo more > /dev/tty1")
        assert not console_is_on() and dump("bochs") == wanted

        # A change that lies in one row and reaches its end, which `write` would lose.
        def changed(x: int, y: int) -> bytes:
            return WHITE if y == 7 and x > 300 else colors(x, y)

        show(lcd, changed, 320, 240)
        wait_for_screen("bochs", pixels(changed, 320, 240))
        run(f"echo Grüße | dd of={lcd}/text conv=fsync")
        wait_for_screen("bochs", Path(lcd, "screenshot.ppm").read_bytes()[-len(wanted) :])
        run(f"echo off > {lcd}/backlight")
        wait_for_screen("bochs", bytes(len(wanted)))
        run(f": > {lcd}/text; echo on > {lcd}/backlight")
        show(lcd, colors, 320, 240)
        wait_for_screen("bochs", wanted)
    wait_for("the console again", lambda: console_is_on() and dump("bochs") != wanted)


def a_second_framebuffer_is_woken_turned_and_healed_and_the_first_is_left_alone() -> None:
    run("modprobe bochs; modprobe virtio-gpu; udevadm settle")
    wanted = pixels(lambda x, y: colors(y, 319 - x), 320, 240)
    with mounted("fb:virtio_gpudrmfb --rotate 90 --refresh 3s") as lcd:
        expect(f"cat {lcd}/info/{{width,height,colors}}", "240\n320\n65536")
        show(lcd, colors, 240, 320)
        wait_for_screen("virtio", wanted)
        assert console_is_on()
        run("head -c 99999 /dev/urandom > /dev/fb1")
        wait_for_screen("virtio", wanted)
        replug("/sys/bus/virtio/drivers/virtio_gpu", "virtio*", lcd)
        wait_for_screen("virtio", wanted)


def vfb() -> str:
    run("modprobe vfb vfb_enable=1; udevadm settle")
    return "/dev/" + run("grep -l Virtual /sys/class/graphics/*/name").split("/")[-2]


def set_mode(depth: int) -> None:
    """135×40 pixels, panned into the middle of a larger memory."""
    with open(vfb(), "rb") as device:
        mode = bytearray(160)
        fcntl.ioctl(device, GET_VARIABLE, mode)
        mode[:88] = struct.pack("8I56x", 135, 40, 151, 50, 8, 3, depth, 0)
        fcntl.ioctl(device, PUT_VARIABLE, mode)


def read_vfb(path: str) -> bytes:
    with open(path, "rb", buffering=0) as device:
        mode = struct.unpack_from("20I", fcntl.ioctl(device, GET_VARIABLE, bytes(160)))
        (stride,) = struct.unpack_from("I", fcntl.ioctl(device, GET_FIXED, bytes(80)), 48)
        width, height, _, _, left, top, depth = mode[:7]
        assert stride * 8 > (left + width) * depth
        memory = device.read(stride * (top + height))
    rows = [int.from_bytes(memory[y * stride :][:stride], "little") for y in range(top + height)]

    def pixel(x: int, y: int) -> bytes:
        value = rows[top + y] >> (left + x) * depth
        # Its visual is MONO01.
        if depth == 1:
            return BLACK if value & 1 else WHITE
        fields = [(mode[at], (1 << mode[at + 1]) - 1) for at in (8, 11, 14)]
        return bytes((value >> offset & most) * 255 // most for offset, most in fields)

    return pixels(pixel, width, height)


def a_virtual_framebuffer_works_at_each_depth_with_an_odd_stride() -> None:
    path = vfb()
    for depth, picture in (1, two_colors), (16, colors), (24, colors), (32, colors):
        set_mode(depth)
        with mounted("'fb:Virtual FB'") as lcd:
            expect(f"cat {lcd}/info/colors", "2" if depth == 1 else "65536")
            show(lcd, picture, 135, 40)
            assert read_vfb(path) == pixels(picture, 135, 40), depth
            run(f"echo Grüße | dd of={lcd}/text conv=fsync")
            assert Path(lcd, "screenshot.ppm").read_bytes().endswith(read_vfb(path)), depth
    with mounted(f"fb:{path} --refresh 1s") as lcd:
        show(lcd, colors, 135, 40)
        set_mode(16)
        wait_for("the new depth", lambda: read_vfb(path) == pixels(colors, 135, 40))
    set_mode(8)
    with mounted(f"fb:{path}") as lcd:
        show(lcd, colors, 135, 40)


def a_framebuffers_light_is_set_and_put_back() -> None:
    """The guest has no light, so plain files stand in for one."""
    path, light = vfb(), "/sys/class/backlight/panel"
    state = f"cat {light}/brightness {light}/bl_power"
    run(
        f"mount -t tmpfs lights /sys/class/backlight; mkdir {light}; cd {light};"
        "echo 15 > max_brightness; echo 9 > brightness; echo 0 > bl_power"
    )
    refused(f"lcdfs mount fb:{path} /tmp/fb --wiring light=other", "write one of panel")
    with mounted(f"fb:{path} --wiring light=panel") as lcd:
        for file, value, wanted in [
            ("text", "lit", "9\n0"),
            ("brightness", "1", "1\n0"),
            ("backlight", "off", "0\n4"),
            ("backlight", "on", "1\n0"),
            ("brightness", "255", "15\n0"),
        ]:
            run(f"echo {value} | dd of={lcd}/{file} conv=fsync")
            expect(state, wanted)
    expect(state, "9\n0")
    run("umount /sys/class/backlight")


def a_framebuffer_is_mounted_at_boot_by_the_confined_service() -> None:
    wait_for_mount("/mnt/panel")
    show("/mnt/panel", colors, 320, 240)
    wanted = pixels(lambda x, y: colors(319 - x, 239 - y), 320, 240)
    wait_for_screen("bochs", wanted)
    assert not console_is_on()
    replug("/sys/bus/pci/drivers/bochs-drm", "0000:*", "/mnt/panel")
    wait_for("the console to go", lambda: not console_is_on())
    wait_for_screen("bochs", wanted)
    # What a light needs, and no more.
    enter = f"nsenter -m -t {unit('panel', 'MainPID')}"
    run(f"{enter} test -w /sys/devices/virtual/graphics/fbcon/cursor_blink")
    run(f"{enter} test ! -w /sys/power/state")
    run("systemctl stop lcdfs@panel")
    wait_until_gone("/mnt/panel")
    assert console_is_on()
