/** Decodes one zstd frame, piece by piece. */
import zlib from "node:zlib";
import { Decompress } from "fzstd";

export interface ZstdDecoder {
  /** Gives what these bytes complete. Fails if they are damaged, or with `Unreadable`. */
  push(bytes: Buffer): Promise<Buffer[]>;
  close(): void;
}

/** The frame is sound, and beyond this decoder. */
export class Unreadable extends Error {}

/** The largest that the format's own library takes. Memory is used only as far as the window fills. */
const LARGEST_WINDOW_LOG = 31;
/** How far back fzstd can copy from. Beyond it, it gives wrong bytes and no error. */
const PORTABLE_REACH = 2 ** 25;

/* eslint-disable n/no-unsupported-features/node-builtins -- `zstdDecoder` asks first whether this Node has them. */
function nativeDecoder(): ZstdDecoder {
  const params = { [zlib.constants.ZSTD_d_windowLogMax]: LARGEST_WINDOW_LOG };
  const blocks: Buffer[] = [];
  let fail: (error: Error) => void;
  const stream = zlib
    .createZstdDecompress({ params, chunkSize: 256 * 1024 })
    .on("data", (block: Buffer) => blocks.push(block))
    .on("error", (error) => fail(error));
  return {
    push: (bytes) =>
      new Promise((resolve, reject) => {
        fail = reject;
        stream.write(bytes, (error) => (error ? reject(error) : resolve(blocks.splice(0))));
      }),
    close: () => stream.close(),
  };
}

/* eslint-enable n/no-unsupported-features/node-builtins */

/** For the Node 20 of a VS Code before 1.101, whose zlib has no zstd. */
export function portableDecoder(window: number): ZstdDecoder {
  const blocks: Buffer[] = [];
  let length = 0;
  const decoder = new Decompress((block) => {
    length += block.length;
    blocks.push(Buffer.from(block.buffer, block.byteOffset, block.length));
  });
  const decode = (bytes: Buffer): Buffer[] => {
    // fzstd takes its whole window at once.
    const isHuge = window > 4 * PORTABLE_REACH;
    if (!isHuge) decoder.push(bytes);
    if (isHuge || Math.min(window, length) > PORTABLE_REACH)
      throw new Unreadable("its zstd window is too large for this VS Code. Update VS Code, or unpack the log first");
    return blocks.splice(0);
  };
  return { push: (bytes) => Promise.resolve(bytes).then(decode), close: () => undefined };
}

export function zstdDecoder(window: number): ZstdDecoder {
  return "createZstdDecompress" in zlib ? nativeDecoder() : portableDecoder(window);
}
