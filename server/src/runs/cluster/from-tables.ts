/** Sizes a cluster for code that has not run. Table sizes give partitions and memory, and say nothing of time. */
import type { Plan } from "../../plan/plan";
import { shuffles } from "../../plan/shuffles";
import { formatSize, MB } from "../../spark/data/sizes";
import { publicName } from "../log/secrets";
import { sum } from "../summary";
import { counted } from "../wording";
import { type Layout, layoutFor, memoryPerCore, onDatabricks, wholeExecutors } from "./layout";

export interface Waves {
  readonly cores: number;
  /** How many tasks each core runs, one after another, to read the input. */
  readonly waves: number;
}

export interface TableAdvice {
  readonly bytes: number;
  readonly partitions: number;
  /** In GB. */
  readonly memoryPerCore: number;
  readonly options: readonly Waves[];
  readonly recommended: Waves & Layout;
  readonly notes: readonly string[];
}

const PARTITION_BYTES = 128 * MB;
/** Columnar files take about this many times their size once they are unpacked into rows. */
const UNPACKED = 4;
/** Enough for slow tasks to even out, with cores that are seldom idle. */
const WAVES = 16;

/** Gives the reason if no size is known. */
export function adviseFromTables(plan: Plan): TableAdvice | string {
  const reads = plan.steps("read").filter(({ from }) => from !== "local" && from !== "catalog" && from !== "parameter");
  const sizes = new Map(reads.map((read) => [read.target ?? read.variable ?? "a source", read.table?.bytes]));
  const unknown = [...sizes].flatMap(([name, bytes]) => (bytes === undefined ? (publicName(name) ?? "a query") : []));
  const bytes = sum([...sizes.values()], (size) => size ?? 0);
  if (bytes === 0) return unknown.length > 0 ? `no size is known for ${unknown.join(", ")}` : "it reads no table";
  const partitions = sum([...sizes.values()], (size) => Math.ceil((size ?? 0) / PARTITION_BYTES));
  const wavesOn = (cores: number): Waves => ({ cores, waves: Math.ceil(partitions / cores) });
  const cores = wholeExecutors(Math.max(Math.min(partitions, 4), partitions / WAVES));
  const counts = new Set(
    [1 / 8, 1 / 4, 1 / 2, 1, 2, 4].map((factor) => wholeExecutors(Math.min(partitions, cores * factor))),
  );
  const moves = plan.all.some(shuffles);
  const needs = {
    taskMemory: UNPACKED * Math.min(bytes, PARTITION_BYTES),
    diskBytes: moves ? bytes : 0,
    evidence: "a partition unpacks to about",
  };
  const layout = layoutFor(cores, needs);
  const shufflePartitions = Math.ceil(partitions / cores) * cores;
  const flags = moves ? `${layout.flags} --conf spark.sql.shuffle.partitions=${shufflePartitions}` : layout.flags;
  const isDatabricks = plan.environment.platform === "databricks";
  const notes = [
    `It reads up to ${formatSize(bytes)}, in ${counted(partitions, "partition")} of ${formatSize(PARTITION_BYTES)}. Filters may leave less.`,
    unknown.length > 0 && `No size is known for ${unknown.join(", ")}, which is left out.`,
    "Table sizes do not tell how long it takes or what it costs. Import a run for those.",
  ];
  return {
    bytes,
    partitions,
    memoryPerCore: memoryPerCore(needs),
    options: [...counts].map(wavesOn),
    recommended: { ...wavesOn(cores), ...(isDatabricks ? onDatabricks(layout) : { ...layout, flags }) },
    notes: notes.filter((note) => note !== false),
  };
}
