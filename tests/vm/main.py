"""Runs in the guest, from before udev starts. An x86 boots twice, and each step builds on the last."""

import os
import socket
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import arm
import chardev
import crystalfontz
import figures
import framebuffers
import gpio
import input as input_devices
import packages
import spi
import static
import stats
import turing
from displays import GENERIC_ID, NEW_ID, I2cBus, SerialDisplay
from guest import (
    MACHINE,
    blocked_reader,
    expect,
    finish,
    holds,
    refused,
    run,
    shows,
    unit,
    wait_for,
    wait_for_glass,
    wait_for_mount,
    wait_until_gone,
)
from packages import CONFIG

REBOOTED = Path("/var/lib/rebooted")
FTDI = "/sys/bus/usb-serial/drivers/ftdi_sio"
JOURNAL = "journalctl --sync; journalctl -b --no-hostname -o short-monotonic"
# What is plugged in, by name.
plugged: dict[str, SerialDisplay] = {}
buses: list[I2cBus] = []
seconds_until_removal: list[float] = []


def configure(text: str) -> None:
    CONFIG.write_text(CONFIG.read_text() + text)


def take_away(name: str) -> None:
    plugged.pop(name).unplug()
    run(f"systemctl stop lcdfs@{name}")


def a_display_that_is_plugged_in_appears_with_no_configuration() -> None:
    plugged["A1"] = SerialDisplay("A1")
    wait_for("the port", lambda: os.path.exists("/dev/ttyUSB0"))
    start = time.monotonic()
    wait_for_mount("/mnt/lcd")
    print(f"        from the kernel's port to the mount: {time.monotonic() - start:.1f} s")
    shows(plugged["A1"], "/mnt/lcd", "hi")
    wait_for("systemd to know", lambda: unit("A1", "ActiveState") == "active")
    assert "is mounted at /mnt/lcd" in unit("A1", "StatusText")
    expect(
        "readlink -f /dev/lcdfs/A1 /sys/class/tty/ttyUSB0/device/driver", "/dev/ttyUSB0\n" + FTDI
    )
    assert "ID_MM_DEVICE_IGNORE=1" in run("udevadm info /dev/ttyUSB0")
    assert plugged["A1"].latency == 1


def others_are_refused_and_so_is_a_member_on_saved_raw_and_baud() -> None:
    for script in "echo x > /mnt/lcd/text", "cat /mnt/lcd/next_key", "ls /mnt/lcd":
        refused(script, "Permission denied", "stranger")
    for file in "saved/splash", "raw", "baud":
        refused(f"echo 9600 > /mnt/lcd/{file}", "Permission denied", "member")
    refused("echo x > /dev/ttyUSB0", "busy", "member")
    run("echo on > /mnt/lcd/saved/wrap")


def the_service_is_not_root_and_is_confined() -> None:
    lines = Path(f"/proc/{unit('A1', 'MainPID')}/status").read_text().splitlines()
    status = {name: rest for name, *rest in map(str.split, lines)}
    assert "0" not in status["Uid:"] + status["Gid:"] and int(status["CapPrm:"][0], 16) == 0, status
    for name in "lcdfs@A1", "lcdfs-lcdproc":
        print("       ", run(f"systemd-analyze security --threshold=30 {name}").splitlines()[-1])
    print("        resident:", *status["VmRSS:"])


def a_generic_adapter_and_the_vendors_other_products_are_left_untouched() -> None:
    others = [SerialDisplay("G1", GENERIC_ID), SerialDisplay("G2", (0x1B3D, 0x9300))]
    wait_for("their ports", lambda: os.path.exists("/dev/ttyUSB2"))
    run("udevadm settle")
    for port in "/dev/ttyUSB1", "/dev/ttyUSB2":
        properties = run(f"udevadm info {port}")
        assert "ID_SERIAL_SHORT=G" in properties and "lcdfs" not in properties, properties
        assert "ID_MM_DEVICE_IGNORE" not in properties
    expect("systemctl list-units --all --plain --no-legend 'lcdfs@G*'; ls /mnt", "lcd")
    for other in others:
        assert not other.was_opened and other.latency == 16
        other.unplug()


def naming_a_generic_adapter_is_all_that_it_takes() -> None:
    configure("[display.g3]\ndir = '/mnt/named'\nset.text = 'Named'\n")
    display = SerialDisplay("G3", GENERIC_ID)
    wait_for_glass(display, "Named")
    shows(display, "/mnt/named", "generic")

    # A later step looks at the minute that starts here.
    def time_removal(start: float) -> None:
        wait_until_gone("/mnt/named")
        seconds_until_removal.append(time.monotonic() - start)

    threading.Thread(target=time_removal, args=[time.monotonic()], daemon=True).start()
    display.unplug()


