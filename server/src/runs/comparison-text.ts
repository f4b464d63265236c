/** A comparison in words, for the terminal and the editor. */
import { formatCount, formatSize } from "../spark/data/sizes";
import type { Change, Comparison, LineChange } from "./comparison";
import type { Cost, Part, Report } from "./report";
import { counted, formatDuration, labelsText } from "./wording";

const MOST_LINES = 15;
const NOTABLE_SHARE = 0.01;
/** An input that changes by less is taken to be the same. */
const NOTABLE_GROWTH = 0.05;

function growth(before: number, after: number): string {
  const change = Math.round(100 * (after / before - 1));
  return `${change < 0 ? "-" : "+"}${formatCount(Math.abs(change))}%`;
}

/** Such as `time 4 s → 2 s (-50%)`. Nothing if neither run has any. */
function shift(name: string, format: (amount: number) => string, before?: number, after?: number): string[] {
  if (!before && !after) return [];
  const shown = (amount: number | undefined): string => (amount === undefined ? "none" : format(amount));
  if (before === after) return [`${name} ${shown(after)} in both`];
  return [
    `${name} ${shown(before)} → ${shown(after)}${before && after !== undefined ? ` (${growth(before, after)})` : ""}`,
  ];
}

function costs({ before, after }: Change<Cost>): string {
  return [
    ...shift("task time", formatDuration, before?.taskTime, after?.taskTime),
    ...shift("shuffle", formatSize, before?.shuffledBytes, after?.shuffledBytes),
    ...shift("spill", formatSize, before?.spilledBytes, after?.spilledBytes),
    ...shift("rows", formatCount, before?.rows, after?.rows),
  ].join(" · ");
}

/** So that more data is not taken for slower code. */
function input({ before, after }: Change<Part>): string[] {
  const read = shift("input", formatSize, before?.inputBytes, after?.inputBytes);
  if (!before?.inputBytes || !after?.inputBytes || !before.taskTime) return read;
  if (Math.abs(after.inputBytes / before.inputBytes - 1) < NOTABLE_GROWTH) return read;
  const pace = growth(before.taskTime / before.inputBytes, after.taskTime / after.inputBytes);
  return [`${read.join()} · time for each byte of input ${pace}`];
}

function caveats({ run, failure }: Report): string[] {
  if (failure) return [`A job of ${run.name} failed with ${failure.kind}, so it may lack some of the work.`];
  return run.gaps.length > 0 ? [`The log of ${run.name} is not whole, so its numbers may be too low.`] : [];
}

/** Its lines, each of which can hold the user's text. `whereIs` spells a place. */
export function comparisonText(comparison: Comparison, whereIs: (line: LineChange) => string): string[] {
  const { before, after, outputs, lines, settings } = comparison;
  const indented = (texts: readonly string[]): string[] => texts.filter(Boolean).map((text) => `    ${text}`);
  const least = NOTABLE_SHARE * Math.max(before.taskTime, after.taskTime);
  const notable = lines.filter((line) => Math.max(line.before?.taskTime ?? 0, line.after?.taskTime ?? 0) >= least);
  const shown = notable.slice(0, MOST_LINES);
  const shared = [...outputs, ...lines].some((each) => each.before && each.after);
  const sections = [
    [
      `${before.run.name} → ${after.run.name}`,
      ...caveats(before),
      ...caveats(after),
      ...(shared ? [] : ["These runs share no output and no line, so they may be of different jobs."]),
      ...indented([
        ...shift("duration", formatDuration, before.run.duration, after.run.duration),
        costs(comparison),
        ...input(comparison),
      ]),
    ],
    settings.length > 0
      ? [
          "Changed settings:",
          ...settings.map((each) => `  ${each.name}: ${each.before ?? "not set"} → ${each.after ?? "not set"}`),
        ]
      : ["Of the settings that are kept, none has changed."],
    outputs.length > 0 && [
      "By output, the largest change first:",
      ...outputs.flatMap((output) => [`  ${output.name}`, ...indented([costs(output), ...input(output)])]),
    ],
    shown.length > 0 && [
      "By line:",
      ...shown.flatMap((line) => [
        `  ${whereIs(line)}  ${labelsText(line.labels)}${line.removed ? "  (removed since)" : ""}`,
        ...indented([costs(line)]),
      ]),
      ...(lines.length > shown.length ? [`  and ${counted(lines.length - shown.length, "line")} with less`] : []),
    ],
  ];
  return sections.flatMap((section, index) => (section ? [...(index > 0 ? [""] : []), ...section] : []));
}
