import { displayPath } from "../../workspace/paths";
import type { Report } from "../report";

export function formatJson({ cwd, files, findings, skipped, gaps, tables, document }: Report): string {
  const report = {
    version: 1,
    files,
    findings: findings.map(({ rule, severity, path, range, message, size, related, fixes }) => ({
      rule,
      severity,
      path: displayPath(path, cwd),
      ...range,
      message,
      size: size && { basis: size.basis, reason: size.reason },
      fixes: fixes.map(({ title, safety, edits }) => ({
        title,
        safety,
        edits: edits.map((edit) => ({
          path: displayPath(path, cwd),
          ...document(path)?.locate(edit),
          text: edit.text,
        })),
      })),
      related: related.map((evidence) => ({
        path: displayPath(evidence.path, cwd),
        ...evidence.range,
        message: evidence.message,
      })),
    })),
    tables: tables?.map((table) => ({
      ...table,
      readers: table.readers.map(({ path, at }) => ({
        path: displayPath(at?.path ?? path, cwd),
        ...(at && { line: at.range.line, cell: at.range.cell }),
      })),
    })),
    skipped: skipped.map(({ path, reason }) => ({ path: displayPath(path, cwd), reason })),
    unchecked: gaps.map(({ kind, path, range, reason }) => ({ kind, path: displayPath(path, cwd), ...range, reason })),
  };
  return `${JSON.stringify(report, null, 2)}\n`;
}
