/** What a node of a physical plan does. Names in here can be literals in disguise, so they are matched and never kept. */
import { stringAt } from "../../source/json";

export type OperatorKind =
  "read" | "cache" | "join" | "aggregate" | "window" | "sort" | "repartition" | "limit" | "udf" | "map" | "write";

/** The columns that something is keyed on, in lower case. It is `open` if there are others that have no name. */
export interface Keys {
  readonly names: readonly string[];
  readonly open: boolean;
}

export interface Operator {
  readonly kind: OperatorKind;
  readonly keys?: Keys;
  /** The aggregate functions, or the UDF. */
  readonly functions?: readonly string[];
  /** Delta Lake reads its `table log`, and keeps a copy of a `merge source`. */
  readonly source?: "range" | "memory" | "jdbc" | "storage" | "table log" | "merge source";
  readonly table?: string;
  readonly path?: string;
  readonly joinType?: string;
  /** For a write, where the log tells. */
  readonly merges?: boolean;
  /** It is in a subquery, which Spark may have added by itself. */
  readonly aside?: boolean;
}

const UNKNOWN_KEYS: Keys = { names: [], open: true };
/** Columns that the optimizer makes for expressions. */
const GENERATED = /^(_groupingexpression|_w\d+|_gen_alias_\d+|_extract_\w+|pythonudf\d+|spark_grouping_id|gid|window)$/;

export function columnsIn(text: string): string[] {
  return Array.from(text.matchAll(/(?<![\p{L}\p{N}_])([\p{L}\p{N}_]+)#\d+/gu), ([, name = ""]) => name.toLowerCase());
}

function keysIn(text: string | undefined): Keys {
  if (text === undefined) return UNKNOWN_KEYS;
  const all = [...new Set(columnsIn(text))];
  const names = all.filter((name) => !GENERATED.test(name));
  // Spark cuts long lists, folds constants into keys, and does not quote a name with spaces.
  const unclear = /more fields| AS |(^|, )[^#,(]*[^\p{L}\p{N}_#,( ][^#,(]*#|\p{L} \p{L}+#/u.test(text.slice(0, 2000));
  return { names, open: names.length < all.length || unclear };
}

/** The insides of the outermost square brackets. */
function listsIn(text: string): string[] {
  const lists: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: bracket, index } of text.matchAll(/[[\]]/g)) {
    if (bracket === "[" && depth++ === 0) start = index + 1;
    else if (bracket === "]" && depth > 0 && --depth === 0) lists.push(text.slice(start, index));
  }
  return lists;
}

function callsIn(text: string): string[] {
  return Array.from(text.matchAll(/\b(\w+)>?\(/g), ([, name = ""]) => name.toLowerCase());
}

function tableName(text: string | undefined): string | undefined {
  return text !== undefined && /^[\w`-]+(\.[\w`-]+)*$/.test(text) ? text.replaceAll("`", "") : undefined;
}

function scanOf(name: string, text: string, node: unknown): Operator {
  if (name.endsWith("Range")) return { kind: "read", source: "range" };
  const state = /Delta Table (?:State|Checkpoint).*? - (.+)\/_delta_log/.exec(name);
  if (state) return { kind: "read", source: "table log", path: state[1] };
  if (name.includes("mergeMaterializedSource")) return { kind: "read", source: "merge source" };
  if (/LocalTableScan|ExistingRDD|OneRowRelation|^Scan ?$/.test(name)) return { kind: "read", source: "memory" };
  if (name.includes("JDBC")) return { kind: "read", source: "jdbc", table: tableName(/\((\S+)\)/.exec(name)?.[1]) };
  const location = stringAt(node, "metadata", "Location") ?? /Location: (.*)/.exec(text)?.[1] ?? "";
  const path = /^[^[]*\[([^,\]]+)/.exec(location)?.[1];
  if (path?.includes("/_delta_log")) return { kind: "read", source: "table log", path: path.split("/_delta_log")[0] };
  const words = name.trim().split(" ");
  const table = words.length > (name.includes("BatchScan") ? 1 : 2) ? tableName(words.at(-1)) : undefined;
  return { kind: "read", source: "storage", table, path: path?.endsWith("...") ? undefined : path };
}

function writeOf(text: string): Operator {
  if (text.includes("NoopWrite")) return { kind: "write", source: "memory" };
  const table = /`[\w-]+`(?:\.`[\w-]+`)+|(?<=Write\(table=|AsSelect \S+, )[\w.]+/.exec(text)?.[0];
  return {
    kind: "write",
    table: tableName(table),
    path: /FsRelationCommand (\w+:\/.*?), (?:true|false)/.exec(text)?.[1],
  };
}

function joinOf(name: string, text: string): Operator {
  const joinType = /\b(Inner|Cross|(?:Left|Right|Full)Outer|Left(?:Semi|Anti|Single)|ExistenceJoin)\b/.exec(text)?.[1];
  const keys = /NestedLoop|Cartesian/.test(name) ? "" : listsIn(text).slice(0, 2).join(", ");
  return { kind: "join", keys: keysIn(keys), joinType: joinType ?? "Inner" };
}

function windowOf(text: string): Operator {
  // With one list after the functions, only a direction tells the order from the partitioning.
  const partitioning = listsIn(text)[1] ?? "";
  return { kind: "window", keys: keysIn(/ (ASC|DESC) NULLS/.test(partitioning) ? "" : partitioning) };
}

export function isShuffle(name: string): boolean {
  return /Exchange(Sink)?$/.test(name) && !/Broadcast|Reused/.test(name);
}

/** Photon, RAPIDS and Comet put their own prefix before Spark's names, so those are matched by their ends. */
export function operatorsOf(name: string, text: string, node: unknown): Operator[] {
  if (/InMemoryTableScan/.test(name)) return [{ kind: "cache" }];
  if (/^\w*Scan\b|^\w*Range$/.test(name)) return [scanOf(name, text, node)];
  if (/Join\b|CartesianProduct/.test(name)) return [joinOf(name, text)];
  if (/Aggregate(InPandas)?$|Agg$|ArrowAggregatePython/.test(name)) {
    const [keys, functions = ""] = listsIn(text);
    const hasKeys = text.includes("keys=[") || text.includes("key=[") || !name.endsWith("Agg");
    return [{ kind: "aggregate", keys: keysIn(hasKeys ? keys : ""), functions: callsIn(hasKeys ? functions : text) }];
  }
  if (/Window(InPandas|Python)?$/.test(name)) return [windowOf(text)];
  if (/EvalPython$/.test(name))
    return callsIn(listsIn(text)[0] ?? "")
      .reverse()
      .map((udf) => ({ kind: "udf", functions: [udf] }));
  if (/MapGroups|CoGroup/.test(name)) return [{ kind: "repartition", keys: UNKNOWN_KEYS, functions: ["groups"] }];
  if (/MapIn(Pandas|Arrow)$/.test(name)) return [{ kind: "map" }];
  if (/TakeOrdered|TopK$/.test(name) || (name.endsWith("Sort") && /\], true\b/.test(text)))
    return [{ kind: "sort", keys: keysIn(listsIn(text)[0]) }];
  if (name.endsWith("GlobalLimit")) return [{ kind: "limit" }];
  if (isShuffle(name) && /REPARTITION_BY/.test(text))
    return [{ kind: "repartition", keys: keysIn(/partitioning\((.*)\), REPARTITION/.exec(text)?.[1] ?? "") }];
  if (/Insert|SaveInto|AsSelect|MergeInto|^(AppendData|Overwrite|ReplaceData|WriteDelta|WriteToDataSource)/.test(name))
    return [writeOf(text)];
  return [];
}
