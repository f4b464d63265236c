/** Unpacks the codecs that Spark writes logs in. A codec is told by its first bytes, and never by a name. */
import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { decompressBlock } from "lz4js";
import { uncompress } from "snappyjs";
import { Unreadable, zstdDecoder } from "./zstd";

/** Stands where bytes are lost. */
export const DAMAGE = Symbol("damage");
export type Chunks = AsyncIterable<Buffer | typeof DAMAGE>;

/** Far above what Spark writes, and low enough that a damaged length cannot take all memory. */
const LARGEST_BLOCK = 32 * 1024 * 1024;
const ZSTD = Buffer.from("28b52ffd", "hex");
const LZ4 = Buffer.from("LZ4Block");
const SNAPPY = Buffer.from("\x82SNAPPY\0", "latin1");
const LZF = Buffer.from("ZV");

class Damaged extends Error {}

class Input {
  private held: Buffer = Buffer.alloc(0);
  private readonly source: AsyncIterator<Buffer | typeof DAMAGE>;
  /** The source itself lost bytes. */
  damaged = false;

  constructor(chunks: Chunks) {
    this.source = chunks[Symbol.asyncIterator]();
  }

  /** Gives fewer bytes only at the end. */
  async peek(length: number): Promise<Buffer> {
    while (this.held.length < length) {
      const next = await this.source.next();
      if (next.done) break;
      if (next.value === DAMAGE) this.damaged = true;
      else this.held = this.held.length > 0 ? Buffer.concat([this.held, next.value]) : next.value;
    }
    return this.held.subarray(0, length);
  }

  async take(length: number): Promise<Buffer> {
    const bytes = length <= LARGEST_BLOCK ? await this.peek(length) : undefined;
    if (bytes?.length !== length) throw new Damaged();
    this.held = this.held.subarray(length);
    return bytes;
  }

  async startsWith(magic: Buffer): Promise<boolean> {
    return (await this.peek(magic.length)).equals(magic);
  }

  async skipTo(magic: Buffer): Promise<void> {
    while ((await this.peek(magic.length)).length === magic.length) {
      const at = this.held.indexOf(magic);
      this.held = this.held.subarray(at >= 0 ? at : 1 - magic.length);
      if (at >= 0) return;
    }
    this.held = Buffer.alloc(0);
  }

  async *rest(): Chunks {
    yield this.held;
    for (let next = await this.source.next(); !next.done; next = await this.source.next()) yield next.value;
  }
}

function decoded<Result>(decode: () => Result): Result {
  try {
    return decode();
  } catch {
    throw new Damaged();
  }
}

/** Reads one frame after another. After a damaged one it goes on at the next `magic`. */
async function* frames(input: Input, magic: Buffer, frame: (input: Input) => AsyncIterable<Buffer>): Chunks {
  while ((await input.peek(1)).length > 0) {
    try {
      yield* frame(input);
    } catch (error) {
      if (!(error instanceof Damaged)) throw error;
      yield DAMAGE;
      await input.take(1).catch(() => undefined);
      await input.skipTo(magic);
    }
  }
  if (input.damaged) yield DAMAGE;
}

/** The decoder gets one block at a time, so that a few bytes never unpack into more than memory holds. */
async function* zstdFrame(input: Input): AsyncGenerator<Buffer, void, void> {
  const start = await input.peek(8);
  if (start.length === 8 && start.readUInt32LE() >>> 4 === 0x184d2a5)
    return void (await input.take(8 + start.readUInt32LE(4)));
  if (!(await input.startsWith(ZSTD))) throw new Damaged();
  const flags = start[4] ?? 0;
  const single = (flags >> 5) & 1;
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : single;
  const header = await input.take(6 - single + ([0, 1, 2, 4][flags & 3] ?? 0) + sizeBytes);
  const size = header.subarray(header.length - sizeBytes).reduceRight((total, byte) => total * 256 + byte, 0);
  const window = single ? size : 2 ** (10 + ((start[5] ?? 0) >> 3));
  const decoder = zstdDecoder(window);
  const decode = (bytes: Buffer): Promise<Buffer[]> =>
    decoder.push(bytes).catch((error: unknown) => Promise.reject(error instanceof Unreadable ? error : new Damaged()));
  try {
    await decode(header);
    for (let last = false; !last;) {
      const head = await input.take(3);
      const bits = head.readUIntLE(0, 3);
      last = (bits & 1) === 1;
      if (bits >> 3 > 128 * 1024) throw new Damaged();
      const body = await input.take((((bits >> 1) & 3) === 1 ? 1 : bits >> 3) + (last ? flags & 4 : 0));
      yield* await decode(Buffer.concat([head, body]));
    }
  } finally {
    decoder.close();
  }
}

