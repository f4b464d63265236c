import type { StoredColumn } from "../../engine/index";
import { isObject, stringAt, valueAt } from "../../source/json";
import { columnsFrom, type ImportedTable, numberOf } from "./imported";

export function isDbtCatalog(data: unknown): boolean {
  return isObject(valueAt(data, "nodes")) && isObject(valueAt(data, "metadata"));
}

/** The adapters name their statistics differently, and some give them as decimals. */
function statistic(node: unknown, ...ids: string[]): number | undefined {
  const value = ids
    .map((id) => valueAt(node, "stats", id, "value"))
    .find((each) => each !== undefined && each !== null);
  return numberOf(
    typeof value === "number" ? Math.ceil(value) : typeof value === "string" ? value.replace(/\.0*$/, "") : value,
  );
}

function columnsOf(node: unknown): StoredColumn[] | undefined {
  const columns = valueAt(node, "columns");
  const position = (column: unknown): number => numberOf(valueAt(column, "index")) ?? 0;
  const listed = Object.values(isObject(columns) ? columns : {}).sort((a, b) => position(a) - position(b));
  return columnsFrom(listed.map((column) => [stringAt(column, "name"), stringAt(column, "type")]));
}

/** The name in `ref` or `source`, from an id such as `model.shop.orders`, `model.shop.orders.v2` or `source.shop.raw.orders`. */
function nameInCode(id: string): string {
  const [kind, , first = "", ...rest] = id.split(".");
  return kind === "source" ? [first, ...rest].join(".") : [first, ...rest].join("_");
}

/** The `catalog.json` of `dbt docs generate`. A table that the models call by another name is given under both. */
export function readDbtCatalog(catalog: unknown): ImportedTable[] {
  if (stringAt(catalog, "metadata", "dbt_schema_version")?.includes("/manifest/"))
    throw new Error("it is dbt's manifest; the sizes are in catalog.json, which `dbt docs generate` writes");
  const nodes = ["nodes", "sources"]
    .map((key) => valueAt(catalog, key))
    .filter(isObject)
    .flatMap((group) => Object.entries(group));
  const nameOf = (node: unknown, ...keys: string[]): string =>
    keys.flatMap((key) => stringAt(node, "metadata", key) || []).join(".");
  const databases = new Map<string, Set<string>>();
  for (const [, node] of nodes) {
    const name = nameOf(node, "schema", "name");
    databases.set(name, (databases.get(name) ?? new Set<string>()).add(nameOf(node, "database")));
  }
  return nodes.flatMap(([id, node]) => {
    if (/^view$/i.test(nameOf(node, "type"))) return [];
    const [short, inCode] = [nameOf(node, "schema", "name"), nameInCode(id)];
    // Without its catalogue, a name covers code that gives one and code that does not.
    const name = databases.get(short)?.size === 1 ? short : nameOf(node, "database", "schema", "name");
    const facts = {
      bytes: statistic(node, "bytes", "num_bytes"),
      rows: statistic(node, "rows", "row_count", "num_rows"),
      columns: columnsOf(node),
    };
    const hasAlias = inCode !== "" && !`.${short}`.toLowerCase().endsWith(`.${inCode}`.toLowerCase());
    // A `ref` without a version means the latest, which the catalogue does not name unless there is only one.
    const model = id.startsWith("model.") ? id.split(".").slice(0, 3).join(".") : id;
    const isOnlyVersion = model !== id && !nodes.some(([other]) => other !== id && other.startsWith(`${model}.`));
    return [name, ...(hasAlias ? [inCode] : []), ...(isOnlyVersion ? [nameInCode(model)] : [])].map((each) => ({
      name: each,
      ...facts,
    }));
  });
}
