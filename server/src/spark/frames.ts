import { UNREADABLE } from "../columns/column";
import { asOnePart } from "../columns/names";
import { declared, isComplete, unknownSchema, type Schema } from "../columns/schema";
import { simpleString, UNKNOWN } from "../columns/types";
import { descendantsOf } from "../frontends/children";
import type { Node } from "../frontends/ir";
import { plainString } from "../interpreter/strings";
import { escape } from "../interpreter/unseen";
import {
  argument,
  isNull,
  list,
  NULL,
  numberOf,
  positional,
  textOf,
  unknown,
  type Given,
  type Invocation,
  type Value,
} from "../interpreter/values";
import type { ActionStep, PassStep, Step } from "../plan/steps";
import { isOneOf } from "../source/tags";
import { addAction, addCache } from "./actions";
import { addStatistics, groupedMethod } from "./aggregates";
import { join, setOperation } from "./combinations";
import { versionAtLeast } from "./data/environment";
import {
  ACTIONS,
  FRAME_PROPERTIES,
  INSPECTIONS,
  KEEP_SHAPE,
  PANDAS_ARGUMENTS,
  PANDAS_PROPERTIES,
  PARTITION_MAPS,
  RDD_PLACEMENTS,
  RDD_REDUCTIONS,
  RESHAPES,
  ROW_MAPS,
} from "./data/methods";
import type { Driver } from "./driver";
import { mappedSchema } from "./mapped-rows";
import { conditionOf, startMerge } from "./merges";
import { checkTransform } from "./mistakes/calls";
import { certainColumnsOf, columnsOf, reference } from "./operands";
import { projection } from "./projections";
import { checkEncoder, reshaped } from "./reshapes";
import { addFilter, addRepartition, addSort, addView } from "./rows";
import { addAlias, addStep, frameBehind, readUnseen, type Facts } from "./steps";
import { storedSchema } from "./stored-tables";
import { partialName } from "./targets";
import { schemaValue } from "./types";
import { newClosure, runOnExecutor } from "./udfs";
import { column, frame, handle, type FrameValue } from "./values";
import { addSink, newWriter } from "./writers";

function pass(m: Driver, input: Step, call: Invocation, role: PassStep["role"], facts: Facts = {}): FrameValue {
  return frame(addStep(m, "pass", call, [input], { role }, facts));
}

function mapRows(m: Driver, input: Step, call: Invocation): Value {
  const closure = runOnExecutor(
    m,
    call.args[0]?.value,
    newClosure(m, PARTITION_MAPS.has(call.name) ? "partition" : "row"),
    call.site,
  );
  const isFilter = call.name === "filter";

  return frame(
    addStep(m, "map", call, [input], { closure }, { schema: isFilter ? input.schema : mappedSchema(call, closure) }),
  );
}

function filter(m: Driver, input: Step, call: Invocation): Value {
  const given = call.args[0]?.value ?? unknown();
  if (input.rdd || given.kind === "function") return mapRows(m, input, call);
  return frame(addFilter(m, input, call, m.sql.column(given, call.site, input.schema)));
}

function repartition(m: Driver, input: Step, call: Invocation): Value {
  const first = argument(call, 0, "numPartitions");
  const counted = first !== undefined && !first.spread && !isOneOf(first.value.kind, "column", "string", "list");
  const others = call.args.filter((arg) => !counted || arg !== first);
  const keys = columnsOf(others);
  const count = counted ? numberOf(first.value) : undefined;
  const shuffle = call.name !== "coalesce";
  // A first argument that we cannot read is a count or a column.
  const all = counted && count === undefined && keys.length === 0 ? [UNREADABLE] : keys;
  const details = { count, countSite: counted ? first.site : undefined, keys: shuffle ? all : [], shuffle };
  return frame(addRepartition(m, input, call, details, certainColumnsOf(others)));
}

