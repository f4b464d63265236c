export interface DecodedFile {
  /** Without a byte-order mark. */
  readonly text: string;
  /** It is not UTF-8 and declares nothing else, so its characters outside ASCII may be the wrong ones. */
  readonly guessed: boolean;
  /** The bytes of `text` in the file's own encoding. Throws if that would lose or change a character. */
  encode(text: string): Uint8Array;
}

interface Codec {
  readonly name: string;
  decode(bytes: Uint8Array): string;
  encode(text: string): Uint8Array;
}

const UTF8: Codec = {
  name: "UTF-8",
  decode: (bytes) => new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes),
  encode: (text) => new TextEncoder().encode(text),
};

/** Gives every byte a character of its own, so whatever the real encoding is, the file comes back unchanged. */
const LATIN1 = byTable("Latin-1", (bytes) => {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192)
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + 8192)) as string;
  return text;
});

function utf16(littleEndian: boolean): Codec {
  return {
    name: "UTF-16",
    decode: (bytes) => new TextDecoder(littleEndian ? "utf-16le" : "utf-16be", { ignoreBOM: true }).decode(bytes),
    encode(text) {
      const view = new DataView(new ArrayBuffer(text.length * 2));
      for (let at = 0; at < text.length; at++) view.setUint16(at * 2, text.charCodeAt(at), littleEndian);
      return new Uint8Array(view.buffer);
    },
  };
}

/** JavaScript only decodes legacy encodings, so the encoder is the decoder's table turned around. */
function byTable(name: string, decode: (bytes: Uint8Array) => string): Codec {
  let table: Map<string, number[]> | undefined;
  function invert(): Map<string, number[]> {
    const inverse = new Map<string, number[]>();
    const learn = (...bytes: number[]): boolean => {
      const character = decode(Uint8Array.from(bytes));
      if (character.length !== 1 || character === "\ufffd") return false;
      if (!inverse.has(character)) inverse.set(character, bytes);
      return true;
    };
    const leads = Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => !learn(byte));
    for (const lead of leads) for (let trail = 0x40; trail < 0x100; trail++) learn(lead, trail);
    return inverse;
  }
  return {
    name,
    decode,
    encode(text) {
      const inverse = (table ??= invert());
      return Uint8Array.from(
        Array.from(text).flatMap((character) => {
          const bytes = inverse.get(character);
          if (!bytes) throw new Error(`${name} has no character ${JSON.stringify(character)}`);
          return bytes;
        }),
      );
    },
  };
}

const PYTHON_LABELS: Readonly<Record<string, string>> = { cp932: "shift_jis", cp936: "gbk", cp949: "euc-kr" };

/** Python's `# -*- coding: … -*-`, on the first or second line. */
function declaredCodec(bytes: Uint8Array): Codec | undefined {
  const head = LATIN1.decode(bytes.subarray(0, 400));
  if (!head.includes("coding")) return undefined;
  const declared = /^(?:[^\r\n]*(?:\r\n?|\n))??[ \t]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)/
    .exec(head)?.[1]
    ?.toLowerCase();
  if (declared === undefined || /^(utf|(us-)?ascii)/.test(declared)) return undefined;
  if (/^(latin[-_]?1|iso[-_]?8859[-_]1)$/.test(declared)) return LATIN1;
  try {
    const decoder = new TextDecoder(PYTHON_LABELS[declared] ?? declared.replaceAll("_", "-"));
    return byTable(declared, (part) => decoder.decode(part));
  } catch {
    return undefined;
  }
}

/** Source code is mostly ASCII, so UTF-16 without a mark shows as zeros in every other byte. */
function unmarkedUtf16(bytes: Uint8Array): Codec | undefined {
  const head = bytes.subarray(0, 512);
  const zeros = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  return Math.max(even, odd) > head.length / 4 && Math.min(even, odd) < head.length / 32
    ? utf16(odd > even)
    : undefined;
}

function detect(bytes: Uint8Array): { codec: Codec; markLength: number } {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return { codec: utf16(true), markLength: 2 };
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return { codec: utf16(false), markLength: 2 };
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return { codec: UTF8, markLength: 3 };
  const codec = bytes.subarray(0, 512).includes(0) ? unmarkedUtf16(bytes) : declaredCodec(bytes);
  return { codec: codec ?? UTF8, markLength: 0 };
}

/** Throws for a file that is not text. */
export function decodeFile(bytes: Uint8Array): DecodedFile {
  const detected = detect(bytes);
  const body = bytes.subarray(detected.markLength);
  let codec = detected.codec;
  let text: string;
  try {
    text = codec.decode(body);
  } catch {
    codec = LATIN1;
    text = codec.decode(body);
  }
  if (text.slice(0, 8000).includes("\0")) throw new Error("binary file (or UTF-32, which is not supported)");
  return {
    text,
    guessed: codec !== detected.codec,
    encode(changed) {
      const again = codec.encode(text);
      if (again.length !== body.length || again.some((byte, at) => byte !== body[at])) {
        throw new Error(`it is not valid ${codec.name}, so writing it back would change other characters`);
      }
      const encoded = codec.encode(changed);
      const result = new Uint8Array(detected.markLength + encoded.length);
      result.set(bytes.subarray(0, detected.markLength));
      result.set(encoded, detected.markLength);
      return result;
    },
  };
}
