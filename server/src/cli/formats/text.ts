import type { Finding, Safety } from "../../engine/finding";
import type { Range } from "../../source/document";
import { displayPath } from "../../workspace/paths";
import { restsOnUnknownSource } from "../../workspace/tables/unknown";
import type { Report } from "../report";
import { type Paint, painter, plural, printable } from "../terminal";
import { describeStanding, describeUpgrade } from "./upgrade";

export const SEVERITY_STYLES = { error: "red", warning: "yellow", info: "blue" } as const;
const CONTEXT_CHARACTERS = 100;
const MOST_GAPS = 10;
/** Compiled on need: Unicode's classes take longer than the check of a small file. */
const WIDE = String.raw`[\p{Emoji_Presentation}\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\uff01-\uff60]`;
let wide: RegExp | undefined;

export function placeOf(name: string, { cell, line, column }: Range): string {
  return `${printable(name)}:${cell === undefined ? "" : `cell ${cell}:`}${line}:${column}`;
}

function shown(text: string): string {
  return printable(text).replaceAll("\t", "    ");
}

/** In a terminal's columns. */
function widthOf(text: string): number {
  return /^[ -~]*$/.test(text)
    ? text.length
    : Array.from(text.replace(/\p{Mark}/gu, "").replace((wide ??= new RegExp(WIDE, "gu")), "  ")).length;
}

/** The finding's first line with its range underlined; a very long line is cut to the part around it. */
function frameOf({ span, range, severity }: Finding, text: string, paint: Paint): string[] {
  const cut = range.column - 1 > CONTEXT_CHARACTERS;
  const before = shown(
    `${cut ? "…" : ""}${text.slice(span.start - Math.min(range.column - 1, CONTEXT_CHARACTERS), span.start)}`,
  );
  const [rest = ""] = text.slice(span.start, span.start + CONTEXT_CHARACTERS + 1).split(/[\r\n]/, 1);
  const marked = shown(rest.slice(0, span.end - span.start));
  const after = shown(rest.length > CONTEXT_CHARACTERS ? `${rest.slice(0, -1)}…` : rest);
  const number = String(range.line).padStart(4);
  const underline = paint(SEVERITY_STYLES[severity], "^".repeat(Math.max(1, widthOf(marked))));
  return [
    `${paint("dim", `${number} |`)} ${before}${after}`,
    `${paint("dim", `${" ".repeat(number.length)} |`)} ${" ".repeat(widthOf(before))}${underline}`,
  ];
}

function headlineOf({ rule, severity, path, range, message }: Finding, { cwd }: Report, paint: Paint): string {
  const label = paint(SEVERITY_STYLES[severity], `${severity}[${rule}]`);
  return `${paint("bold", placeOf(displayPath(path, cwd), range))}: ${label} ${printable(message)}`;
}

function describe(finding: Finding, report: Report, paint: Paint): string {
  const text = report.document(finding.path)?.text;
  return [
    headlineOf(finding, report, paint),
    ...(text === undefined ? [] : frameOf(finding, text, paint)),
    ...finding.related.map(
      (evidence) =>
        `     ${paint("dim", "=")} ${placeOf(displayPath(evidence.path, report.cwd), evidence.range)}: ${printable(evidence.message)}`,
    ),
    ...finding.fixes.map(
      (fix) =>
        `     ${paint("dim", "=")} ${paint(fix.safety === "safe" ? "green" : "cyan", `${fix.safety} fix:`)} ${printable(fix.title)}`,
    ),
  ].join("\n");
}

