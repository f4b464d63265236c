import * as fc from "fast-check";

/** `FUZZ_SCALE=100 FUZZ_SEED=2 npx vitest run test/properties` fuzzes at length. */
export const SCALE = Number(process.env.FUZZ_SCALE ?? 1);

export function runs(count) {
  return { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Math.ceil(count * SCALE) };
}

const SNIPPETS = [
  ..."()[]{}<>'\"`\\#%$!.,:;=*-/@_ \t\n\r\0",
  ...['"""', "/*", "*/", "--", "${", "=>", "\r\n", "\n    ", "\\\n", "😀", "\ud83d", "é", "\u2028", "\ufeff"],
  ...["0", "-1", "1e999", "null", "None", "__proto__", "constructor", "toString", "spark", "lambda ", "def ", " if "],
  ...[" AS ", "SELECT ", " JOIN ", " OVER ", ".collect()", ".cache()", "# COMMAND ----------\n", "%sql ", "# %%\n"],
];

const place = fc.noBias(fc.nat(1_000_000));

export const mutation = fc.record({
  kind: fc.constantFrom("insert", "delete", "copy", "dropWord", "swapWord", "setWord", "dropLine", "copyLine"),
  at: place,
  from: place,
  length: fc.integer({ min: 1, max: 24 }),
  snippet: fc.noBias(fc.constantFrom(...SNIPPETS)),
});

export const mutations = fc.array(mutation, { minLength: 1, maxLength: 4 });

/** Changes to whole words and lines often leave valid code, and so reach further than the parser. */
export function mutate(text, { kind, at, from, length, snippet }) {
  const splice = (start, count, inserted) => text.slice(0, start) + inserted + text.slice(start + count);
  const [start, source] = [at % (text.length + 1), from % (text.length + 1)];
  if (kind === "insert") return splice(start, 0, snippet);
  if (kind === "delete") return splice(start, length, "");
  if (kind === "copy") return splice(start, 0, text.slice(source, source + length));
  const parts = [...text.matchAll(kind.endsWith("Line") ? /.*\n/g : /"[^"\n]*"|\w+/g)];
  if (parts.length === 0) return snippet;
  const [target, other] = [parts[at % parts.length], parts[from % parts.length][0]];
  if (kind === "copyLine") return splice(target.index, 0, other);
  return splice(target.index, target[0].length, kind === "swapWord" ? other : kind === "setWord" ? snippet : "");
}

export function oneOf(items) {
  return fc.noBias(fc.constantFrom(...items));
}

export function mutated(fixtures) {
  return fc
    .tuple(oneOf(fixtures), mutations)
    .map(([fixture, changes]) => ({ ...fixture, text: changes.reduce(mutate, fixture.text) }));
}
