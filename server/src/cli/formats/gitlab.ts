import { fingerprintOf } from "../../workspace/accepted";
import { displayPath } from "../../workspace/paths";
import { digest } from "../../workspace/store";
import type { Report } from "../report";

const SEVERITIES = { error: "critical", warning: "major", info: "info" };

/** GitLab's code quality report. */
export function formatGitlab({ cwd, findings, document }: Report): string {
  const counts = new Map<string, number>();
  const issues = findings.map((finding) => {
    const { rule, severity, range, message } = finding;
    const path = displayPath(finding.path, cwd).replace(/^\.\//, "");
    // GitLab shows one issue for each fingerprint, and compares branches by them, so they hold no line number.
    const key = [path, rule, fingerprintOf(finding, document(finding.path))].join("\n");
    const count = counts.set(key, (counts.get(key) ?? 0) + 1).get(key);
    const isInCell = range.cell !== undefined;
    return {
      description: `${rule}: ${isInCell ? `Cell ${range.cell}, line ${range.line}: ` : ""}${message}`,
      check_name: rule,
      fingerprint: digest(`${key}\n${count}`),
      severity: SEVERITIES[severity],
      location: { path, lines: isInCell ? { begin: 1 } : { begin: range.line, end: range.endLine } },
    };
  });
  return `${JSON.stringify(issues, null, 2)}\n`;
}