/** Python adds lists with the `+` of numbers, so there the step before tells which is meant. */
function concatenates(input: Step, { args }: Invocation): boolean {
  const holdsLists = input.kind === "map" && input.closure?.givesList === true;
  return args.some(({ value }) => {
    const nodes = value.kind === "function" ? descendantsOf(value.node) : [];
    const joins = (node: Node): boolean =>
      node.kind === "binary" &&
      (/^(\+\+|:::?|:\+|\+:)$/.test(node.operator) ||
        (holdsLists && node.operator === "+" && node.left.kind === "name"));
    return nodes.some((node) => joins(node) || (node.kind === "member" && /^(union|extend|append)$/.test(node.name)));
  });
}

function byKey(m: Driver, input: Step, call: Invocation): Value {
  const closures = call.args.map(({ value }) => runOnExecutor(m, value, newClosure(m, "row"), call.site));
  const closure = closures.find(({ capture, sparkUses }) => capture ?? sparkUses[0]);

  return frame(
    addStep(
      m,
      "aggregate",
      call,
      [input],
      { keys: [UNREADABLE], aggregates: [UNREADABLE], concatenates: concatenates(input, call), closure },
      {
        schema: m.api.scala ? declared(["_1", "_2"].map((name) => ({ name, type: UNKNOWN }))) : unknownSchema(),
        rdd: true,
      },
    ),
  );
}

/** The columns that a method only names. Spark 2 passes over those that are missing in `fill`. */
function uses(m: Driver, given: Given | undefined): Facts {
  const value = given?.value;
  const keys =
    value?.kind === "mapping"
      ? list(
          value.entries.map(([key]) => key),
          value.open,
        )
      : value;
  const columns =
    given && keys && keys.kind !== "scalar" ? certainColumnsOf([{ ...given, value: keys, name: undefined }]) : [];
  const optional = versionAtLeast(m.plan.environment.sparkVersion, "3.0") === false;
  return { operation: { kind: "use", columns, optional } };
}

function nullHandling(m: Driver, input: Step, call: Invocation): Value {
  const value = argument(call, 0, "value");
  const listed = call.args.find((arg) => arg.name === "subset" || (m.api.scala && arg.value.kind === "list"));
  if (!call.name.startsWith("fill")) {
    const tested = call.name.startsWith("drop") ? (listed ?? argument(call, 2)) : undefined;
    const keys = tested && columnsOf([{ ...tested, name: undefined }]);
    return frame(addStep(m, "pass", call, [input], { role: "subset", keys }, uses(m, tested)));
  }
  const subset = argument(call, 1, "subset");
  const keys =
    value?.value.kind === "mapping"
      ? value.value.entries.map(([key]) => reference(key))
      : subset
        ? columnsOf([subset])
        : [];
  return frame(
    addStep(
      m,
      "pass",
      call,
      [input],
      { role: "fill", keys },
      uses(m, value?.value.kind === "mapping" ? value : subset),
    ),
  );
}

function distinct(m: Driver, input: Step, call: Invocation): Value {
  const [first] = call.args;
  const keys = first && call.name !== "distinct" && !isNull(first.value) ? columnsOf(call.args) : undefined;
  const columns =
    keys &&
    certainColumnsOf(call.args).map((key) => (key.kind === "reference" ? { ...key, name: asOnePart(key.name) } : key));
  return frame(addStep(m, "distinct", call, [input], { keys }, { operation: { kind: "distinct", columns } }));
}

