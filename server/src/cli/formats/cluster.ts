import type { Actual } from "../../runs/cluster/actual";
import type { RunAdvice, Wishes } from "../../runs/cluster/from-run";
import type { TableAdvice } from "../../runs/cluster/from-tables";
import type { Layout } from "../../runs/cluster/layout";
import { counted, formatDuration, percent } from "../../runs/wording";
import { formatCount } from "../../spark/data/sizes";
import { painter, printable } from "../terminal";

function table(head: readonly string[], rows: readonly (readonly string[])[], chosen: number, own = -1): string {
  const widths = head.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  const line = (cells: readonly string[]): string =>
    cells.map((cell, column) => cell.padStart((widths[column] ?? 0) + 2)).join("");
  const marked = (row: readonly string[], index: number): string => {
    const marks = [index === chosen && "recommended", index === own && "this run"].filter(Boolean);
    const text = marks.length > 0 ? `${line(row)}  <- ${marks.join(", ")}` : line(row);
    return index === chosen ? painter()("bold", text) : text;
  };
  return [line(head), ...rows.map(marked)].join("\n");
}

function recommendation(layout: Layout, aim: string): string {
  const { executors, executorCores, executorMemory, machine, why, flags, workers, nodeType } = layout;
  const cores = counted(executorCores, "core");
  if (workers !== undefined)
    return `Recommended, ${aim}: ${counted(workers, "worker")} with ${cores} each.\nNodes: ${printable(nodeType ?? machine)}, since ${why}.`;
  return [
    `Recommended, ${aim}: ${counted(executors, "executor")} with ${cores} and ${executorMemory} of memory each.`,
    `  spark-submit ${flags}`,
    `Machines: ${machine}, since ${why}.`,
  ].join("\n");
}

function actualText({ local, databricks, cores, executors, executorCores, executorMemory, nodeType }: Actual): string {
  if (cores === undefined) return "The log does not say what cluster it had.";
  const memory = executorMemory === undefined ? "" : ` and ${executorMemory} of memory`;
  if (local || executors === undefined) return `It had ${counted(cores, "core")}${memory} on a local master.`;
  const nodes = nodeType === undefined ? "" : ` (${nodeType})`;
  return `It had up to ${counted(cores, "core")}: ${counted(executors, databricks ? "worker" : "executor")}${nodes} with ${counted(executorCores ?? 0, "core")}${memory} each.`;
}

function amount(value: number): string {
  return value >= 1 ? value.toFixed(2) : value.toPrecision(2);
}

export function runAdviceAsText(
  { actual, warnings, options, recommended, notes }: RunAdvice,
  title: string,
  { deadline, price }: Wishes,
): string {
  const rows = options.map(({ cores, seconds, idle, coreHours, cost }) => [
    formatCount(cores),
    formatDuration(1000 * seconds),
    percent(idle, 1),
    amount(coreHours),
    ...(price === undefined ? [] : [amount(cost)]),
  ]);
  const head = ["cores", "duration", "idle", "core-hours", ...(price === undefined ? [] : ["cost"])];
  const aim =
    deadline === undefined
      ? `as the cheapest within 25% of the fastest${actual.cores === undefined ? "" : " that costs at most 25% more than this run"}`
      : `as the cheapest within ${formatDuration(deadline)}`;
  const sections = [
    ...warnings.map((warning) => painter()("yellow", printable(warning))),
    `${printable(title)} ${printable(actualText(actual))}\nIts tasks, replayed on other numbers of cores:`,
    table(
      head,
      rows,
      options.findIndex(({ cores }) => cores === recommended?.cores),
      options.findIndex(({ cores }) => cores === actual.cores),
    ),
    ...(recommended ? [recommendation(recommended, aim)] : []),
    notes.slice(warnings.length).map(printable).join("\n"),
  ];
  return `${sections.join("\n\n")}\n`;
}

export function tableAdviceAsText({ options, recommended, memoryPerCore, notes }: TableAdvice, title: string): string {
  const rows = options.map(({ cores, waves }) => [formatCount(cores), formatCount(waves), `${memoryPerCore} GB`]);
  const sections = [
    printable(title),
    table(
      ["cores", "waves", "memory for each core"],
      rows,
      options.findIndex(({ cores }) => cores === recommended.cores),
    ),
    recommendation(recommended, "as a start"),
    notes.map(printable).join("\n"),
  ];
  return `${sections.join("\n\n")}\n`;
}
