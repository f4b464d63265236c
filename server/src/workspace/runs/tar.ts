/** The files in a tar archive, which may be packed with any codec of a log. */
import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { extract, type Extract } from "tar-stream";
import { child } from "../paths";
import { DAMAGE, unpacked } from "./codecs";
import type { LogPart } from "./log-part";

/** A tar has no index, so each of its files is found by reading it from the start. */
const MOST_FILES = 200;
const MAGIC = { offset: 257, text: "ustar" };
const DAMAGED = "the archive is damaged or cut off; download it again";

async function* plainBytes(path: string): AsyncGenerator<Buffer> {
  const stored = createReadStream(path);
  try {
    for await (const chunk of await unpacked(stored)) {
      if (chunk === DAMAGE) return;
      yield chunk;
    }
  } finally {
    stored.destroy();
  }
}

async function isTar(path: string): Promise<boolean> {
  const end = MAGIC.offset + MAGIC.text.length;
  let head = Buffer.alloc(0);
  for await (const chunk of plainBytes(path)) if ((head = Buffer.concat([head, chunk])).length >= end) break;
  return head.toString("latin1", MAGIC.offset, end) === MAGIC.text;
}

/** Whoever takes an entry must read or resume it. */
function entriesOf(path: string): Extract {
  const entries = extract();
  // A failure reaches the reader of the entries.
  pipeline(Readable.from(plainBytes(path)), entries, () => undefined);
  return entries;
}

async function* bytesOf(path: string, position: number): AsyncGenerator<Buffer, void> {
  let index = 0;
  for await (const entry of entriesOf(path)) {
    if (index++ === position) {
      yield* entry as AsyncIterable<Buffer>;
      return;
    }
    entry.resume();
  }
}

/** Undefined for a file that is no tar. */
export async function partsInTar(path: string): Promise<LogPart[] | undefined> {
  if (!(await isTar(path))) return undefined;
  const parts: LogPart[] = [];
  let index = 0;
  try {
    for await (const entry of entriesOf(path)) {
      const [position, { name, size = 0, type }] = [index++, entry.header];
      const open = (): Promise<Readable> => Promise.resolve(Readable.from(bytesOf(path, position)));
      if (type === "file") parts.push({ path: child(path, name), size, named: false, open });
      entry.resume();
    }
  } catch {
    throw new Error(DAMAGED);
  }
  if (parts.length > MOST_FILES) throw new Error(`the archive holds over ${MOST_FILES} files; unpack it first`);
  return parts;
}