def a_blocked_reader_outlives_a_replug_under_another_port_number() -> None:
    reader, process = blocked_reader("/mnt/lcd/keys"), unit("A1", "MainPID")
    plugged.pop("A1").unplug()
    wait_for("the loss", lambda: holds("/mnt/lcd/info/connected", "0"))
    run("echo meanwhile > /mnt/lcd/text", "member")
    wait_until_gone("/dev/ttyUSB0")
    plugged["B2"] = SerialDisplay("B2", NEW_ID, "LK162-12")
    wait_for_mount("/mnt/lcd-B2")
    expect("readlink -f /dev/lcdfs/B2; cat /mnt/lcd/info/connected", "/dev/ttyUSB0\n0")

    plugged["A1"] = SerialDisplay("A1")
    wait_for_glass(plugged["A1"], "meanwhile")
    wait_for_mount("/mnt/lcd")
    plugged["A1"].tap("C")
    assert finish(reader) == "C" and unit("A1", "MainPID") == process
    assert plugged["A1"].latency == 1


def two_displays_work_at_once() -> None:
    shows(plugged["A1"], "/mnt/lcd", "first")
    shows(plugged["B2"], "/mnt/lcd-B2", "second")
    wait_for_glass(plugged["A1"], "first")
    refused("lcdfs mount /tmp/lcd", "several displays are plugged in", "member")


def after_kill_9_it_comes_back_in_the_same_directory() -> None:
    take_away("A1")
    reader = blocked_reader("/mnt/lcd-B2/keys")
    run(f"kill -9 {unit('B2', 'MainPID')}")
    assert finish(reader).endswith("end 1")
    shows(plugged["B2"], "/mnt/lcd-B2", "again")
    assert unit("B2", "NRestarts") != "0" and not os.path.exists("/mnt/lcd")


def a_display_without_a_serial_number_is_named_by_its_socket() -> None:
    display = SerialDisplay(None)
    shows(display, "/mnt/lcd", "nameless")
    plugged[name := f"usb-1-{display.port + 1}"] = display
    assert os.path.exists(f"/dev/lcdfs/{name}")
    take_away(name)


def a_mistake_in_the_config_file_is_in_the_journal_with_its_line() -> None:
    good = CONFIG.read_text()
    CONFIG.write_text("\ngruop = 'users'\n")
    plugged["A1"] = SerialDisplay("A1")
    wait_for("the failure", lambda: unit("A1", "ActiveState") == "failed")
    # From udev's question, and from the service.
    log = run(f"{JOURNAL} -t lcdfs")
    assert log.count("/etc/lcdfs.toml:2: gruop: there is no such option") >= 2, log
    CONFIG.write_text(good + "[display.A1]\nchardev = 'lcd'\n")
    run("systemctl restart lcdfs@A1; echo mended > /mnt/lcd/text")
    wait_for_glass(plugged["A1"], "mended")


def the_character_device_works() -> None:
    chardev.check_service(plugged["A1"])


def a_member_mounts_the_one_display_without_naming_it() -> None:
    take_away("B2")
    run("systemctl stop lcdfs@A1; lcdfs mount --background /tmp/own")
    run("umount /tmp/own")
    wait_until_gone("/tmp/own")
    CONFIG.write_text(CONFIG.read_text().replace("chardev = 'lcd'\n", ""))
    run("lcdfs mount --background /tmp/own; echo own > /tmp/own/text", "member")
    wait_for_glass(plugged["A1"], "own")
    run("fusermount3 -u /tmp/own", "member")
    wait_until_gone("/tmp/own")


def mount_and_fstab_work() -> None:
    def unmount() -> None:
        run("umount /mnt/fstab")
        wait_for_glass(plugged["A1"], "Bye")
        wait_for(
            "its exit", lambda: not run("find /proc/[0-9]*/fd -lname '/dev/ttyUSB*' 2>&- || :")
        )

    run("mkdir /mnt/fstab; mount -t fuse.lcdfs auto /mnt/fstab -o group=dialout,goodbye=Bye")
    shows(plugged["A1"], "/mnt/fstab", "mount")
    unmount()
    options = "noauto,nofail,noatime,_netdev,x-systemd.device-timeout=5,group=dialout,goodbye=Bye"
    run(f"echo /dev/lcdfs/A1 /mnt/fstab fuse.lcdfs {options},chardev=panel 0 0 >> /etc/fstab")
    run("mount /mnt/fstab")
    expect("findmnt -no FSTYPE /mnt/fstab; stat -c '%a %G' /dev/panel", "fuse.lcdfs\n660 dialout")
    shows(plugged["A1"], "/mnt/fstab", "fstab")
    unmount()
    run("sed -i /lcdfs/d /etc/fstab; rmdir /mnt/fstab")


