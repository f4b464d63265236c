import { descendantsOf } from "../frontends/children";
import type { Node } from "../frontends/ir";
import { displayText, plainString } from "../interpreter/strings";
import { escape } from "../interpreter/unseen";
import {
  argument,
  list,
  NULL,
  numberOf,
  positional,
  textOf,
  unknown,
  type Invocation,
  type Value,
} from "../interpreter/values";
import { UNREADABLE } from "../plan/column";
import { showing } from "../plan/schema";
import type { ActionStep, PassStep, Step } from "../plan/steps";
import { isOneOf } from "../source/tags";
import { addAction, addCache } from "./actions";
import { groupedMethod } from "./aggregates";
import { GLOBAL_VIEWS } from "./catalog";
import { join, setOperation } from "./combinations";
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
import { columnsOf, reference } from "./operands";
import { projection } from "./projections";
import { sqlColumn } from "./sql";
import { addStep, frameBehind, NO_SCHEMA, readUnseen, type Facts } from "./steps";
import { partialName } from "./targets";
import { newClosure, runOnExecutor } from "./udfs";
import { column, frame, handle, type FrameValue } from "./values";
import { withWindows } from "./windows";
import { addMerge, addSink, newWriter } from "./writers";

function pass(
  m: Driver,
  input: Step,
  call: Invocation,
  role: PassStep["role"],
  facts: Facts = {},
  name?: string,
): FrameValue {
  return frame(addStep(m, "pass", call, [input], { role, name }, facts));
}

function mapRows(m: Driver, input: Step, call: Invocation): Value {
  const closure = runOnExecutor(
    m,
    call.args[0]?.value,
    newClosure(m, PARTITION_MAPS.has(call.name) ? "partition" : "row"),
    call.site,
  );
  const isFilter = call.name === "filter";

  return frame(addStep(m, "map", call, [input], { closure }, { schema: isFilter ? input.schema : NO_SCHEMA }));
}

function filter(m: Driver, input: Step, call: Invocation): Value {
  const given = call.args[0]?.value ?? unknown();
  if (input.rdd || given.kind === "function") return mapRows(m, input, call);
  const condition = sqlColumn(m, given, call.site);
  withWindows(m, input, [condition]);
  return frame(addStep(m, "filter", call, [input], { condition }, { schema: showing(input.schema, [condition]) }));
}

function repartition(m: Driver, input: Step, call: Invocation): Value {
  const first = argument(call, 0, "numPartitions");
  const counted = first !== undefined && !first.spread && !isOneOf(first.value.kind, "column", "string", "list");
  const keys = columnsOf(call.args.filter((arg) => !counted || arg !== first));
  const count = counted ? numberOf(first.value) : undefined;
  const shuffle = call.name !== "coalesce";
  // A first argument that we cannot read is a count or a column.
  return frame(
    addStep(m, "repartition", call, [input], {
      count,
      countSite: counted ? first.site : undefined,
      keys: shuffle ? (counted && count === undefined && keys.length === 0 ? [UNREADABLE] : keys) : [],
      shuffle,
    }),
  );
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
      { schema: NO_SCHEMA, rdd: true },
    ),
  );
}

function nullHandling(m: Driver, input: Step, call: Invocation): Value {
  if (!call.name.startsWith("fill")) return pass(m, input, call, "subset");
  const value = argument(call, 0, "value")?.value;
  const subset = argument(call, 1, "subset");
  const keys =
    value?.kind === "mapping" ? value.entries.map(([key]) => reference(key)) : subset ? columnsOf([subset]) : [];
  return frame(addStep(m, "pass", call, [input], { role: "fill", keys }));
}

