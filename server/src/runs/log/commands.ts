/**
 * What a query is run for. A table format such as Delta Lake runs one write as many queries, none of which names the
 * table: only the command around them does.
 */
import { type JsonObject, stringAt } from "../../source/json";
import type { Command, Execution, Query } from "./application";
import type { Operator } from "./operators";

const DELTA_CHANGE = /^Execute (Merge|Delete|Update|OptimizeTable)\w*Command/;
const DELTA_PATHS = [
  /DeltaDataSource@\w+, \[(?:.*, )?path=([^,\]\n]+)/,
  /Delta\[version=\d+, ([^\]\n]+)\]/,
  /DeltaTableV2\([^,]*,(\w+:\/[^,\n]+)/,
];
/** Plans can take megabytes, and the command's own arguments come early. */
const SEARCHED = 100_000;

function deltaPath(event: JsonObject, name: string): string | undefined {
  const described = (stringAt(event, "physicalPlanDescription") ?? "").slice(0, SEARCHED);
  // The source of a merge can be a Delta table too, so only the command's own line counts.
  const own = described.split(/^\(\d+\) /m).find((part) => part.startsWith(name.replace("Execute ", ""))) ?? "";
  const text = /^Arguments: .*/m.exec(own)?.[0] ?? stringAt(event, "sparkPlanInfo", "simpleString") ?? "";
  return DELTA_PATHS.map((pattern) => pattern.exec(text.slice(0, 5000))?.[1]).find(Boolean);
}

/** `top` is the last operator of the execution's plan. */
export function commandOf(event: JsonObject, top: Operator | undefined): Command | undefined {
  const name = stringAt(event, "sparkPlanInfo", "nodeName") ?? "";
  const change = DELTA_CHANGE.exec(name)?.[1];
  if (change === undefined && top?.kind !== "write") return undefined;
  const kind = change === undefined ? "write" : change === "Merge" ? "merge" : "change";
  const [table, path] = [top?.table, top?.path ?? deltaPath(event, name)];
  return { kind, target: (table ?? path) === undefined ? undefined : { table, path } };
}

/** From a stream's report of its progress. */
export function sinkOf(event: JsonObject): Command["target"] {
  const path = /^(?:Delta|File)Sink\[(.+)\]$/.exec(stringAt(event, "progress", "sink", "description") ?? "")?.[1];
  return path === undefined ? undefined : { path };
}

/** Marks the queries that a table format runs for itself, and ends each other query of a command with its write. */
export function withCommands(executions: readonly Execution[]): Execution[] {
  const ended = new Map<Query, Map<string, Query>>();
  const endedWith = (query: Query, write: Operator): Query => {
    const [known, key] = [ended.get(query) ?? new Map<string, Query>(), JSON.stringify(write)];
    const result = known.get(key) ?? { ...query, operators: [...query.operators, write] };
    ended.set(query, known.set(key, result));
    return result;
  };
  return executions.map((execution) => {
    const { queries, command, counts, resultRows } = execution;
    const operators = queries[0]?.operators ?? [];
    const log = operators.find(({ source }) => source === "table log");
    // The plan of a `DELETE` names no path.
    if (log && command?.kind === "change") command.target ??= { path: log.path };
    if (log) return { ...execution, upkeep: { logOf: log.path } };
    if (command?.kind === "change" || operators.some(({ source }) => source === "merge source"))
      return { ...execution, upkeep: {} };
    if (!command?.target && command?.kind !== "merge") return execution;
    if (operators.at(-1)?.kind === "write") return execution;
    const written = command.kind === "write" && resultRows !== undefined ? { rows: resultRows } : undefined;
    const write: Operator = { kind: "write", ...command.target, merges: command.kind === "merge" };
    return {
      ...execution,
      queries: queries.map((query) => endedWith(query, write)),
      counts: counts.map((own) => [...own, written]),
    };
  });
}