/** The lines of the summary that say what was not checked. */
export function describeGaps({ gaps, cwd }: Pick<Report, "gaps" | "cwd">): string[] {
  const places = gaps.flatMap(({ path, range, reason }) =>
    range ? `  ${placeOf(displayPath(path, cwd), range)}: ${printable(reason)}` : [],
  );
  const unmarked = gaps.filter(({ kind }) => kind === "unmarked-sql");
  const example = printable(displayPath(unmarked[0]?.path ?? "", cwd));
  return [
    places.length > 0 && `Not checked: ${plural(places.length, "place")}.`,
    ...places.slice(0, MOST_GAPS),
    places.length > MOST_GAPS && `  and ${places.length - MOST_GAPS} more, which --format json lists.`,
    unmarked.length > 0 &&
      `Not checked: ${plural(unmarked.length, ".sql file")} not marked as Spark's (${example}${unmarked.length > 1 ? ", …" : ""}). ` +
        'List Spark SQL under "sql" in the configuration, and other SQL under "exclude".',
  ].filter((line) => line !== false);
}

/** The lines that end the report of `--since`. */
export function describeTables({ tables = [], cwd }: Report): string[] {
  const lines = tables.flatMap(({ name, readers, ...changes }) => {
    const told = Object.entries(changes).flatMap(([how, names]) =>
      names.length > 0 ? `${how} ${names.join(", ")}` : [],
    );
    const places = readers.map(({ path, at }) =>
      at ? placeOf(displayPath(at.path, cwd), at.range) : printable(displayPath(path, cwd)),
    );
    return [
      `  table ${printable(`${name}: ${told.join("; ")}`)}`,
      `    read by ${[...new Set(places)].join(", ") || "no file of this project"}`,
    ];
  });
  return lines.length > 0 ? ["", "Tables whose columns changed:", ...lines] : [];
}

/** The safer kind of fix that a finding has. */
export function fixOffered({ fixes }: Finding): Safety | undefined {
  return fixes.some(({ safety }) => safety === "safe") ? "safe" : fixes[0]?.safety;
}

export function summaryOf(report: Report): string {
  const { findings, files, fixed, hidden, since, skipped } = report;
  const counts = (["error", "warning", "info"] as const).flatMap((severity) => {
    const count = findings.filter((finding) => finding.severity === severity).length;
    return count > 0 ? [plural(count, severity)] : [];
  });
  const safe = findings.filter((finding) => fixOffered(finding) === "safe").length;
  const unsafe = findings.filter((finding) => fixOffered(finding) === "unsafe").length;
  const unsized = findings.filter(restsOnUnknownSource).length;
  return [
    `Checked ${plural(files, "file")}${skipped.length > 0 ? ` (${skipped.length} skipped)` : ""}: ${counts.join(", ") || (since === undefined ? "no findings" : "nothing")}${since === undefined ? "" : ` new since ${printable(since)}`}.`,
    ...describeStanding(report),
    ...describeGaps(report),
    fixed > 0 && `Fixed ${plural(fixed, "finding")}.`,
    hidden.old > 0 && `${plural(hidden.old, "older finding")} not shown.`,
    hidden.accepted > 0 && `${plural(hidden.accepted, "finding")} in the baseline.`,
    hidden.minor > 0 && `${plural(hidden.minor, "finding")} below --min-level.`,
    safe > 0 && `${safe} can be fixed with --fix.`,
    unsafe > 0 && `${unsafe} can be fixed with --fix --unsafe-fixes, which may change results.`,
    unsized > 0 && `${unsized} would be settled by table sizes. Run \`sparkvet tables unknown\` to see which.`,
    findings[0] && `Run \`sparkvet explain ${findings[0].rule}\` to read about a rule.`,
  ]
    .filter(Boolean)
    .concat(describeUpgrade(report), describeTables(report))
    .join("\n");
}

/** One line for each finding, and nothing else. */
export function formatConcise(report: Report): string {
  const paint = painter();
  return report.findings.map((finding) => `${headlineOf(finding, report, paint)}\n`).join("");
}

export function formatText(report: Report): string {
  const paint = painter();
  return `${[...report.findings.map((finding) => describe(finding, report, paint)), summaryOf(report)].join("\n\n")}\n`;
}
