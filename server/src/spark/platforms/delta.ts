/** Delta Lake's `DeltaTable`. */
import { argument, positional, unknown } from "../../interpreter/values";
import { readTarget } from "../readers";
import { addRead, frameBehind } from "../steps";
import { frame } from "../values";
import { addMerge } from "../writers";
import type { Plugin } from "./plugin";

export const DELTA: Plugin = {
  names: /DeltaTable\.|^delta\./,
  call(m, path, call) {
    const [first, second] = positional(call);
    if (/DeltaTable\.for(Path|Name)$/.test(path))
      return frame(readTarget(m, call, call.name === "forPath" ? "path" : "table", (second ?? first)?.value), "delta");
    return path === "delta.configure_spark_with_delta_pip" ? first?.value : undefined;
  },
  method(m, receiver, call) {
    if (receiver.kind !== "frame" || receiver.face !== "delta") return undefined;
    if (call.name === "toDF") return frame(receiver.step);
    if (call.name === "alias" || call.name === "as") return receiver;
    if (call.name === "history" || call.name === "detail") return frame(addRead(m, call, { from: "catalog" }));
    const given = call.name === "merge" ? argument(call, 0, "source") : undefined;
    if (!given) return unknown();
    const source = given.value.kind === "frame" ? given.value : frameBehind(m, given.value, given.site, false);
    return addMerge(m, source.step, call, receiver.step.kind === "read" ? receiver.step.target : undefined);
  },
};
