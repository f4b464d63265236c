/** The changes in Spark's migration guides that show in an expression or a setting. */
import { constantText, isApply, type Apply, type Column } from "../../columns/column";
import { removedSetting } from "../../spark/data/api";

export interface Change {
  /** The version that made it. */
  readonly since: string;
  /** What happens from then on, and what to do. */
  readonly effect: string;
  /** What to write in the place of the key or the value, which means the same before and after. */
  readonly key?: string;
  readonly value?: string;
}

const CHARSETS = /^(US-ASCII|ISO-8859-1|UTF-8|UTF-16(BE|LE)?|UTF-32)$/i;

function numberIn(column: Column | undefined): number | undefined {
  if (isApply(column, "-") && column.operands.length === 1) return -(numberIn(column.operands[0]) ?? NaN);
  return column?.kind === "constant" && typeof column.value === "number" ? column.value : undefined;
}

/** A test that the -1 of a null passes, and that a null does not. */
function catchesMinusOne({ name, operands: [left, right] }: Apply): boolean {
  const bound = numberIn(right);
  if (!isApply(left, "size", "cardinality") || bound === undefined) return false;
  return name === "="
    ? bound === -1
    : name === "<"
      ? bound === 0 || bound === 1
      : name === "<=" && (bound === 0 || bound === -1);
}

export function changeOfCall(call: Apply, turnsAnsi: boolean): Change | undefined {
  const [first, second] = call.operands;
  if (turnsAnsi && catchesMinusOne(call))
    return {
      since: "4.0",
      effect: "the size of a null is null and not -1, so this test no longer holds for nulls. Test for null too.",
    };
  if (
    isApply(call, "encode", "decode") &&
    call.operands.length === 2 &&
    !CHARSETS.test(constantText(second) ?? "UTF-8")
  )
    return {
      since: "4.0",
      effect: `${call.name}() knows only US-ASCII, ISO-8859-1, UTF-8, UTF-16, UTF-16BE, UTF-16LE and UTF-32, spelt so.`,
    };
  if (call.name === "array_insert" && (numberIn(second) ?? 0) < 0)
    return { since: "3.5", effect: "a negative index of array_insert() counts one place further to the end." };
  if (call.name === "split" && constantText(second) === "")
    return { since: "3.4", effect: "split() by an empty pattern leaves out the empty text at the end." };
  if (isApply(call, "format_string", "printf") && constantText(first)?.includes("%0$"))
    return { since: "3.3", effect: "`%0$` is refused. The first argument is `%1$`." };
  return undefined;
}

export function changeOfSetting(key: string, value: string | undefined): Change | undefined {
  const removed = removedSetting(key);
  if (removed && value !== removed.harmless) {
    const renamed = /^spark\.sql\.legacy\.\w+\.\w+RebaseMode/.test(key) ? key.replace(".legacy", "") : undefined;
    return {
      since: removed.version.replace(/\.0$/, ""),
      effect: `this setting is gone, and setting it fails. ${renamed ? `Use \`${renamed}\`.` : "Remove it."}`,
      key: renamed,
    };
  }
  if (key === "spark.sql.legacy.parquet.datetimeRebaseModeInRead")
    return {
      since: "4.0",
      effect: `this setting is gone. Use \`${key.replace(".legacy", "")}\`.`,
      key: key.replace(".legacy", ""),
    };
  if (value === undefined) return undefined;
  if (key === "spark.sql.parquet.compression.codec" && /^lz4raw$/i.test(value))
    return { since: "4.0", effect: "this codec is called `lz4_raw`.", value: "lz4_raw" };
  if (key === "spark.master" && value.startsWith("mesos://"))
    return { since: "4.0", effect: "Spark does not run on Mesos." };
  if (key === "spark.sql.hive.metastore.version" && /^[01]\./.test(value))
    return { since: "4.0", effect: "a Hive metastore must be 2.0 or later." };
  if (/^spark\.files\.ignore(Corrupt|Missing)Files$/.test(key) && /^true$/i.test(value))
    return {
      since: "4.0",
      effect: `reads of tables no longer heed this key. Set \`${key.replace("spark.", "spark.sql.")}\` too.`,
    };
  if (/^spark\.jars(\.packages)?$/.test(key) && /_2\.1[12][:-]/.test(value))
    return { since: "4.0", effect: "libraries must be built for Scala 2.13." };
  if (/^spark\.(.*\.)?blacklist\./.test(key))
    return { since: "4.1", effect: "this key is ignored. Its new name has `excludeOnFailure` in it." };
  return undefined;
}