/** A block of lz4-java, which is not the LZ4 frame format. */
async function* lz4Block(input: Input): AsyncGenerator<Buffer, void, void> {
  if (!(await input.startsWith(LZ4))) throw new Damaged();
  const header = await input.take(21);
  const length = header.readUInt32LE(13);
  if (length > LARGEST_BLOCK) throw new Damaged();
  const packed = await input.take(header.readUInt32LE(9));
  if (header.readUInt8(8) >> 4 === 1) return yield packed;
  const plain = Buffer.alloc(length);
  if (decompressBlock(packed, plain, 0, packed.length, 0) !== length) throw new Damaged();
  yield plain;
}

async function* snappyChunk(input: Input): AsyncGenerator<Buffer, void, void> {
  if (await input.startsWith(SNAPPY)) return void (await input.take(16));
  const packed = await input.take((await input.take(4)).readUInt32BE());
  yield decoded(() => uncompress(packed, LARGEST_BLOCK));
}

async function* lzfChunk(input: Input): AsyncGenerator<Buffer, void, void> {
  if (!(await input.startsWith(LZF))) throw new Damaged();
  const header = await input.take(5);
  if (header[2] === 0) return yield await input.take(header.readUInt16BE(3));
  const plain = Buffer.alloc((await input.take(2)).readUInt16BE());
  const packed = await input.take(header.readUInt16BE(3));
  let [from, to] = [0, 0];
  const next = (): number => packed[from++] ?? 0;
  while (from < packed.length) {
    const control = next();
    if (control < 32) for (let count = 0; count <= control; count++) plain[to++] = next();
    else {
      const end = to + (control >> 5) + (control >> 5 === 7 ? next() : 0) + 2;
      for (const back = ((control & 31) << 8) + next() + 1; to < end; to++) plain[to] = plain[to - back] ?? 0;
    }
  }
  if (to !== plain.length) throw new Damaged();
  yield plain;
}

async function* gunzip(input: Input): Chunks {
  let damaged = false;
  const source = Readable.from(input.rest(), { highWaterMark: 1 }).filter((chunk) => !(damaged ||= chunk === DAMAGE));
  const plain = source.on("error", (error) => plain.destroy(error)).pipe(createGunzip({ chunkSize: 256 * 1024 }));
  let failure: NodeJS.ErrnoException | undefined;
  try {
    for await (const chunk of plain) yield chunk as Buffer;
  } catch (error) {
    failure = error as NodeJS.ErrnoException;
  } finally {
    source.destroy();
  }
  if (failure && !failure.code?.startsWith("Z_")) throw failure;
  if (failure || damaged) yield DAMAGE;
}

/** As PowerShell saves what a command prints. */
async function* utf16(input: Input, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of input.rest())
    yield chunk === DAMAGE ? chunk : Buffer.from(decoder.decode(chunk, { stream: true }));
}

const CODECS: readonly (readonly [Buffer, (input: Input) => Chunks])[] = [
  [Buffer.from("1f8b", "hex"), gunzip],
  [ZSTD, (input) => frames(input, ZSTD, zstdFrame)],
  [LZ4, (input) => frames(input, LZ4, lz4Block)],
  [SNAPPY, (input) => frames(input, SNAPPY, snappyChunk)],
  [LZF, (input) => frames(input, LZF, lzfChunk)],
  [Buffer.from("fffe", "hex"), (input) => utf16(input, "utf-16le")],
  [Buffer.from("feff", "hex"), (input) => utf16(input, "utf-16be")],
];

/** Packings that are named, and not read. */
const OTHER_PACKINGS = {
  bzip2: "425a68",
  xz: "fd377a585a00",
  "7-Zip": "377abcaf271c",
  RAR: "526172211a07",
  "the `lz4` command": "04224d18",
  "snappy's framing format": "ff060000734e6150",
  lzop: "894c5a4f",
  "`compress`": "1f9d",
};

export class OtherPacking extends Error {}

/** People pack logs that Spark has packed already, so there can be two `layers`. */
export async function unpacked(chunks: Chunks, layers = 2): Promise<Chunks> {
  const input = new Input(chunks);
  for (const [magic, decode] of layers > 0 ? CODECS : [])
    if (await input.startsWith(magic)) return unpacked(decode(input), layers - 1);
  for (const [name, magic] of Object.entries(OTHER_PACKINGS))
    if (await input.startsWith(Buffer.from(magic, "hex")))
      throw new OtherPacking(`it is packed with ${name}, which sparkvet does not read. Unpack it first`);
  return (async function* () {
    yield* input.rest();
    if (input.damaged) yield DAMAGE;
  })();
}
