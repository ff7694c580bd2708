#!/usr/bin/env python3
"""Makes the display a device in Home Assistant, through MQTT. See docs/home-assistant.md."""

import argparse
import json
import os
import re
import select
import signal
import socket
import sys
import time
import warnings
from contextlib import ExitStack
from pathlib import Path

from paho.mqtt import client as mqtt
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.subscribeoptions import SubscribeOptions

Config = dict[str, object]
DISCOVERY = "homeassistant"
KEYS = ["up", "down", "left", "right", "enter", "escape"]

lcd = Path(os.environ.get("LCDFS_DIR", "/mnt/lcd")).absolute()
screen = lcd / "screens/home-assistant"
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("broker", help="the broker's name or address")
parser.add_argument("--port", type=int, default=1883)
parser.add_argument("--user")
parser.add_argument("--password-file", type=Path)
parser.add_argument("--name", default=f"{socket.gethostname()} {lcd.name}")
parser.add_argument("--keys", action="store_true", help="send the keys that are pressed")
parser.add_argument("--outputs", action="store_true", help="let the broker switch the outputs")
args = parser.parse_args()
if not (args.broker and args.name.strip() and 0 < args.port < 65536):
    parser.error("give a broker, a --name that is not blank, and a --port from 1 to 65535")
slug = "_".join(args.name.lower().split())
slug = re.sub(r"[^a-z0-9_-]", lambda sign: sign[0].encode().hex(), slug)
base = f"lcdfs/{slug}"
device = f"lcdfs_{slug}"
rows: dict[str, str] = {}  # They outlast the mount and the broker.


def files(*patterns: str) -> list[str]:
    return [str(path.relative_to(lcd)) for pattern in patterns for path in lcd.glob(pattern)]


def topics(file: str, kind: str = "") -> Config:
    return {f"{kind}state_topic": f"{base}/{file}", f"{kind}command_topic": f"{base}/{file}/set"}


def describe() -> str:
    entities: dict[str, Config] = {}

    def add(platform: str, name: str, config: Config, wanted: bool = True) -> None:
        key = name.lower().replace(" ", "_")
        entity = config | {"name": name, "unique_id": f"{device}_{key}"}
        # The platform alone removes an entity that an earlier run has made.
        entities[key] = {"platform": platform} | (entity if wanted else {})

    switch: Config = {"payload_on": "1", "payload_off": "0"}
    text: Config = {"retain": True, "value_template": "{{ value }}"}
    for row in files("rows/*"):
        add("text", row.replace("rows/", "Row "), topics(row) | text)
    add("notify", "Alert", {"command_topic": f"{base}/alert/set"})
    dimmer = topics("brightness", "brightness_") if files("brightness") else {}
    add("light", "Backlight", topics("backlight") | switch | dimmer, bool(files("backlight")))
    events: Config = {"state_topic": f"{base}/keys", "event_types": [*KEYS, "other"]}
    add("event", "Key", events, args.keys and bool(files("keys")))
    for output in files("gpo/*"):
        add("switch", output.replace("gpo/", "Output "), topics(output) | switch, args.outputs)
    model = (lcd / "info/model").read_text().strip()
    values = {"payload_available": "1", "payload_not_available": "0"}
    description = {
        "device": {"identifiers": [device], "name": args.name, "model": model},
        "origin": {"name": "lcdfs"},
        "availability": {"topic": f"{base}/info/connected"} | values,
        "components": entities,
    }
    return json.dumps(description)


def connect(stack: ExitStack, password: str | None) -> mqtt.Client:
    # paho 2 warns about the callbacks of paho 1, which are the only ones that both have.
    warnings.filterwarnings("ignore", "Callback API version 1")
    client = mqtt.Client(client_id=device, protocol=mqtt.MQTTv5)
    if args.user:
        client.username_pw_set(args.user, password)
    client.will_set(f"{base}/info/connected", "0", retain=True)
    answers: list[object] = []
    client.on_connect = lambda *event: answers.append(event[3])
    limits = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
    limits.MaximumPacketSize = 65536
    try:
        client.connect(args.broker, args.port, clean_start=True, properties=limits)
    except OSError as error:
        raise OSError(f"{args.broker}, port {args.port}: {error}") from error
    # No goodbye is ever sent, so the broker always publishes the will.
    if link := client.socket():
        stack.callback(link.close)
    while not answers and not client.loop(15):
        pass
    if answers != [0]:
        why = answers[0] if answers else "no answer in MQTT 5"
        raise OSError(f"{args.broker}: {why}; check --port, --user and --password-file")
    return client


