/** Python models of dbt, which calls `model(dbt, session)` and writes what it gives. */
import { callMember } from "../../interpreter/members";
import { valueOf } from "../../interpreter/scope";
import { concatenate, plainString } from "../../interpreter/strings";
import { library, argument, NULL, positional, unknown, type Given } from "../../interpreter/values";
import type { Driver } from "../driver";
import { readTable } from "../readers";
import { handle } from "../values";
import { newWriter } from "../writers";
import type { Plugin } from "./plugin";

const CONTEXT = "dbt.context";
const LAYOUT = { file_format: "format", partition_by: "partitionBy", liquid_clustered_by: "clusterBy" };

/** The arguments of `dbt.config`, from the call until the model is written. */
const options = new WeakMap<Driver, readonly Given[]>();

export const DBT: Plugin = {
  names: /^dbt\.context\./,
  call(m, path, call) {
    if (path === `${CONTEXT}.config`) {
      options.set(m, [...(options.get(m) ?? []), ...call.args]);
      return NULL;
    }
    const [first = unknown(), second] = positional(call).map(({ value }) => value);
    // The first of two names in a `ref` is a package.
    if (path === `${CONTEXT}.ref`) {
      const version = argument(call, Infinity, "v", "version")?.value;
      const name = version ? concatenate([second ?? first, plainString("_v"), version]) : (second ?? first);
      return readTable(m, call, name, false);
    }
    if (path !== `${CONTEXT}.source`) return undefined;
    return readTable(m, call, concatenate([first, plainString("."), second ?? unknown()]), false);
  },
  loaded(m) {
    const { dbt, path } = m.document;
    const model = dbt ? valueOf(m.modules.get(path)?.get("model")) : undefined;
    if (model?.kind !== "function") return;
    const site = m.site(model.node);
    const args = [library(CONTEXT), handle("session")].map((value) => ({ value, site }));
    const result = m.call(model, { name: "model", site, args });
    if (result.kind !== "frame") return;
    const writer = newWriter(result.step, site, false);
    for (const [option, name] of Object.entries(LAYOUT)) {
      const given = options.get(m)?.findLast((arg) => arg.name === option);
      if (given) callMember(m, writer, { name, site: given.site, args: [{ ...given, name: undefined }] });
    }
    const table = plainString(path.slice(path.lastIndexOf("/") + 1, path.lastIndexOf(".")));
    callMember(m, writer, { name: "saveAsTable", site, args: [{ value: table, site }] });
  },
};
