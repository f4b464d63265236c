/** AWS Glue: its context, readers, writers and DynamicFrames. */
import { unknownSchema } from "../../columns/schema";
import { plainString } from "../../interpreter/strings";
import { argument, textOf, type Invocation, type Value } from "../../interpreter/values";
import type { Step } from "../../plan/steps";
import type { Driver } from "../driver";
import { frameMethod } from "../frames";
import { readTarget } from "../readers";
import { handleMethod } from "../session";
import { addStep } from "../steps";
import { actionOf, frame, frameArgument, handle, type Handle } from "../values";
import { addSink } from "../writers";
import type { Plugin } from "./plugin";

function reshaped(m: Driver, input: Step, call: Invocation): Value {
  return frame(addStep(m, "pass", call, [input], { role: "subset" }, { schema: unknownSchema() }), "dynamic");
}

function glueMethod(m: Driver, { of }: Handle, call: Invocation): Value | undefined {
  const { name } = call;
  if (/^(spark_session|getSparkSession|sparkSession)$/.test(name)) return handle("session");
  if (/^(create_dynamic_frame|create_data_frame|getCatalogSource|getSource(WithFormat)?)$/.test(name))
    return handle("glue-reader");
  if (/^(write_dynamic_frame|getCatalogSink|getSink(WithFormat)?)$/.test(name)) return handle("glue-writer");
  const input = frameArgument(call);
  if (input && (of === "glue-writer" || name.startsWith("write_"))) return addSink(m, input, call, "external");
  const reads =
    of === "glue-reader"
      ? /^(from_(catalog|options)|get(Dynamic|Data)?Frame)$/.test(name)
      : /^create_(dynamic|data)_frame_from_(catalog|options)$/.test(name);
  if (!reads) return undefined;
  const [database, table] = [argument(call, 0, "database"), argument(call, 1, "table_name")].map((arg) =>
    textOf(arg?.value),
  );
  const target =
    name.endsWith("catalog") && database !== undefined && table !== undefined
      ? plainString(`${database}.${table}`)
      : undefined;
  return frame(readTarget(m, call, "table", target), /data_?frame/i.test(name) ? undefined : "dynamic");
}

const KEEPS_ROWS =
  /^(apply_?[mM]apping|resolveChoice|(select|drop)_?[fF]ields|rename_?[fF]ield|filter|map|dropNulls|unnest|unbox)$/;

export const GLUE: Plugin = {
  predefined: (document, name) => (document.notebook && name === "glueContext" ? handle("glue") : undefined),
  names: /^(awsglue|com\.amazonaws\.services\.glue)\./,
  call(m, path, call) {
    if (call.name === "GlueContext") return handle("glue");
    const input = frameArgument(call);
    if (!input) return undefined;
    if (/^(fromDF|DynamicFrame)$/.test(call.name)) return frame(input, "dynamic");
    return call.name === "apply" && !/Join|Relationalize|Split/.test(path) ? reshaped(m, input, call) : undefined;
  },
  method(m, receiver, call) {
    if (receiver.kind === "handle" && receiver.of.startsWith("glue"))
      return (
        glueMethod(m, receiver, call) ?? (receiver.of === "glue" ? handleMethod(m, handle("session"), call) : undefined)
      );
    if (receiver.kind !== "frame" || receiver.face !== "dynamic") return undefined;
    if (call.name === "toDF" || call.name === "getDataFrame") return frame(receiver.step);
    if (KEEPS_ROWS.test(call.name)) return reshaped(m, receiver.step, call);
    const isShared = /^(count|show|printSchema|repartition|coalesce)$/.test(call.name);
    const result = isShared ? frameMethod(m, frame(receiver.step), call) : undefined;
    const action = result && actionOf(result);
    if (action) action.wrapped = true;
    return result?.kind === "frame" ? frame(result.step, "dynamic") : result;
  },
};