function transformation(m: Driver, receiver: FrameValue, call: Invocation): Value | undefined {
  const input = receiver.step;
  const { name, site } = call;
  const [first, ...rest] = call.args;
  switch (name) {
    case "filter":
    case "where":
      return filter(m, input, call);
    case "join":
    case "joinWith":
    case "crossJoin":
    case "cartesian":
    case "leftOuterJoin":
    case "rightOuterJoin":
    case "fullOuterJoin":
      return join(m, input, call);
    case "groupBy":
    case "groupby":
    case "rollup":
    case "cube":
    case "groupByKey":
      return input.rdd
        ? byKey(m, input, call)
        : {
            kind: "grouped",
            input,
            keys: columnsOf(call.args),
            certainKeys: certainColumnsOf(call.args),
            method: name,
            site,
          };
    case "agg":
      return groupedMethod(m, { kind: "grouped", input, keys: [], certainKeys: [], method: name, site }, call);
    case "distinct":
    case "dropDuplicates":
    case "drop_duplicates":
    case "dropDuplicatesWithinWatermark":
      return distinct(m, input, call);
    case "orderBy":
    case "sort":
    case "sortBy":
    case "sortByKey":
    case "sortWithinPartitions":
      return frame(addSort(m, input, call, columnsOf(call.args), certainColumnsOf(call.args)));
    case "limit":
      return frame(addStep(m, "limit", call, [input], { count: numberOf(first?.value) }));
    case "repartition":
    case "repartitionByRange":
    case "coalesce":
      return repartition(m, input, call);
    case "union":
    case "unionAll":
    case "unionByName":
    case "intersect":
    case "intersectAll":
    case "intersection":
    case "except":
    case "exceptAll":
    case "subtract":
      return setOperation(m, input, call);
    case "hint": {
      const hint = textOf(first?.value)?.toLowerCase() ?? "";
      return frame(
        addStep(m, "hint", call, [input], { name: /^(broadcast(join)?|mapjoin)$/.test(hint) ? "broadcast" : hint }),
      );
    }
    case "alias":
    case "as":
      if (first?.value.kind === "string" || name === "alias")
        return frame(addAlias(m, input, call, textOf(first?.value)));
      return frame(first ? addAlias(m, input, call, undefined) : checkEncoder(m, input, call));
    case "toDS":
    case "rdd":
      return pass(m, input, call, "convert", {
        rdd: name === "rdd",
        schema: name === "rdd" ? unknownSchema() : input.schema,
      });
    case "withWatermark": {
      const time = argument(call, 0, "eventTime");
      return frame(
        addStep(
          m,
          "pass",
          call,
          [input],
          { role: "watermark", keys: [reference(time?.value ?? unknown())] },
          uses(m, time),
        ),
      );
    }
    case "checkpoint":
    case "localCheckpoint": {
      const eager = argument(call, 0, "eager")?.value;
      return frame(
        addStep(m, "pass", call, [input], {
          role: "checkpoint",
          lazy: eager?.kind === "scalar" && eager.value === false,
        }),
      );
    }
    case "sample":
    case "sampleBy":
      return pass(m, input, call, "sample", name === "sampleBy" ? uses(m, argument(call, 0, "col")) : {});
    case "randomSplit":
      return list([pass(m, input, call, "sample")], true);
    case "describe":
    case "summary":
    case "freqItems":
    case "crosstab":
      return addStatistics(m, input, call);
    case "fillna":
    case "dropna":
      return nullHandling(m, input, call);
    case "transform": {
      checkTransform(m, call);
      const result = first && m.call(first.value, { name, site, args: [{ value: receiver, site }, ...rest] });
      return result?.kind === "frame" ? result : frameBehind(m, result, site, false);
    }
    default:
      if (ROW_MAPS.has(name) || PARTITION_MAPS.has(name)) return mapRows(m, input, call);
      if (RDD_REDUCTIONS.has(name)) return byKey(m, input, call);
      if (RESHAPES.has(name))
        return pass(m, input, call, "reshape", {
          ...reshaped(input, call),
          rdd: input.rdd || (name === "toJSON" && m.api.python),
        });
      if (input.rdd && RDD_PLACEMENTS.has(name))
        return frame(addStep(m, "repartition", call, [input], { keys: [UNREADABLE], shuffle: true }));
      return KEEP_SHAPE.has(name) ? pass(m, input, call, "other") : projection(m, input, call);
  }
}

/** `df.columns`, or with their types, `df.dtypes`. */
function columnList(m: Driver, schema: Schema, withTypes: boolean): Value {
  const items = (isComplete(schema) ? schema.output.all() : []).map(({ name, type }): Value => {
    const known = (text: string | undefined): Value => ({
      ...(text === undefined ? unknown() : plainString(text)),
      madeOf: "names",
    });
    // Scala spells a type as its class does.
    return withTypes ? list([known(name), known(m.api.python ? simpleString(type) : undefined)]) : known(name);
  });
  return { ...list(items, !isComplete(schema)), distinct: true, madeOf: "names", madeIn: m.at.timing };
}

