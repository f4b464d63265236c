import { formatCount } from "../spark/data/sizes";
import type { MeasuredStep, Run } from "./summary";

const MONTHS = "January February March April May June July August September October November December".split(" ");

export function formatDuration(milliseconds: number): string {
  const seconds = milliseconds / 1000;
  if (seconds < 0.9995) return `${Math.round(milliseconds)} ms`;
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 6000 ? `${(seconds / 60).toFixed(seconds < 600 ? 1 : 0)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function percent(part: number, whole: number): string {
  const share = whole > 0 ? (100 * part) / whole : 0;
  return share > 0 && share < 0.5 ? "<1%" : `${Math.round(share)}%`;
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Such as `the run of 3 May 2026`. */
export function runTitle({ started, trial }: Pick<Run, "started" | "trial">): string {
  const date = new Date(started);
  return `the ${trial ? "local " : ""}run of ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()] ?? ""} ${date.getUTCFullYear()}`;
}

/** Such as `join on user_id`. */
export function stepLabel({ noun, subject }: MeasuredStep): string {
  if (subject === undefined) return noun;
  const link = /^(read|write|UDF)$/.test(noun) ? "" : /^(join|dropDuplicates|distinct)$/.test(noun) ? "on " : "by ";
  return `${noun} ${link}${subject}`;
}

/** A step whose rows a run has counted is no longer of unknown size. */
export function sizeWhenRun(size: string, rows: number | undefined): string {
  return rows !== undefined && ["unbounded", "unknown size"].includes(size)
    ? `${counted(rows, "row")} when it ran`
    : size;
}

const MOST_LABELS = 3;

/** Those of one line, which in a shared helper can be many. */
export function labelsText(labels: readonly string[]): string {
  const more = labels.length - MOST_LABELS;
  return labels.slice(0, MOST_LABELS).join("; ") + (more > 0 ? `; and ${more} more` : "");
}
