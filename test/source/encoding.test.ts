import * as fc from "fast-check";
import { expect, it } from "vitest";
import { decodeFile } from "../../server/src/source/encoding";

const TEXT = 'name = "café"\r\n';
const bytes = (...parts: (Uint8Array | number[])[]): Buffer => Buffer.concat(parts.map((part) => Buffer.from(part)));
const coded = (coding: string, ...encoded: number[]): Buffer => bytes(Buffer.from(`# coding: ${coding}\n`), encoded);

it.each([
  ["UTF-8", Buffer.from(TEXT), TEXT],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`), TEXT],
  ["UTF-16 LE", Buffer.from(`\ufeff${TEXT}`, "utf16le"), TEXT],
  ["UTF-16 BE", Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16(), TEXT],
  ["UTF-16 without a mark", Buffer.from(TEXT, "utf16le"), TEXT],
  ["Latin-1", Buffer.from(TEXT, "latin1"), TEXT],
  ["a coding line", coded("cp1251", 0xc4, 0xe0), "# coding: cp1251\nДа"],
  ["a two-byte coding", coded("shift_jis", 0x95, 0x5c), "# coding: shift_jis\n表"],
])("reads and writes %s", (_name, original, text) => {
  const file = decodeFile(original);
  expect(file.text).toBe(text);
  expect(bytes(file.encode(text))).toEqual(original);
  expect(decodeFile(file.encode(`${text}x`)).text).toBe(`${text}x`);
});

it("refuses binary files, and characters that the encoding lacks", () => {
  expect(() => decodeFile(bytes([0x7f, 0x45, 0, 0, 0, 0, 1, 2]))).toThrow("binary");
  expect(() => decodeFile(Buffer.from(TEXT, "latin1")).encode("→")).toThrow("Latin-1 has no character");
});

it("gives back any bytes unchanged, or refuses to write", async () => {
  const marks = fc.constantFrom<number[]>([], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [...coded("gbk")]);
  await fc.assert(
    fc.property(marks, fc.uint8Array({ min: 1 }), (mark, body) => {
      const original = bytes(mark, body);
      const file = decodeFile(original);
      try {
        return original.equals(file.encode(file.text));
      } catch (error) {
        return mark.length !== 0 && /not valid|has no character/.test(String(error));
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});
