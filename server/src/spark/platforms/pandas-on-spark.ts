/** pandas-on-Spark, and Koalas before it: Spark's frames, with pandas' methods. */
import { UNREADABLE } from "../../columns/column";
import { unknownSchema } from "../../columns/schema";
import { unknown, type Invocation, type Value } from "../../interpreter/values";
import type { Step } from "../../plan/steps";
import { entry } from "../../source/records";
import { addAction } from "../actions";
import { words } from "../data/words";
import type { Driver } from "../driver";
import { frameMethod } from "../frames";
import { localFrame } from "../local-data";
import { columnsOf } from "../operands";
import { readTable, readTarget } from "../readers";
import { addStep } from "../steps";
import { frame } from "../values";
import { addSink } from "../writers";
import type { Plugin } from "./plugin";

const PACKAGE = /^(pyspark\.pandas|databricks\.koalas)\./;
const COLLECTS = words(
  "to_pandas toPandas to_numpy to_list tolist to_dict to_records to_excel to_html to_markdown values",
);
const WRITES = words("to_parquet to_orc to_delta to_table to_csv to_json to_spark_io");
const KEEPS_ROWS = words(`
  [] loc assign rename drop dropna fillna astype query where copy reset_index set_index replace isin filter apply transform
  round abs clip explode join merge`);
/** The DataFrame methods that stand for pandas' own. */
const SAME_AS: Readonly<Record<string, string>> = {
  head: "limit",
  tail: "limit",
  nlargest: "limit",
  nsmallest: "limit",
  sample: "sample",
  describe: "describe",
};

/** No fix for a DataFrame suits the steps that `work` makes. */
function wrapping(m: Driver, work: () => Value | undefined): Value | undefined {
  const first = m.plan.all.length;
  const result = work();
  for (const step of m.plan.all.slice(first)) step.wrapped = true;
  return result?.kind === "frame" && !result.face ? frame(result.step, "pandas") : result;
}

function pandasMethod(m: Driver, input: Step, call: Invocation): Value {
  const { name } = call;
  if (COLLECTS.has(name)) return addAction(m, input, call, "collect");
  if (WRITES.has(name)) return addSink(m, input, call, "external");
  if (name === "sort_values")
    return frame(addStep(m, "sort", call, [input], { global: true, keys: columnsOf(call.args.slice(0, 1)) }));
  if (name === "groupby") {
    const keys = columnsOf(call.args.slice(0, 1).map((arg) => ({ ...arg, name: undefined })));
    return frame(
      addStep(m, "aggregate", call, [input], { keys, aggregates: [UNREADABLE] }, { schema: unknownSchema() }),
      "pandas-groups",
    );
  }
  const same = entry(SAME_AS, name);
  const role = KEEPS_ROWS.has(name) ? "library" : "unknown";
  return (
    (same && frameMethod(m, frame(input), { ...call, name: same })) ||
    frame(addStep(m, "pass", call, [input], { role }, { schema: unknownSchema() }))
  );
}

export const PANDAS_ON_SPARK: Plugin = {
  names: PACKAGE,
  call(m, _path, call) {
    const first = call.args[0]?.value;
    if (call.name === "sql") return wrapping(m, () => m.sql.run(call));
    if (call.name === "read_table") return wrapping(m, () => readTable(m, call, first, false));
    if (call.name.startsWith("read_"))
      return wrapping(m, () => frame(readTarget(m, call, "path", first, {}, { indirect: call.name.includes("sql") })));
    if (!/^(DataFrame|from_pandas)$/.test(call.name)) return undefined;
    return wrapping(m, () => (first?.kind === "frame" ? frame(first.step) : localFrame(m, first, call)));
  },
  method(m, receiver, call) {
    if (receiver.kind !== "frame") return undefined;
    // pandas' own ways of changing columns in place are not followed.
    if (/^(pandas_api|to_pandas_on_spark|to_koalas)$/.test(call.name))
      return frame(addStep(m, "pass", call, [receiver.step], { role: "alias" }, { schema: unknownSchema() }), "pandas");
    // Whichever aggregate follows, the groups have decided the rows.
    if (receiver.face === "pandas-groups") return call.name === "[]" ? receiver : frame(receiver.step, "pandas");
    if (receiver.face !== "pandas") return undefined;
    return call.name === "to_spark" ? frame(receiver.step) : wrapping(m, () => pandasMethod(m, receiver.step, call));
  },
  property(m, owner, call) {
    if (owner.kind !== "frame" || !owner.face?.startsWith("pandas")) return undefined;
    if (call.name === "values") return wrapping(m, () => pandasMethod(m, owner.step, call));
    return /^(columns|dtypes|shape|empty|size|spark|plot)$/.test(call.name) ? unknown() : owner;
  },
};