def after_a_minute_away_the_directory_is_gone_and_a_late_echo_leaves_no_file() -> None:
    wait_for("the minute to pass", lambda: seconds_until_removal)
    assert seconds_until_removal[0] >= 60
    refused("echo late > /mnt/named/text", "No such file")
    assert unit("G3", "ActiveState") != "failed"


def the_package_upgrades_with_a_display_in_use() -> None:
    run("systemctl start lcdfs@A1")
    packages.upgrade(plugged["A1"])


def reboot_with_a_reader_blocked() -> None:
    configure(
        "[display.bus]\ndevice = 'i2c:/dev/i2c-0'\ndir = '/mnt/bus'\n"
        "[display.backpack]\ndevice = 'i2c:/dev/i2c-0:0x27'\ndir = '/mnt/backpack'\n"
        f"model = 'hd44780'\nkeys = '{input_devices.BUTTONS}'\nset.text = 'At boot'\n"
        "[display.plain]\ndevice = '/dev/ttyS2'\ndir = '/srv/rack/plain'\n"
        "model = 'VK202-25'\none-way = true\n" + framebuffers.SECTION
    )
    blocked_reader("/mnt/lcd/keys")
    REBOOTED.touch()
    run("systemctl reboot")
    threading.Event().wait()


def the_shutdown_was_not_delayed() -> None:
    log = run("journalctl -b -1 -o cat -u lcdfs@A1")
    last_stop = log[log.rindex("Stopping ") :]
    assert "Deactivated successfully" in last_stop and "timed out" not in log, log


def displays_present_at_boot_each_get_a_directory() -> None:
    wait_for_mount("/mnt/lcd")
    # Either may have been first.
    first, second = ("A1", "B2") if holds("/mnt/lcd/info/model", "VK204") else ("B2", "A1")
    shows(plugged[first], "/mnt/lcd", "boot 1")
    shows(plugged[second], f"/mnt/lcd-{second}", "boot 2")


def a_named_plain_serial_port_is_mounted_at_boot() -> None:
    # Its parent had to be made too.
    wait_for_mount("/srv/rack/plain")
    expect("cat /srv/rack/plain/info/model", "VK202-25", "member")
    assert "lcdfs" not in run("udevadm info /dev/ttyS0")


def text_and_keys_cross_a_real_i2c_bus() -> None:
    shows(buses[0].vk204, "/mnt/bus", "over I2C")
    refused("lcdfs probe i2c:/dev/i2c-0:0x29", "nothing acknowledges this address")


def an_hd44780_is_mounted_at_boot_with_its_keys() -> None:
    wait_for_glass(buses[0].hd44780, "At boot")
    wait_for_mount("/mnt/backpack")
    run("echo 'Grüße, 21°C' > /mnt/backpack/text", "member")
    wait_for_glass(buses[0].hd44780, "Grüße, 21°C")
    input_devices.check_service("/mnt/backpack")


def an_oled_shares_the_bus_and_no_address_is_taken_from_its_owner() -> None:
    oled = "lcdfs mount --background --model ssd1306 i2c:0:0x3c /tmp/oled"
    refused(oled, "usermod -aG i2c", "stranger")
    refused("lcdfs mount --model hd44780 i2c:0:0x27 /tmp/second", "another lcdfs has")
    refused("lcdfs mount --model hd44780 i2c:0:0x3f /tmp/second", "i2cdetect -y 0")
    run("echo dummy 0x3c > /sys/bus/i2c/devices/i2c-0/new_device")
    refused(oled, "a kernel driver has")
    # The cure that the message gives.
    run("echo 0-003c > /sys/bus/i2c/devices/0-003c/driver/unbind")
    run(f"{oled}; echo Pixels > /tmp/oled/text")
    wait_for_glass(buses[0].ssd1306, "Pixels")
    run("umount /tmp/oled")
    wait_until_gone("/tmp/oled")