const EFFECTS = new Map(
  Object.entries(ACTIONS).flatMap(([effect, names]) =>
    Array.from(names, (name) => [name, effect as ActionStep["effect"]]),
  ),
);

export function frameMethod(m: Driver, receiver: FrameValue, call: Invocation): Value | undefined {
  const { step, face } = receiver;
  const { name, site } = call;
  const first = positional(call)[0]?.value;
  if (call.args.some((arg) => arg.name !== undefined && PANDAS_ARGUMENTS.has(arg.name))) return undefined;
  // A list is sorted by a `key`, and a frame is not.
  if (name === "sort" && call.args.some((arg) => arg.name === "key" || arg.name === "reverse")) return undefined;
  if (step.rdd && name === "setName") return receiver;
  if (step.rdd && /^(localC|c)heckpoint$/.test(name)) {
    addStep(m, "pass", call, [step], { role: "checkpoint", lazy: true });
    return name === "checkpoint" ? NULL : receiver;
  }
  // Spark's `write` takes no arguments, so this one is the project's own extension.
  if (name === "write" && call.args.length > 0) return undefined;
  if (face === "na") return nullHandling(m, step, call);
  // Its plugin has had its say.
  if (face) return undefined;
  // With a partial function, Scala's `collect` is a filter and a map.
  if (name === "collect" && first) return mapRows(m, step, call);
  const result = transformation(m, receiver, call);
  if (result) return result;
  const effect = EFFECTS.get(name);
  if (effect) return addAction(m, step, call, effect);
  if (name === "cache" || name === "persist") addCache(m, step, call, call.args[0]?.value);
  else if (name === "unpersist") addStep(m, "release", call, [step], {});
  else if (/^(create\w*TempView|registerTempTable)$/.test(name)) {
    addView(m, step, call, partialName(call.args[0]?.value), name.includes("Global"));
    return NULL;
  } else if (name === "writeStream") return newWriter(step, site, true);
  else if (name === "write" || name === "writeTo")
    return {
      ...newWriter(step, site, false, name === "writeTo" ? (first ?? unknown()) : undefined),
      batchWriter: m.at.timing,
    };
  else if (name === "mergeInto") {
    const table = argument(call, 0, "table")?.value;
    const target = { name: table, schema: storedSchema(m, table, "table") };
    return startMerge(m, newWriter(step, site, false), call, target, conditionOf(m, argument(call, 1, "condition")));
  } else if (/^saveAs\w+(File|Dataset)$/.test(name)) return addSink(m, step, call, "external");
  else if ((name === "col" || name === "apply") && first) return column(reference(first, step, m.at.timing));
  else if (name === "na") return frame(step, "na");
  else if (/^(sparkSession|sql_ctx|sqlContext)$/.test(name)) return handle("session");
  else if ((name === "columns" || name === "dtypes") && !first) return columnList(m, step.schema, name === "dtypes");
  else if (name === "schema") return schemaValue(step.schema);
  else if (name === "is_cached" || name === "storageLevel") {
    readUnseen(m, step);
    return unknown();
  } else if (name !== "stat") return INSPECTIONS.has(name) || FRAME_PROPERTIES.has(name) ? unknown() : undefined;
  return receiver;
}

/** A Python attribute of a frame: one of its properties, or else a column. */
export function frameProperty(m: Driver, receiver: FrameValue, call: Invocation): Value | undefined {
  const { name, site } = call;
  const { step } = receiver;
  if (FRAME_PROPERTIES.has(name) || /^(write|writeStream|rdd|na|stat|sparkSession|sql_ctx)$/.test(name))
    return frameMethod(m, receiver, call);
  if (step.rdd || receiver.face || name.startsWith("_") || PANDAS_PROPERTIES.has(name) || EFFECTS.get(name)) {
    escape(m, receiver, false);
    return undefined;
  }
  const at = site.node.kind === "member" ? site.origin.locate(site.node.nameSpan) : undefined;
  return { ...column({ kind: "reference", name, frame: step, at, timing: m.at.timing, exact: true }), assumed: true };
}
