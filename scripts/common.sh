# shellcheck shell=bash
# What the scripts share. Sourcing it goes to the top of the checkout.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
PATH=$PATH:~/.cargo/bin:/usr/sbin:/sbin

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

# Runs a command as root, if that can be done: as root, or through sudo.
as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null && { sudo -n true 2>/dev/null || [ -t 0 ]; }; then
        echo "Running: sudo $*" >&2
        sudo "$@"
    else
        return 1
    fi
}

# need COMMAND:PACKAGE... installs Debian's package for each command that is missing.
need() {
    local pair packages=()
    for pair in "$@"; do
        command -v "${pair%%:*}" >/dev/null || packages+=("${pair#*:}")
    done
    [ ${#packages[@]} -gt 0 ] || return 0
    local cure="sudo apt-get install --no-install-recommends ${packages[*]}"
    command -v apt-get >/dev/null || fail "Missing: ${packages[*]}. Install your distribution's packages for them."
    # RUNLEVEL=1 and SYSTEMD_OFFLINE keep the servers among them from being started.
    { as_root apt-get update -qq &&
        as_root env DEBIAN_FRONTEND=noninteractive RUNLEVEL=1 SYSTEMD_OFFLINE=1 \
            apt-get install -y -qq --no-install-recommends "${packages[@]}"; } >&2 ||
        fail "Missing: ${packages[*]}. Run: $cure"
}

# The same for servers, whose units are named as their packages. The tests start their own, and
# Debian would start each at every boot, where it could take a real display's port.
need_servers() {
    local pair new=()
    for pair in "$@"; do
        command -v "${pair%%:*}" >/dev/null || new+=("${pair#*:}")
    done
    need "$@"
    if [ ${#new[@]} -gt 0 ] && command -v systemctl >/dev/null; then
        as_root systemctl --quiet disable "${new[@]}" ||
            echo "They will start at boot until you run: sudo systemctl disable ${new[*]}" >&2
    fi
}

need_rust() {
    local wanted have
    wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    have=$(cargo --version 2>/dev/null | cut -d' ' -f2) || have=0
    [ "$(printf '%s\n' "$wanted" "$have" | sort -V | head -n 1)" = "$wanted" ] ||
        fail "Rust $wanted or later is needed. Install rustup (https://rustup.rs), then run: rustup default stable"
    need cc:build-essential
}

need_fuse() {
    need fusermount3:fuse3
    [ -e /dev/fuse ] || as_root modprobe fuse ||
        fail "There is no /dev/fuse. Run: sudo modprobe fuse (a container needs --device /dev/fuse)"
    [ -w /dev/fuse ] || fail "You may not open /dev/fuse. Run: sudo chmod 666 /dev/fuse"
}

need_venv() {
    python3 -c 'import ensurepip' 2>/dev/null || need python3-venv:python3-venv
    python3 -m venv --clear "$1"
}

# Installs other people's emulators of an SSD1306 and an HD44780, a reader of QR codes, and the list of USB ids.
need_judges() {
    need c++:g++ gpsim:gpsim zbarimg:zbar-tools
    [ -e /usr/include/simavr/parts/ssd1306_virt.h ] || need ssd1306_virt.h:libsimavr-dev
    [ -e /usr/share/misc/usb.ids ] || [ -e /usr/share/hwdata/usb.ids ] || need usb.ids:usb.ids
}

# Installs other drivers for I2C displays: LCDd's, and Python's whenever their list has changed.
need_peers() {
    local target=${CARGO_TARGET_DIR:-target}
    compgen -G '/usr/lib/*/lcdproc/hd44780.so' >/dev/null || need hd44780.so:lcdproc-extra-drivers
    ! cmp -s tests/mount/peers.txt "$target/peers/peers.txt" || return 0
    need python3:python3
    [ -x "$target/python/bin/pip" ] || need_venv "$target/python"
    "$target/python/bin/pip" install --quiet --disable-pip-version-check --no-deps --upgrade \
        --target "$target/peers" -r tests/mount/peers.txt
    cp tests/mount/peers.txt "$target/peers/"
}

# Installs a broker, and the examples' Python libraries: Debian 12's versions, and the newest.
need_for_examples() {
    local target=${CARGO_TARGET_DIR:-target} set
    need_servers mosquitto:mosquitto
    need mosquitto_pub:mosquitto-clients python3:python3
    [ -x "$target/python/bin/pip" ] || need_venv "$target/python"
    for set in 'old paho-mqtt==1.6.1 python-mpd2==3.0.5' 'new paho-mqtt==2.2.0 python-mpd2==3.1.1'; do
        local dir=$target/libraries/${set%% *}
        ! grep -qsxF "$set" "$dir/versions" || continue
        # shellcheck disable=SC2086
        "$target/python/bin/pip" install --quiet --disable-pip-version-check --no-deps --upgrade \
            --target "$dir" ${set#* }
        echo "$set" >"$dir/versions"
    done
}
