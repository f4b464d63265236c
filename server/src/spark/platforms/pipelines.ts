/** Declarative pipelines: Databricks' `dlt`, and Spark's own. */
import { displayText } from "../../interpreter/strings";
import { lastName, positional } from "../../interpreter/values";
import { readTable } from "../readers";
import { addSink } from "../writers";
import type { Plugin } from "./plugin";

const PACKAGE = /^(dlt|pyspark\.pipelines)\./;

export const PIPELINES: Plugin = {
  names: PACKAGE,
  call: (m, _path, call) =>
    /^read(_?[sS]tream)?$/.test(call.name)
      ? readTable(m, call, positional(call)[0]?.value, call.name !== "read")
      : undefined,
  decorated(m, path, node, func) {
    const name = lastName(path);
    if (!PACKAGE.test(path) || !/^(table|create_table|materialized_view|append_flow)$/.test(name)) return;
    const call = { name, site: m.site(node), args: [] };
    const args = node.kind === "call" ? node.arguments : [];
    const given = args.find((arg, index) => (arg.name ?? index) === "name" || (arg.name ?? index) === 0);
    const target = given ? displayText(m.evaluate(given.value)) : func.node.name;
    m.later(() => {
      const result = m.call(func, call);
      if (result.kind === "frame") addSink(m, result.step, call, "insert", name === "append_flow" ? undefined : target);
    });
  },
};
