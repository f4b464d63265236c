import { RANK } from "../../engine";
import type { Finding } from "../../engine/finding";
import type { Report } from "../report";
import { painter } from "../terminal";
import { fixOffered, SEVERITY_STYLES, summaryOf } from "./text";

/** One row for each rule and level, the commonest first. */
function rowsOf({ findings }: Report) {
  const rows = new Map<
    string,
    Pick<Finding, "rule" | "severity"> & Record<"count" | "safeFixes" | "unsafeFixes", number>
  >();
  for (const finding of findings) {
    const { rule, severity } = finding;
    const row = rows.get(rule + severity) ?? { rule, severity, count: 0, safeFixes: 0, unsafeFixes: 0 };
    rows.set(rule + severity, row);
    row.count++;
    const fix = fixOffered(finding);
    if (fix) row[`${fix}Fixes`]++;
  }
  return [...rows.values()].sort(
    (a, b) => b.count - a.count || RANK[b.severity] - RANK[a.severity] || (a.rule < b.rule ? -1 : 1),
  );
}

export function formatStatisticsAsJson(report: Report): string {
  return `${JSON.stringify({ version: 1, files: report.files, statistics: rowsOf(report) }, null, 2)}\n`;
}

export function formatStatistics(report: Report): string {
  const paint = painter();
  const rows = rowsOf(report);
  const width = Math.max(...rows.map(({ rule }) => rule.length));
  const lines = rows.map(({ rule, severity, count, safeFixes, unsafeFixes }) => {
    const fixes = [safeFixes && `${safeFixes} safe`, unsafeFixes && `${unsafeFixes} unsafe`].filter(Boolean).join(", ");
    const level = paint(SEVERITY_STYLES[severity], severity.padEnd("warning".length));
    const number = String(count).padStart(String(rows[0]?.count).length);
    return `${`${number}  ${level}  ${rule.padEnd(width)}  ${fixes && `fixes: ${fixes}`}`.trimEnd()}\n`;
  });
  return `${lines.join("")}${lines.length > 0 ? "\n" : ""}${summaryOf(report)}\n`;
}
