import { random } from "./generate";

export const SCHEMA =
  "id int, s string, t string, n int, m int, x double, flag boolean, d date, xs array<int>, words array<string>";

type Pools = Record<"text" | "whole" | "fraction" | "flag" | "date" | "ints" | "words", readonly unknown[]>;

/** Values on which an unsafe rewrite must agree too: none of the differences in its title can show. */
const ORDINARY: Pools = {
  text: ["a", "b.c", "Hello World", " padded ", "12-ab", "42", "a.b.c", "abc"],
  whole: [1, 2, 3, -7, 10, -13, 25, 64],
  fraction: [0.5, 1.5, 2.5, -2.5, -0.75, 12.25, 3],
  flag: [true, false],
  date: ["2024-02-29", "1999-12-31", "2023-01-01", "2021-07-05"],
  ints: [[1, 2, 3], [5], [-4, 2, 2, 9], [8, 3]],
  words: [["a"], ["b.c", "a", "Zed"], ["x y", "42"]],
};

/** Values on which Python, Scala and Spark are known to part ways. */
const AWKWARD: Pools = {
  text: [
    ...ORDINARY.text,
    null,
    null,
    "",
    " ",
    "\t a\n",
    "\u00a0a\u001f",
    "a\r",
    "abc\n",
    "straße",
    "ΟΔΟΣ",
    "İi",
    "😀a.😀",
    "٣٤-",
    "]-a",
    "$1\\",
    "..",
    "\u0000",
  ],
  whole: [...ORDINARY.whole, null, null, 0, -1, 2147483647, -2147483648],
  fraction: [...ORDINARY.fraction, null, 0, 0.1, 2.675, 1e308, -1e-320, "NaN", "Infinity", "-Infinity"],
  flag: [true, false, null],
  date: [...ORDINARY.date, null, "1900-03-01", "9999-12-31"],
  ints: [...ORDINARY.ints, null, [], [null, 0, 2], [2147483647, -2147483648]],
  words: [...ORDINARY.words, null, [], ["", null, "a"], ["😀", "ß"]],
};

/** One JSON object a line. Each value of a pool occurs, given enough rows. */
export function rowsOf(kind: "ordinary" | "awkward", seed: number): string {
  const pools = kind === "ordinary" ? ORDINARY : AWKWARD;
  const { pick } = random(seed);
  const rows = Array.from({ length: kind === "ordinary" ? 40 : 150 }, (_, id) => {
    const each = (pool: readonly unknown[]) => (id < pool.length ? pool[id] : pick(pool));
    const { text, whole, fraction, flag, date, ints, words } = pools;
    return {
      id,
      s: each(text),
      t: pick(text),
      n: each(whole),
      m: pick(whole),
      x: each(fraction),
      flag: each(flag),
      d: each(date),
      xs: each(ints),
      words: each(words),
    };
  });
  return rows.map((row) => JSON.stringify(row)).join("\n");
}
