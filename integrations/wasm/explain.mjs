// node explain.mjs simval_wasm.wasm < records.jsonl
//
// Judges and explains each record on standard input, and prints a line of JSON for it.
import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createInterface } from "node:readline";

const { instance } = await WebAssembly.instantiate(await readFile(process.argv[2]));
const simval = instance.exports;

// The memory may move with any call, so a view of it is good only until the next.
function buffer(length) {
  const start = simval.buffer(length) >>> 0;
  return new Uint8Array(simval.memory.buffer, start, length);
}

// WebAssembly has no randomness of its own.
buffer(32).set(randomBytes(32));
if (!simval.seed()) throw new Error("the salts were used before they were seeded");

for await (const line of createInterface({ input: process.stdin })) {
  if (line.trim() === "") continue;
  const record = new TextEncoder().encode(line);
  buffer(record.length).set(record);
  console.log(new TextDecoder().decode(buffer(simval.explain())));
}