function view(m: Driver, input: Step, call: Invocation): Value {
  const name = textOf(call.args[0]?.value);
  const { step } = pass(m, input, call, "view", {}, name);
  const isGlobal = call.name.includes("Global");
  m.catalog.defineView((isGlobal ? GLOBAL_VIEWS : "") + partialName(call.args[0]?.value), step, m.at.timing);
  // Other files and later calls find a view by its name.
  if (isGlobal) escape(m, frame(step), true);
  else if (name === undefined || m.at.timing.root !== undefined) readUnseen(m, step);
  return NULL;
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
        : { kind: "grouped", input, keys: columnsOf(call.args), method: name, site };
    case "agg":
      return groupedMethod(m, { kind: "grouped", input, keys: [], method: name, site }, call);
    case "distinct":
    case "dropDuplicates":
    case "drop_duplicates":
    case "dropDuplicatesWithinWatermark": {
      const keys = first && name !== "distinct" ? columnsOf(call.args) : undefined;
      return frame(addStep(m, "distinct", call, [input], { keys }));
    }
    case "orderBy":
    case "sort":
    case "sortBy":
    case "sortByKey":
    case "sortWithinPartitions": {
      const keys = columnsOf(call.args);
      return frame(
        addStep(
          m,
          "sort",
          call,
          [input],
          { global: name !== "sortWithinPartitions", keys },
          { schema: showing(input.schema, keys) },
        ),
      );
    }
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
      return first ? pass(m, input, call, "alias", {}, textOf(first.value)) : receiver;
    case "toDS":
    case "rdd":
      return pass(m, input, call, "convert", { rdd: name === "rdd", schema: NO_SCHEMA });
    case "withWatermark":
      return frame(
        addStep(m, "pass", call, [input], {
          role: "watermark",
          keys: [reference(argument(call, 0, "eventTime")?.value ?? unknown())],
        }),
      );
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
      return pass(m, input, call, "sample");
    case "randomSplit":
      return list([pass(m, input, call, "sample")], true);
    case "describe":
    case "summary":
    case "freqItems":
    case "crosstab": {
      const keys = name === "crosstab" ? [UNREADABLE] : [];
      return frame(addStep(m, "aggregate", call, [input], { keys, aggregates: [UNREADABLE] }, { schema: NO_SCHEMA }));
    }
    case "fillna":
    case "dropna":
      return nullHandling(m, input, call);
    case "unknown":
      return pass(m, input, call, "unknown", { schema: NO_SCHEMA });
    case "transform": {
      const result = first && m.call(first.value, { name, site, args: [{ value: receiver, site }, ...rest] });
      return result?.kind === "frame" ? result : frameBehind(m, result, site, false);
    }
    default:
      if (ROW_MAPS.has(name) || PARTITION_MAPS.has(name)) return mapRows(m, input, call);
      if (RDD_REDUCTIONS.has(name)) return byKey(m, input, call);
      if (RESHAPES.has(name))
        return pass(m, input, call, "reshape", {
          schema: NO_SCHEMA,
          rdd: input.rdd || (name === "toJSON" && m.api.python),
        });
      if (input.rdd && RDD_PLACEMENTS.has(name))
        return frame(addStep(m, "repartition", call, [input], { keys: [UNREADABLE], shuffle: true }));
      return KEEP_SHAPE.has(name) ? pass(m, input, call, "other") : projection(m, input, call);
  }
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
  else if (/^(create\w*TempView|registerTempTable)$/.test(name)) return view(m, step, call);
  else if (name === "writeStream") return newWriter(step, site, true);
  else if (name === "write" || name === "writeTo")
    return {
      ...newWriter(step, site, false, name === "writeTo" ? (first ?? unknown()) : undefined),
      batchWriter: m.api.sql ? undefined : m.at.timing,
    };
  else if (name === "mergeInto") return addMerge(m, step, call, displayText(argument(call, 0, "table")?.value));
  else if (/^saveAs\w+(File|Dataset)$/.test(name)) return addSink(m, step, call, "external");
  else if ((name === "col" || name === "apply") && first) return column(reference(first, step, m.at.timing));
  else if (name === "na") return frame(step, "na");
  else if (/^(sparkSession|sql_ctx|sqlContext)$/.test(name)) return handle("session");
  else if (name === "columns" && !first)
    return {
      ...(step.schema.complete ? list(step.schema.fields.map((field) => plainString(field.name))) : list([], true)),
      distinct: true,
      madeOf: "names",
    };
  else if (name === "schema" || name === "dtypes") return { ...unknown(), madeOf: "names" };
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
  return { ...column({ kind: "reference", name, frame: step, at }), assumed: true };
}
