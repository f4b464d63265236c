/** The calls that the connectors for Cassandra, HBase, MongoDB, Elasticsearch, BigQuery and Snowflake add to Spark. */
import { displayText, plainString } from "../../interpreter/strings";
import { textOf, type Invocation, type Value } from "../../interpreter/values";
import type { Driver } from "../driver";
import { readTarget } from "../readers";
import { frame, frameArgument } from "../values";
import { addSink } from "../writers";
import type { Plugin } from "./plugin";

const RDD_READS = /^(cassandraTable|hbaseTable|hbaseRDD|loadFromMongoDB|mongoRDD|esRDD|esJsonRDD)$/;
const FRAME_READS = /^(esDF|bigquery|bigQueryTable|snowflake|mongo|synapsesql|sqlanalytics|kusto)$/;
const WRITES =
  /^(saveTo(Cassandra|MongoDB|Es|Phoenix)|saveJsonToEs|saveAsCassandraTable|saveAsBigQueryTable|hbaseBulk(Put|Load))$/;

function read(m: Driver, call: Invocation, rdd: boolean): Value {
  const names = call.args
    .slice(0, 2)
    .flatMap(({ value }) => (value.kind === "string" ? (displayText(value) ?? []) : []));
  const name = names.length > 0 ? plainString(names.join(".")) : undefined;
  return frame(readTarget(m, call, "path", name, { rdd }, { format: call.name }));
}

export const CONNECTORS: Plugin = {
  names: /(^|\.)(MongoSpark|EsSpark(SQL)?)\./,
  call(m, path, call) {
    if (/(^|\.)(MongoSpark\.load|EsSpark\.es(Json)?RDD)$/.test(path)) return read(m, call, true);
    if (/(^|\.)EsSparkSQL\.esDF$/.test(path)) return read(m, call, false);
    const written = /(^|\.)(MongoSpark|EsSpark(SQL)?)\.save\w*$/.test(path) ? frameArgument(call) : undefined;
    return written && addSink(m, written, call, "external");
  },
  method(m, receiver, call) {
    const { name } = call;
    if (receiver.kind === "frame") return WRITES.test(name) ? addSink(m, receiver.step, call, "external") : undefined;
    if (receiver.kind === "writer")
      return FRAME_READS.test(name) ? addSink(m, receiver.input, call, "external") : undefined;
    if (receiver.kind === "reader" && name === "cassandraFormat")
      return { ...receiver, format: "cassandra", options: new Map([["table", textOf(call.args[0]?.value)]]) };
    if (receiver.kind !== "reader" && receiver.kind !== "handle") return undefined;
    return RDD_READS.test(name) || FRAME_READS.test(name) ? read(m, call, RDD_READS.test(name)) : undefined;
  },
};
