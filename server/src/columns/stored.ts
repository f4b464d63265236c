import { arrayOf, type DataType, eitherType, mapOf, ofKind, structOf } from "./types";

/** The columns of a stored table, from all that is done to it. All of this is plain data, since it crosses files. */

export interface StoredColumn {
  readonly name: string;
  readonly type: DataType;
}

/** A `path` of several names is a field of a struct. */
export type ColumnChange =
  | { readonly kind: "add" | "retype"; readonly path: readonly string[]; readonly type: DataType }
  | { readonly kind: "rename"; readonly path: readonly string[]; readonly to: string }
  | { readonly kind: "drop"; readonly path: readonly string[] }
  | { readonly kind: "clear" };

/**
 * DDL can `declare` or `alter` a table, and a write can `replace` it. An `append` must fit the table and a `merge` adds
 * its own columns, but both make a table that is not there. To `evolve` one, it must be there.
 */
export type Effect = "declare" | "alter" | "replace" | "append" | "merge" | "evolve";

export interface TableChange {
  readonly effect: Effect;
  readonly columns: readonly StoredColumn[];
  /** It may give more columns than these. */
  readonly open: boolean;
  /** The key of the folder that holds the table. What is written there is written to the table. */
  readonly location?: string;
  readonly alterations?: readonly ColumnChange[];
}

export const UNSEEN_CHANGE: TableChange = { effect: "merge", columns: [], open: true };

export interface StoredTable {
  readonly columns: readonly StoredColumn[];
  readonly open: boolean;
  /** Something sets its columns, so what is added to it has to fit them. */
  readonly fixed: boolean;
}

function setsColumns({ effect }: Pick<TableChange, "effect">): boolean {
  return effect === "declare" || effect === "replace";
}

/** Whether a change has a say in the columns of a table to which `all` are made. */
export function shapes({ effect }: Pick<TableChange, "effect">, all: readonly Pick<TableChange, "effect">[]): boolean {
  return effect !== "append" || !all.some(setsColumns);
}

/** Without the places where its fields are named. */
export function plainType(type: DataType): DataType {
  if (type.kind === "array") return arrayOf(plainType(type.element));
  if (type.kind === "map") return mapOf(plainType(type.key), plainType(type.value));
  if (type.kind !== "struct") return type;
  return structOf(
    type.fields.map(({ name, type }) => ({ name, type: plainType(type) })),
    type.open,
  );
}

function altered(columns: readonly StoredColumn[], change: ColumnChange): StoredColumn[] {
  if (change.kind === "clear") return [];
  const [name = "", ...path] = change.path;
  if (change.kind === "add" && path.length === 0) return united(columns, [{ name, type: change.type }]);
  return columns.flatMap((column) => {
    const { type } = column;
    if (column.name.toLowerCase() !== name.toLowerCase()) return column;
    if (path.length > 0)
      return {
        ...column,
        type:
          type.kind === "struct" ? structOf(altered(type.fields, { ...change, path }), type.open) : ofKind(type.kind),
      };
    return change.kind === "drop"
      ? []
      : change.kind === "rename"
        ? { name: change.to, type }
        : { ...column, type: change.type };
  });
}

function united(first: readonly StoredColumn[], second: readonly StoredColumn[]): StoredColumn[] {
  const all = new Map<string, StoredColumn>();
  for (const column of [...first, ...second]) {
    const known = all.get(column.name.toLowerCase());
    all.set(column.name.toLowerCase(), known ? { ...known, type: eitherType(known.type, column.type) } : column);
  }
  return [...all.values()];
}

/** DDL counts in its order. Which of several writers comes first is not known, so the table has the columns of all. */
export function tableAfter(changes: readonly TableChange[]): StoredTable {
  const shaping = changes.filter((change) => shapes(change, changes));
  const of = (...effects: Effect[]): TableChange[] => shaping.filter(({ effect }) => effects.includes(effect));
  const add = (columns: readonly StoredColumn[], change: TableChange): StoredColumn[] =>
    united(columns, change.columns);
  const declared = of("alter")
    .flatMap(({ alterations = [] }) => alterations)
    .reduce(altered, of("declare").reduce(add, []));
  return {
    columns: of("replace", "append", "merge", "evolve").reduce(add, declared),
    open: shaping.some(({ open }) => open) || of("declare", "replace", "append", "merge").length === 0,
    fixed: shaping.some(setsColumns),
  };
}