def displays_come_back_with_their_bus() -> None:
    buses.pop().unplug()
    for directory in "/mnt/bus", "/mnt/backpack":
        run(f"echo back > {directory}/text")
    for directory in "/mnt/bus", "/mnt/backpack":
        wait_for("the loss", partial(holds, f"{directory}/info/connected", "0"))
    wait_until_gone("/dev/i2c-0")
    buses.append(I2cBus())
    wait_for_glass(buses[0].vk204, "back")
    wait_for_glass(buses[0].hd44780, "back")


def the_kernel_takes_the_calls_for_an_adapter_with_smbus_alone() -> None:
    run("modprobe i2c-stub chip_addr=0x3c; udevadm settle")
    run("lcdfs mount --background --model ssd1306 i2c:1:0x3c /tmp/stub")
    run("seq 8 | dd of=/tmp/stub/text conv=fsync")
    expect("cat /tmp/stub/errors /tmp/stub/info/connected; umount /tmp/stub", "1")


def the_lcdproc_unit_is_off_until_asked_for_and_then_serves() -> None:
    refused("systemctl is-enabled lcdfs-lcdproc", "disabled")
    run("systemctl enable --now lcdfs-lcdproc")
    first = "A1" if holds("/mnt/lcd/info/model", "VK204") else "B2"

    def is_served(text: str) -> bool:
        lines = ["hello", "screen_add s", "screen_set s -heartbeat off", "widget_add s w string"]
        lines.append(f"widget_set s w 1 1 {text}")
        with suppress(OSError), socket.create_connection(("127.0.0.1", 13666), 10) as client:
            client.sendall("".join(f"{line}\n" for line in lines).encode())
            if client.recv(7) == b"connect":
                wait_for_glass(plugged[first], text)
                return True
        return False

    wait_for("the server", lambda: is_served("client"))
    # The display's own service may come and go under it.
    run(f"systemctl restart lcdfs@{first}")
    wait_for("a screen of its own", lambda: len(os.listdir("/mnt/lcd/screens")) > 1)
    wait_for("the server again", lambda: is_served("again"))


def the_install_script_does_what_the_package_does() -> None:
    plugged.pop("B2").unplug()
    wait_for("its port to go", lambda: len(list(Path("/dev").glob("ttyUSB*"))) == 1)
    packages.install_script(plugged["A1"])


def the_tarball_installs_upgrades_and_is_removed() -> None:
    # Any other display could take /mnt/lcd first.
    while plugged:
        plugged.popitem()[1].unplug()
    wait_for("their ports to go", lambda: not list(Path("/dev").glob("ttyUSB*")))
    packages.tarball()