def obey(client: mqtt.Client, file: str, text: str, retained: bool) -> None:
    line = re.sub(r"[\r\n]+", " ", text)[:255]  # HA's longest state.
    if file.startswith("rows/"):
        rows[file] = line
        (screen / file).write_text(line + "\n", encoding="utf-8")
        # The newline lets the broker retain a blank row. The template takes it off.
        client.publish(f"{base}/{file}", line + "\n", retain=True)
    elif retained:
        print(f"{file}: ignored a retained message; publish without retain", file=sys.stderr)
    else:
        try:
            (lcd / file).write_text(text if file == "alert" else line, encoding="utf-8")
        except OSError as error:
            print(f"{file}: {error.strerror}; see {lcd}/errors", file=sys.stderr)


def serve(stack: ExitStack, password: str | None) -> None:
    """Runs until the mount or the broker goes, which raises OSError."""

    def opened(path: Path, flags: int = os.O_RDONLY | os.O_NONBLOCK) -> int:
        descriptor = os.open(path, flags)
        stack.callback(os.close, descriptor)
        return descriptor

    def report(descriptor: int) -> None:
        value = os.pread(descriptor, 64, 0).strip()
        client.publish(f"{base}/{watched[descriptor]}", value, retain=True)

    def announce() -> None:
        client.publish(f"{DISCOVERY}/device/{device}/config", describe(), retain=True)
        for row in files("rows/*"):
            obey(client, row, rows.get(row, ""), retained=False)
        for descriptor in watched:
            report(descriptor)

    connected = opened(lcd / "info/connected")  # This fails until the mount is there.
    settings = files("backlight", "brightness") + (files("gpo/*") if args.outputs else [])
    watched = {opened(lcd / file): file for file in settings} | {connected: "info/connected"}
    commands = {f"{base}/{file}/set": file for file in [*files("rows/*"), "alert", *settings]}
    client = connect(stack, password)
    screen.mkdir(exist_ok=True)
    opened(screen / "hold", os.O_WRONLY)
    inbox: list[mqtt.MQTTMessage] = []
    client.on_message = lambda _client, _data, message: inbox.append(message)
    # Without this option, a retained message that comes live would have lost its flag.
    options = SubscribeOptions(retainAsPublished=True)
    client.subscribe([(topic, options) for topic in [*commands, f"{DISCOVERY}/status"]])
    poll = select.poll()
    for descriptor in watched:
        poll.register(descriptor, select.POLLPRI)
    # What is typed into a question or a menu never comes through this file.
    keys = opened(lcd / "keys") if args.keys and files("keys") else None
    if keys is not None:
        poll.register(keys, select.POLLIN)
    announce()

    while link := client.socket():
        poll.register(link, select.POLLIN | (select.POLLOUT if client.want_write() else 0))
        for descriptor, _ in poll.poll(15_000):  # In time for the keep-alive.
            if descriptor in watched:
                report(descriptor)
            elif descriptor == keys:
                key = os.read(descriptor, 4096).decode(errors="replace").strip()
                if not key:
                    raise OSError(f"{lcd}: the mount has gone")
                event = {"event_type": key if key in KEYS else "other", "key": key}
                client.publish(f"{base}/keys", json.dumps(event))
        if client.loop(0):
            break
        while inbox:
            message = inbox.pop(0)
            text = message.payload.decode(errors="replace")
            if message.topic in commands:
                obey(client, commands[message.topic], text, message.retain)
            elif text == "online":
                announce()
    raise OSError(f"{args.broker}: the connection is lost")


try:
    secret = args.password_file and args.password_file.read_text("utf-8-sig").strip("\r\n")
except (OSError, UnicodeError) as error:
    parser.error(f"--password-file: {error}")
if secret and not args.user:
    parser.error("--password-file needs --user")
signal.signal(signal.SIGINT, signal.SIG_DFL)
pause = 0.1
complaint = ""
while True:
    start = time.monotonic()
    try:
        with ExitStack() as resources:
            serve(resources, secret)
    except OSError as error:
        if time.monotonic() - start > 60:
            pause = 0.1
            complaint = ""
        if str(error) != complaint:
            complaint = str(error)
            print(complaint, file=sys.stderr)
    time.sleep(pause)
    pause = min(2 * pause, 15)
