import { UNSEEN_CHANGE } from "../../columns/stored";
import { escape } from "../../interpreter/unseen";
import { displayText, plainString } from "../../interpreter/strings";
import { argument, lastName, positional } from "../../interpreter/values";
import { readTable } from "../readers";
import { noteChange, noteDefinition } from "../table-changes";
import { addSink } from "../writers";
import type { Plugin } from "./plugin";

/** Declarative pipelines: Databricks' `dlt`, and Spark's own. */

const PACKAGE = /^(dlt|pyspark\.pipelines)\./;

export const PIPELINES: Plugin = {
  names: PACKAGE,
  call(m, _path, call) {
    if (/^read(_?[sS]tream)?$/.test(call.name))
      return readTable(m, call, positional(call)[0]?.value, call.name !== "read");
    // These fill a table with columns of their own choice.
    const isUnseen =
      /^(apply_changes|create_auto_cdc)/.test(call.name) || argument(call, Infinity, "schema") !== undefined;
    if (isUnseen) noteChange(m, argument(call, 0, "target", "name")?.value, call.site, UNSEEN_CHANGE);
    return undefined;
  },
  decorated(m, path, node, func) {
    const name = lastName(path);
    const isView = name.endsWith("view") && name !== "materialized_view";
    if (!PACKAGE.test(path) || !/^((create_)?table|(materialized_|temporary_|create_)?view|append_flow)$/.test(name))
      return;
    const call = { name, site: m.site(node), args: [] };
    const args = node.kind === "call" ? node.arguments : [];
    const given = args.find(
      (arg, index) => (arg.name ?? index) === (name === "append_flow" ? "target" : "name") || (arg.name ?? index) === 0,
    );
    const target = given ? m.evaluate(given.value) : plainString(func.node.name ?? "");
    const hasSchema = args.some((arg) => arg.name === "schema");
    m.later(() => {
      const result = m.call(func, call);
      if (result.kind !== "frame" || hasSchema) noteChange(m, target, call.site, UNSEEN_CHANGE);
      else noteDefinition(m, target, call.site, "merge", result.step.schema);
      if (result.kind !== "frame") return;
      if (isView) escape(m, result, true);
      else addSink(m, result.step, call, "insert", name === "append_flow" ? undefined : displayText(target));
    });
  },
};
