import { type IndexedTable, simpleString } from "../../engine";

/** A table whose columns a change has changed. */
export interface ChangedTable {
  readonly name: string;
  readonly added: readonly string[];
  readonly removed: readonly string[];
  readonly retyped: readonly string[];
  readonly readers: IndexedTable["readers"];
}

/** A table of which some columns are not known may have any other, so nothing is added to it or removed from it for sure. */
function difference(before: IndexedTable, now: IndexedTable): ChangedTable {
  const typesOf = ({ columns }: IndexedTable): Map<string, string | undefined> =>
    new Map(columns.map(({ name, type }) => [name.toLowerCase(), simpleString(type)]));
  const [old, current] = [typesOf(before), typesOf(now)];
  const namesIn = ({ columns }: IndexedTable, test: (key: string) => boolean): string[] =>
    columns.flatMap(({ name }) => (test(name.toLowerCase()) ? name : []));
  return {
    name: now.name,
    added: namesIn(now, (key) => !before.open && !old.has(key)),
    removed: namesIn(before, (key) => !now.open && !current.has(key)),
    retyped: namesIn(
      now,
      (key) => ![undefined, current.get(key)].includes(old.get(key)) && current.get(key) !== undefined,
    ),
    readers: now.readers,
  };
}

/** Of the tables that are written both before and now. Their roots must be those of the work tree. */
export function changedTables(before: readonly IndexedTable[], now: readonly IndexedTable[]): ChangedTable[] {
  const idOf = ({ root, key }: IndexedTable): string => `${root}\n${key}`;
  const earlier = new Map(before.map((table) => [idOf(table), table]));
  return now
    .flatMap((table) => {
      const old = earlier.get(idOf(table));
      return old ? difference(old, table) : [];
    })
    .filter(({ added, removed, retyped }) => added.length + removed.length + retyped.length > 0)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}
