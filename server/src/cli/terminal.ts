import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import { codeOf, InputError, reasonOf } from "../workspace/errors";

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, cyan: 36 } as const;

export type Paint = (style: keyof typeof CODES, text: string) => string;

/** Colours only for a terminal, unless `NO_COLOR` or `FORCE_COLOR` says otherwise. */
export function painter(): Paint {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const coloured = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : isatty(1) && TERM !== "dumb");
  return coloured ? (style, text) => `\x1b[${CODES[style]}m${text}\x1b[0m` : (_style, text) => text;
}

/**
 * The user's text on one line, without characters that a terminal would obey or that reorder text, and without the
 * `##[` that a CI runner obeys anywhere in a line. Keeps its length.
 */
export function printable(text: string): string {
  return text.replace(/[^\t -~\xa0-\uffff]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]|(?<=##)\[/g, "\ufffd");
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Blocks until all is written, so that nothing is lost at exit. */
function writeAll(descriptor: number, text: string | Uint8Array): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

/** Results. A reader that has gone away, as `head` does, is no error. */
export function print(text: string | Uint8Array): void {
  try {
    if (isatty(1)) process.stdout.write(text);
    else writeAll(1, text);
  } catch (error) {
    if (!/^(EPIPE|EOF|ECONNRESET)$/.test(codeOf(error) ?? ""))
      throw new InputError(`cannot write the results: ${reasonOf(error)}`);
  }
}

/** Everything that is not a result. */
export function tell(line: string): void {
  try {
    if (isatty(2)) process.stderr.write(`${printable(line)}\n`);
    else writeAll(2, `${printable(line)}\n`);
  } catch {
    // There is nowhere left to say so.
  }
}