ON_ANY_PROCESSOR: list[Callable[[], None]] = [
    packages.the_package_installs,
    a_display_that_is_plugged_in_appears_with_no_configuration,
    others_are_refused_and_so_is_a_member_on_saved_raw_and_baud,
    the_service_is_not_root_and_is_confined,
    a_generic_adapter_and_the_vendors_other_products_are_left_untouched,
    naming_a_generic_adapter_is_all_that_it_takes,
    a_blocked_reader_outlives_a_replug_under_another_port_number,
    two_displays_work_at_once,
    after_kill_9_it_comes_back_in_the_same_directory,
    a_display_without_a_serial_number_is_named_by_its_socket,
    a_mistake_in_the_config_file_is_in_the_journal_with_its_line,
    the_character_device_works,
    chardev.a_character_device_that_cannot_be_made_says_why,
    a_member_mounts_the_one_display_without_naming_it,
    mount_and_fstab_work,
    input_devices.buttons_and_knobs_are_grabbed_and_give_keys,
    static.a_group_that_only_systemd_knows_is_found_by_name_and_by_number,
    static.a_host_that_only_systemd_knows_is_found,
    static.the_clock_is_in_the_machines_zone,
    static.a_port_takes_a_speed_that_has_no_constant,
    static.no_real_time_signal_ends_a_mount_on_the_spot,
    after_a_minute_away_the_directory_is_gone_and_a_late_echo_leaves_no_file,
    crystalfontz.a_cfa635_mounts_by_itself_and_a_cfa634_is_left_untouched,
]
ON_ARM: list[Callable[[], None]] = [
    *ON_ANY_PROCESSOR,
    arm.a_png_and_a_jpeg_reach_a_screen,
    arm.text_and_keys_cross_i2c,
    arm.stats_shows_a_disk_of_24_tib,
    packages.the_package_purges_with_displays_mounted,
    the_tarball_installs_upgrades_and_is_removed,
]
FIRST_BOOT: list[Callable[[], None]] = [
    packages.the_last_release_upgrades_with_an_edited_config_and_no_question,
    *ON_ANY_PROCESSOR,
    turing.a_turing_look_alike_is_sent_nothing,
    turing.a_turing_screen_mounts_by_itself_and_heals_after_a_kill_and_a_replug,
    turing.a_turing_screen_of_revision_b_has_its_color,
    framebuffers.a_drm_framebuffer_shows_every_pixel_and_the_console_stays_off_it,
    framebuffers.a_second_framebuffer_is_woken_turned_and_healed_and_the_first_is_left_alone,
    framebuffers.a_virtual_framebuffer_works_at_each_depth_with_an_odd_stride,
    framebuffers.a_framebuffers_light_is_set_and_put_back,
    spi.a_panel_works_through_spidev_and_only_its_lines_are_driven,
    spi.a_board_on_spi_is_mounted_with_its_buttons_by_the_confined_service,
    gpio.an_lcd_on_gpio_lines_is_found_by_the_headers_label_and_nothing_else_is_driven,
    gpio.a_gpio_line_in_use_a_wrong_line_and_a_missing_group_are_refused,
    gpio.a_button_and_a_knob_on_gpio_lines_give_their_keys,
    gpio.an_lcd_and_its_keys_on_gpio_lines_are_mounted_by_the_confined_service,
    figures.an_array_has_the_figures_that_mdadm_gives,
    figures.sensors_have_the_figures_that_lm_sensors_gives,
    the_package_upgrades_with_a_display_in_use,
    reboot_with_a_reader_blocked,
]
SECOND_BOOT: list[Callable[[], None]] = [
    the_shutdown_was_not_delayed,
    displays_present_at_boot_each_get_a_directory,
    a_named_plain_serial_port_is_mounted_at_boot,
    framebuffers.a_framebuffer_is_mounted_at_boot_by_the_confined_service,
    text_and_keys_cross_a_real_i2c_bus,
    an_hd44780_is_mounted_at_boot_with_its_keys,
    an_oled_shares_the_bus_and_no_address_is_taken_from_its_owner,
    displays_come_back_with_their_bus,
    the_kernel_takes_the_calls_for_an_adapter_with_smbus_alone,
    stats.the_stats_unit_is_off_until_asked_for_and_then_shows_the_real_machine,
    the_lcdproc_unit_is_off_until_asked_for_and_then_serves,
    packages.the_package_purges_with_displays_mounted,
    the_install_script_does_what_the_package_does,
    the_tarball_installs_upgrades_and_is_removed,
]


def chosen_steps() -> list[Callable[[], None]]:
    """Those of this boot that were asked for, with the installation and what a reboot needs."""
    words = Path("/opt/steps").read_text().split() or [""]
    first, second = (FIRST_BOOT, SECOND_BOOT) if MACHINE == "x86_64" else (ON_ARM, [])
    steps = {step for step in first + second if any(word in step.__name__ for word in words)}
    assert steps, f"no step has one of {words} in its name"
    steps.add(packages.the_package_installs)
    if the_tarball_installs_upgrades_and_is_removed in steps:
        steps.add(packages.the_package_purges_with_displays_mounted)
    if steps & set(second):
        steps.add(a_display_that_is_plugged_in_appears_with_no_configuration)
        steps.add(reboot_with_a_reader_blocked)
    return [step for step in (second if REBOOTED.exists() else first) if step in steps]


def main() -> None:
    notify = os.environ.pop("NOTIFY_SOCKET")
    run("modprobe vhci-hcd")
    if REBOOTED.exists():
        plugged.update(A1=SerialDisplay("A1"), B2=SerialDisplay("B2", NEW_ID, "LK162-12"))
        buses.append(I2cBus())
        run("modprobe bochs")
        devices = Path("/sys/bus/usb/devices")
        wait_for("the kernel to see them", lambda: len(list(devices.glob("1-?:1.0"))) == 4)
    # Now udev may start.
    socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM).sendto(b"READY=1", notify)
    run("systemctl is-system-running --wait || :")
    for step in chosen_steps():
        print(f"{time.monotonic():5.0f} s {step.__name__.replace('_', ' ')}")
        step()
    print("All passed")


if __name__ == "__main__":
    try:
        main()
    except (AssertionError, OSError, ValueError, subprocess.SubprocessError):
        traceback.print_exc(file=sys.stdout)
        print({name: display.glass for name, display in plugged.items()})
        print(run(f"{JOURNAL} -n 80"))
        sys.exit(1)
