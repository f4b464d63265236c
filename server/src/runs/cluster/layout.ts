/** From a number of cores and what each needs, to executors and a kind of machine. */
import { formatSize, GB } from "../../spark/data/sizes";
import { memoryText } from "./actual";

export interface Layout {
  readonly executors: number;
  readonly executorCores: number;
  /** In Spark's spelling, such as `8g`. */
  readonly executorMemory: string;
  readonly machine: "memory optimized" | "compute optimized" | "storage optimized" | "general purpose";
  readonly why: string;
  /** For `spark-submit`. Empty on Databricks, where a worker is one executor and its node decides the rest. */
  readonly flags: string;
  readonly workers?: number;
  /** Set where the run's own kind of node is kept. */
  readonly nodeType?: string;
}

export interface Needs {
  /** What the largest task needs for its sorts and hash tables; 0 if that is unknown. */
  readonly taskMemory: number;
  /** Shuffle and spill files, in all. */
  readonly diskBytes: number;
  /** Such as `the largest task needed`. */
  readonly evidence: string;
}

export const EXECUTOR_CORES = 4;
/** Spark gives 60% of the heap to execution and storage, and keeps half of that for cached data if there is any. */
const HEAP_PER_EXECUTION_BYTE = 2;
const LEAST_GB_PER_CORE = 2;
/** What a general-purpose machine has for each core. */
const USUAL_GB_PER_CORE = 4;
const USUAL_DISK_PER_CORE = 25 * GB;

/** Up to whole executors: of `size` cores, or else of the usual size or one smaller. */
export function wholeExecutors(cores: number, size?: number): number {
  if (size === undefined && cores <= EXECUTOR_CORES) return Math.ceil(cores);
  return Math.ceil(cores / (size ?? EXECUTOR_CORES)) * (size ?? EXECUTOR_CORES);
}

export function memoryPerCore({ taskMemory }: Pick<Needs, "taskMemory">): number {
  return Math.max(LEAST_GB_PER_CORE, Math.ceil((HEAP_PER_EXECUTION_BYTE * taskMemory) / GB));
}

function machineFor(gigabytesPerCore: number, diskPerCore: number): Layout["machine"] {
  if (gigabytesPerCore > USUAL_GB_PER_CORE) return "memory optimized";
  if (diskPerCore > USUAL_DISK_PER_CORE) return "storage optimized";
  return gigabytesPerCore > LEAST_GB_PER_CORE ? "general purpose" : "compute optimized";
}

/** `why` is the reason for `memory`, which is the heap of one executor. */
export function layoutOf(
  cores: number,
  { executorCores, memory, why }: { executorCores: number; memory: number; why: string },
  diskBytes: number,
): Layout {
  const [executors, executorMemory] = [cores / executorCores, memoryText(memory)];
  const machine = machineFor(memory / executorCores / GB, diskBytes / cores);
  const disk = `, and there are ${formatSize(diskBytes / cores)} of shuffle and spill files for each core`;
  return {
    ...{ executors, executorCores, executorMemory, machine },
    why: machine === "storage optimized" ? why + disk : why,
    flags: `--num-executors ${executors} --executor-cores ${executorCores} --executor-memory ${executorMemory}`,
  };
}

/** The cores of each executor, so that they come out even. */
export function executorSize(cores: number): number {
  return [EXECUTOR_CORES, 5, 3, 2].find((size) => cores % size === 0) ?? 1;
}

/** Where no executors are known to start from. */
export function layoutFor(cores: number, needs: Needs, size?: number): Layout {
  const executorCores = size ?? executorSize(cores);
  const perCore = needs.taskMemory > 0 ? memoryPerCore(needs) : USUAL_GB_PER_CORE;
  const why =
    needs.taskMemory > 0
      ? `${needs.evidence} ${formatSize(needs.taskMemory)}, for which ${perCore} GB of heap for each core is enough`
      : `the log does not say how much memory the tasks used, and ${perCore} GB for each core is usual`;
  return layoutOf(cores, { executorCores, memory: executorCores * perCore * GB, why }, needs.diskBytes);
}

export function onDatabricks(layout: Layout, nodeType?: string): Layout {
  return { ...layout, flags: "", workers: layout.executors, nodeType };
}
