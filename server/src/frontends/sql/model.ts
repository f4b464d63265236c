import type { DbtModel, ModelOption } from "../../source/document";
import type { Node } from "../ir";
import { clause, literal, member, opaque, text } from "./nodes";
import { lowerQuery } from "./query";
import { spanOf, UnreadableSql, type Token } from "./tokens";

const LAYOUT = { file_format: "format", partition_by: "partitionBy", liquid_clustered_by: "clusterBy" };

function operandsOf({ values, span }: ModelOption): Node[] {
  return values?.map((value) => text(value.text, value)) ?? [opaque(span)];
}

/** Lowers a dbt model as the statement that dbt makes of its query on the first run. */
export function lowerModel(tokens: readonly Token[], model: DbtModel): Node {
  const { options } = model;
  const query = tokens
    .filter(({ key }) => key !== ";")
    .map((token): Token => (model.reads.includes(token.start) ? { ...token, names: "table" } : token));
  if (!query[0]) throw new UnreadableSql();
  const whole = spanOf(query[0], query.at(-1));
  const at = model.config;
  const frame = lowerQuery(query);
  const name = text(model.name, at);
  const materialized = options.materialized ? options.materialized.values?.[0]?.text : "view";
  if (materialized === "view" || materialized === "ephemeral")
    return clause(frame, "createOrReplaceTempView", [name], at, whole);

  let writer: Node = member(frame, "write", at);
  for (const [key, method] of Object.entries(LAYOUT)) {
    const option = options[key];
    if (option) writer = clause(writer, method, operandsOf(option), option.span);
  }
  const { buckets, clustered_by: keys } = options;
  if (buckets && keys) {
    const count = Number(buckets.values?.[0]?.text);
    const given = Number.isInteger(count) ? literal(count, buckets.span) : opaque(buckets.span);
    writer = clause(writer, "bucketBy", [given, ...operandsOf(keys)], buckets.span);
  }
  return clause(writer, "saveAsTable", [name], at);
}
