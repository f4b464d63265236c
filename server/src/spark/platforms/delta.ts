/** Delta Lake's `DeltaTable`. */
import { argument, positional, textOf, unknown, type Value } from "../../interpreter/values";
import { isAlias, skipBack } from "../../plan/lineage";
import type { Step } from "../../plan/steps";
import { conditionOf, startMerge } from "../merges";
import { readTarget } from "../readers";
import { addAlias, addRead, frameBehind } from "../steps";
import { frame } from "../values";
import { newWriter } from "../writers";
import type { Plugin } from "./plugin";

/** The name or path that each table was asked for by. */
const NAMES = new WeakMap<Step, Value>();

export const DELTA: Plugin = {
  names: /DeltaTable\.|^delta\./,
  call(m, path, call) {
    const [first, second] = positional(call);
    if (/DeltaTable\.for(Path|Name)$/.test(path)) {
      const name = (second ?? first)?.value;
      const read = readTarget(m, call, call.name === "forPath" ? "path" : "table", name);
      if (name) NAMES.set(read, name);
      return frame(read, "delta");
    }
    return path === "delta.configure_spark_with_delta_pip" ? first?.value : undefined;
  },
  method(m, receiver, call) {
    if (receiver.kind !== "frame" || receiver.face !== "delta") return undefined;
    if (call.name === "toDF") return frame(receiver.step);
    if (call.name === "alias" || call.name === "as")
      return frame(addAlias(m, receiver.step, call, textOf(call.args[0]?.value)), "delta");
    if (call.name === "history" || call.name === "detail") return frame(addRead(m, call, { from: "catalog" }));
    const given = call.name === "merge" ? argument(call, 0, "source") : undefined;
    if (!given) return unknown();
    const source = given.value.kind === "frame" ? given.value : frameBehind(m, given.value, given.site, false);
    const read = skipBack(receiver.step, isAlias);
    const name = NAMES.get(read);
    const on = conditionOf(m, argument(call, 1, "condition"));
    return startMerge(m, newWriter(source.step, call.site, false), call, { name, schema: receiver.step.schema }, on);
  },
};
