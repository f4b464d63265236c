/** Palantir Foundry, which hands a transform the whole of each `Input`. */
import { evaluateArguments } from "../../interpreter/arguments";
import { anyArguments, lastName } from "../../interpreter/values";
import { frameMethod } from "../frames";
import { readTarget } from "../readers";
import { frame, frameArgument, handle } from "../values";
import { addSink } from "../writers";
import type { Plugin } from "./plugin";

export const FOUNDRY: Plugin = {
  names: /^transforms\.api\./,
  call(m, path, call) {
    if (path === "transforms.api.Output") return handle("foundry-output");
    return path === "transforms.api.Input"
      ? frame(readTarget(m, call, "table", call.args[0]?.value), "foundry-input")
      : undefined;
  },
  method(m, receiver, call) {
    if (receiver.kind === "frame" && receiver.face === "foundry-input") {
      if (call.name === "pandas") return frameMethod(m, frame(receiver.step), { ...call, name: "toPandas" });
      return call.name === "dataframe" ? frame(receiver.step) : undefined;
    }
    const written = receiver.kind === "handle" && receiver.of === "foundry-output" ? frameArgument(call) : undefined;
    return written && addSink(m, written, call, "insert");
  },
  decorated(m, path, node, func) {
    if (!/^transforms\.api\.transform(_df)?$/.test(path) || node.kind !== "call") return;
    const call = { name: lastName(path), site: m.site(node) };
    const givesFrames = call.name === "transform_df";
    m.later(() => {
      const named = evaluateArguments(m, node.arguments).filter(({ name }) => name !== undefined);
      const args = named.map((arg) =>
        givesFrames && arg.value.kind === "frame" ? { ...arg, value: frame(arg.value.step) } : arg,
      );
      const result = m.call(func, { ...call, args: [...args, ...anyArguments(call.site)] });
      if (givesFrames && result.kind === "frame") addSink(m, result.step, { ...call, args: [] }, "insert");
    });
  },
};
