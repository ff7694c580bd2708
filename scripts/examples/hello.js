#!/usr/bin/env node
// Says hello, and shows each key.
const { readFile, writeFile } = require("node:fs/promises");

const lcd = process.env.LCDFS_DIR ?? "/mnt/lcd";

async function main() {
  await writeFile(`${lcd}/text`, "Hello from Node\n");
  for (;;) {
    // next_key ends within a second, so it never holds up Node's exit as `keys` would.
    const key = await readFile(`${lcd}/next_key`, "utf8");
    if (key) await writeFile(`${lcd}/rows/2`, `Key: ${key}`);
  }
}

main();
