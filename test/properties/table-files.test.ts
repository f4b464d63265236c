import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parseConfiguration } from "../../server/src/workspace/config/configuration";
import { entryOf } from "../../server/src/workspace/tables/record";
import { importTables } from "../../server/src/workspace/tables/sources";
import { Sandbox } from "../cli/sandbox";
import { mutate, mutations, oneOf, runs } from "./mutations";

const TABLES = join(__dirname, "../workspace/tables");
const FILES = ["clicks", "orders", "visits"].flatMap((table) =>
  readdirSync(join(TABLES, table), { recursive: true })
    .filter((name) => /\.(json|parquet)$/.test(name) && statSync(join(TABLES, table, name)).isFile())
    .map((name) => ({ table, name: join(table, name) })),
);
const ODD_VALUES = [-1, 1.5, 1e30, "", "x", "bucket[]", null, true, [], {}, [{}]];

/** Still JSON, with one value of another type or range. */
function withOddValue(text, place, odd) {
  const values = [...text.matchAll(/(?<=":\s?)(-?\d+|"[^"\\]*"|\[[^[\]{}]*\])/g)];
  const { index, 0: old } = values[place % values.length];
  return text.slice(0, index) + JSON.stringify(odd) + text.slice(index + old.length);
}

test("a damaged Delta, Iceberg or Parquet table gives a valid entry, or is refused with a reason", async () => {
  const box = new Sandbox();
  cpSync(TABLES, box.root, { recursive: true });
  const counts = { read: 0, refused: 0 };
  const damage = fc.tuple(mutations, fc.boolean(), oneOf(ODD_VALUES));
  const property = fc.property(oneOf(FILES), damage, async ({ table, name }, [changes, keepsJson, odd]) => {
    const sound = readFileSync(box.path(name), "latin1");
    const damaged =
      keepsJson && name.endsWith(".json") ? withOddValue(sound, changes[0].at, odd) : changes.reduce(mutate, sound);
    writeFileSync(box.path(name), damaged, "latin1");
    const result = await importTables(box.path(table)).catch((error) => error);
    writeFileSync(box.path(name), sound, "latin1");
    counts[result instanceof Error ? "refused" : "read"]++;
    if (result instanceof Error) expect(result.constructor, result.message).toBe(Error);
    else parseConfiguration("sparkvet.json", JSON.stringify({ tables: { t: entryOf(result.tables[0]) } }));
  });
  await fc.assert(property, runs(400));
  expect(Math.min(counts.read, counts.refused)).toBeGreaterThan(40);
});

test("a Delta sidecar that names itself is read once", async () => {
  const sidecar = '{"sidecar":{"path":"a.json"}}\n';
  const box = new Sandbox({
    "_delta_log/00000000000000000000.checkpoint.a.json": sidecar,
    "_delta_log/_sidecars/a.json": `${sidecar}{"add":{"path":"p","size":7}}\n`,
  });
  expect((await importTables(box.root)).tables).toMatchObject([{ bytes: 7 }]);
});
