/** Kedro, which hands a node's function the datasets that its `inputs` name, and saves what it gives. */
import { escape } from "../../interpreter/unseen";
import {
  anyArguments,
  argument,
  NULL,
  textOf,
  unknown,
  type Given,
  type Invocation,
  type Value,
} from "../../interpreter/values";
import { inputOf } from "../../plan/lineage";
import type { Driver } from "../driver";
import { readTarget } from "../readers";
import { likelyFrame } from "../steps";
import { frame } from "../values";
import { addSink } from "../writers";
import type { Plugin } from "./plugin";

function dataset(m: Driver, call: Invocation, name: Value): Value {
  if (/^param(s:|eters$)/.test(textOf(name) ?? "")) return unknown();
  // What an earlier node gave goes on as it is.
  const made = m.plan.writesTo(textOf(name) ?? "").at(-1);
  return made ? frame(inputOf(made)) : likelyFrame(m, () => readTarget(m, call, "table", name));
}

export const KEDRO: Plugin = {
  names: /^kedro\.pipeline\.(\w+\.)?[nN]ode$/,
  call(m, _path, call) {
    const [func, inputs = NULL, outputs] = ["func", "inputs", "outputs"].map(
      (name, index) => argument(call, index, name)?.value,
    );
    if (func?.kind !== "function") return undefined;
    const { site } = call;
    const names = inputs.kind === "list" ? inputs.items : inputs.kind === "string" ? [inputs] : [];
    const args: Given[] =
      inputs.kind === "mapping"
        ? inputs.entries.map(([key, name]) => ({ name: textOf(key), site, value: dataset(m, call, name) }))
        : names.map((name) => ({ site, value: dataset(m, call, name) }));
    const result = m.call(func, { ...call, args: [...args, ...anyArguments(site)] });
    if (result.kind === "frame") addSink(m, result.step, call, "insert", textOf(outputs));
    else escape(m, result, true);
    return unknown();
  },
};
