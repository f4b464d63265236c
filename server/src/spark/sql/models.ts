import { UNREADABLE, type Column } from "../../columns/column";
import { UNSEEN_CHANGE } from "../../columns/stored";
import { plainString } from "../../interpreter/strings";
import type { Step } from "../../plan/steps";
import type { DbtModel, ModelOption } from "../../source/document";
import type { Driver } from "../driver";
import { addView } from "../rows";
import { addStep } from "../steps";
import { noteChange, noteDefinition } from "../table-changes";
import { newWriter, saveTo } from "../writers";
import type { ExpressionBinder } from "./expressions";

/** Stores the query of a dbt model as dbt does on its first run. */
export function storeModel(
  m: Driver,
  binder: ExpressionBinder,
  rows: Step,
  { name, options, config, varies }: DbtModel,
): void {
  const call = (method: string, span = config): ReturnType<ExpressionBinder["call"]> =>
    binder.call(method, { ...span, keywords: span });
  const columnsOf = ({ values }: ModelOption): Column[] =>
    values?.map((value) => binder.reference([value], value)) ?? [UNREADABLE];
  const materialized = options.materialized ? options.materialized.values?.[0]?.text : "view";
  if (varies) noteChange(m, plainString(name), call("write").site, UNSEEN_CHANGE);
  if (materialized === "view" || materialized === "ephemeral") {
    addView(m, rows, call("createOrReplaceTempView"), name, false);
    noteDefinition(m, plainString(name), call("write").site, "replace", rows.schema);
    return;
  }
  const {
    file_format: format,
    partition_by: partitions,
    liquid_clustered_by: clusters,
    buckets,
    clustered_by: keys,
  } = options;
  const { timing } = m.at;
  const writer = newWriter(rows, call("write").site, false);
  writer.format = format && (format.values?.[0]?.text.toLowerCase() ?? "unknown");
  writer.clustered = clusters !== undefined;
  if (partitions)
    writer.partitionBy = { site: call("partitionBy", partitions.span).site, timing, columns: columnsOf(partitions) };
  if (buckets && keys) {
    const bucketBy = call("bucketBy", buckets.span);
    const written = Number(buckets.values?.[0]?.text);
    const count = Number.isInteger(written) ? written : undefined;
    if (count !== undefined) addStep(m, "buckets", bucketBy, [], { count, countSite: bucketBy.site });
    writer.bucketBy = { site: bucketBy.site, timing, count, columns: columnsOf(keys) };
  }
  saveTo(m, writer, call("saveAsTable"), plainString(name), true);
}
