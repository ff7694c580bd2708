"""Home Assistant with MQTT alone: instance.py DIR HOST PORT USER PASSWORD.

It prints `ENTITY STATE` and `ENTITY:ATTRIBUTE VALUE`, and takes lines of `ACTION ENTITY JSON`.
These interfaces are internal, so they hold for the version in requirements.txt alone.
"""
# mypy: disable-error-code="import-not-found"

import asyncio
import json
import logging
import socket
import sys
from pathlib import Path
from typing import Any

from homeassistant import auth, bootstrap, config_entries, core, loader
from homeassistant.helpers import device_registry, entity_registry
from homeassistant.setup import async_setup_component


def show(event: Any) -> None:
    entity, state = event.data["entity_id"], event.data["new_state"]
    for name, value in state.attributes.items() if state else []:
        print(f"{entity}:{name}", value)
    print(entity, state.state if state else "removed", flush=True)


async def main(directory: str, host: str, port: str, user: str, password: str) -> None:
    Path(directory, "configuration.yaml").touch()
    hass = core.HomeAssistant(directory)
    hass.config.skip_pip = True
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    await bootstrap.async_load_base_functionality(hass)
    hass.auth = await auth.auth_manager_from_config(hass, [], [])
    hass.bus.async_listen("state_changed", core.callback(show))
    for domain in ["homeassistant", "http", "mqtt"]:
        assert await async_setup_component(hass, domain, {}), domain
    if not hass.config_entries.async_entries("mqtt"):
        flow = await hass.config_entries.flow.async_init("mqtt", context={"source": "user"})
        broker = {"broker": host, "port": int(port), "username": user, "password": password}
        other = {"set_client_cert": False, "set_ca_cert": "off", "transport": "tcp"}
        answer = broker | {"other_settings": other}
        result = await hass.config_entries.flow.async_configure(flow["flow_id"], answer)
        assert result["type"] == "create_entry", result
    await hass.async_start()
    print("started", flush=True)

    while line := await asyncio.to_thread(sys.stdin.readline):
        action, entity, data = line.split(" ", 2)
        if action == "delete":
            device = entity_registry.async_get(hass).async_get(entity).device_id
            device_registry.async_get(hass).async_remove_device(device)
        else:
            fields = json.loads(data) | {"entity_id": entity}
            await hass.services.async_call(*action.split("."), fields, blocking=True)
    await hass.async_stop()


# Its web server listens on every address.
if [name for _, name in socket.if_nameindex()] != ["lo"]:
    sys.exit("This needs a network namespace of its own. Run: scripts/stress home-assistant")
logging.basicConfig(level=logging.WARNING)
# These speak of the machine and of the broker's restart, and not of the display.
for logger in [
    "aiohttp_fast_zlib",
    "homeassistant.components.network",
    "homeassistant.components.mqtt.client",
]:
    logging.getLogger(logger).setLevel(logging.ERROR)
asyncio.run(main(*sys.argv[1:]))
