"""Runs on the host: answers each line from the guest with QEMU's dump of the screen that it names."""

import json
import socket
import sys
import zlib
from pathlib import Path


def main() -> None:
    directory = Path(sys.argv[1]).resolve()
    servers = [socket.socket(socket.AF_UNIX) for _ in range(2)]
    for server, name in zip(servers, ["monitor", "guest"], strict=True):
        server.bind(str(directory / f"{name}.new"))
        server.listen()
        (directory / f"{name}.new").rename(directory / name)
    monitor, guest = (server.accept()[0].makefile("rw") for server in servers)

    def execute(command: str, **arguments: str) -> None:
        print(json.dumps({"execute": command, "arguments": arguments}), file=monitor, flush=True)
        while "return" not in (answer := json.loads(monitor.readline())):
            assert "error" not in answer, answer

    execute("qmp_capabilities")
    dump = directory / "dump.ppm"
    for line in guest:
        execute("screendump", filename=str(dump), device=line.strip())
        print(zlib.compress(dump.read_bytes()).hex(), file=guest, flush=True)


if __name__ == "__main__":
    main()
