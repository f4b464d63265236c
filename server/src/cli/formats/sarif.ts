import { pathToFileURL } from "node:url";
import { RULES } from "../../engine";
import type { Finding, Fix } from "../../engine/finding";
import type { Range, SourceDocument } from "../../source/document";
import { fingerprintOf } from "../../workspace/accepted";
import { below, child } from "../../workspace/paths";
import { rulePage } from "../manual";
import type { Report } from "../report";
import { lineHashesOf } from "./line-hash";

const LEVELS = { error: "error", warning: "warning", info: "note", off: "note" };

function artifactOf(path: string, cwd: string): object {
  const relative = below(cwd, path);
  if (relative === undefined) return { uri: pathToFileURL(path).href };
  return { uri: relative.split("/").map(encodeURIComponent).join("/"), uriBaseId: "%SRCROOT%" };
}

function regionOf({ line, column, endLine, endColumn }: Range): object {
  return { startLine: line, startColumn: column, endLine, endColumn };
}

/** A line within a cell is not a line of the notebook's file, so a cell is given as a logical location. */
function locationOf(path: string, range: Range, cwd: string): object {
  const artifactLocation = artifactOf(path, cwd);
  if (range.cell === undefined) return { physicalLocation: { artifactLocation, region: regionOf(range) } };
  return {
    physicalLocation: { artifactLocation, region: { startLine: 1 } },
    logicalLocations: [{ name: `cell ${range.cell}` }],
    properties: { ...range },
  };
}

/** In every SARIF message string, `{0}` is a placeholder, so a brace is written twice (§3.11.5). */
function literal(text: string): string {
  return text.replace(/[{}]/g, "$&$&");
}

/** `[text](target)` would be a link (§3.11.6). */
function withoutLinks(text: string): string {
  return text.replace(/[\\[\]]/g, "\\$&");
}

function plainText(text: string): { text: string } {
  return { text: literal(text.includes("](") ? withoutLinks(text) : text) };
}

/** Viewers show a related location only if the message links to it, by its id. */
function messageOf({ range, message, related }: Finding): { text: string } {
  const text = range.cell === undefined ? message : `Cell ${range.cell}, line ${range.line}: ${message}`;
  if (related.length === 0) return plainText(text);
  const links = related.map((evidence, index) => `[${withoutLinks(evidence.message)}](${index + 1})`);
  return { text: literal(`${withoutLinks(text)} See: ${links.join("; ")}.`) };
}

/**
 * GitHub tells alerts apart by rule, file and this hash alone. Findings that share a line, as all in a notebook's JSON
 * do, would become one alert, so they get a hash of their code instead.
 */
function lineHasher(): (finding: Finding, document: SourceDocument | undefined) => string {
  const counts = new Map<string, number>();
  let file: { path: string; hashAt: (line: number) => string } | undefined;
  return (finding, document) => {
    const { rule, path, range } = finding;
    const occurrence = (of: string | number): number => {
      const key = `${rule} ${of} ${path}`;
      return counts.set(key, (counts.get(key) ?? 0) + 1).get(key) ?? 1;
    };
    if (!document || range.cell !== undefined || occurrence(range.line) > 1) {
      const code = fingerprintOf(finding, document);
      return `${code}:${occurrence(code)}`;
    }
    if (file?.path !== path) file = { path, hashAt: lineHashesOf(document.text) };
    return file.hashAt(range.line);
  };
}

function fixOf(fix: Fix, document: SourceDocument, cwd: string): object {
  const replacements = fix.edits.map((edit) => ({
    deletedRegion: regionOf(document.locate(edit)),
    insertedContent: { text: edit.text },
  }));
  return {
    description: plainText(fix.title),
    artifactChanges: [{ artifactLocation: artifactOf(document.path, cwd), replacements }],
    properties: { safety: fix.safety },
  };
}

function resultOf(finding: Finding, report: Report, lineHash: ReturnType<typeof lineHasher>): object {
  const { rule, path, range, size } = finding;
  const document = report.document(path);
  return {
    ruleId: rule,
    ruleIndex: RULES.findIndex(({ name }) => name === rule),
    level: LEVELS[finding.severity],
    message: messageOf(finding),
    properties: size && { size: { basis: size.basis, reason: size.reason } },
    locations: [locationOf(path, range, report.cwd)],
    relatedLocations: finding.related.map((evidence, index) => ({
      id: index + 1,
      ...locationOf(evidence.path, evidence.range, report.cwd),
      message: plainText(evidence.message),
    })),
    partialFingerprints: {
      "sparkvet/v1": fingerprintOf(finding, document),
      primaryLocationLineHash: lineHash(finding, document),
    },
    fixes: document && range.cell === undefined ? finding.fixes.map((fix) => fixOf(fix, document, report.cwd)) : [],
  };
}

export function formatSarif(report: Report): string {
  const rules = RULES.map((rule) => ({
    id: rule.name,
    shortDescription: plainText(rule.docs.summary),
    fullDescription: plainText(rule.docs.why),
    help: { ...plainText(rule.docs.why), markdown: literal(rulePage(rule)) },
    defaultConfiguration: { enabled: rule.level !== "off", level: LEVELS[rule.level] },
    properties: { tags: [rule.category] },
  }));
  const skipped = report.skipped.map(({ path, reason }) => ({
    level: "warning",
    message: plainText(`Skipped: ${reason}`),
    locations: [{ physicalLocation: { artifactLocation: artifactOf(path, report.cwd) } }],
  }));
  const gaps = report.gaps.map(({ path, range, reason }) => ({
    level: range ? "warning" : "note",
    message: plainText(`Not checked: ${reason}`),
    locations: [
      range
        ? locationOf(path, range, report.cwd)
        : { physicalLocation: { artifactLocation: artifactOf(path, report.cwd) } },
    ],
  }));
  const lineHash = lineHasher();
  const run = {
    tool: { driver: { name: "sparkvet", version: report.version, semanticVersion: report.version, rules } },
    invocations: [{ executionSuccessful: true, toolExecutionNotifications: [...skipped, ...gaps] }],
    originalUriBaseIds: { "%SRCROOT%": { uri: pathToFileURL(child(report.cwd, "")).href } },
    columnKind: "utf16CodeUnits",
    results: report.findings.map((finding) => resultOf(finding, report, lineHash)),
  };
  return `${JSON.stringify({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] }, null, 2)}\n`;
}
