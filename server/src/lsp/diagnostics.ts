import { pathToFileURL } from "node:url";
import { type Connection, type Diagnostic, DiagnosticSeverity } from "vscode-languageserver";
import type { Evidence, Finding } from "../engine/finding";
import type { ConfigurationError } from "../workspace/config/configuration";
import type { Analyses } from "./analyses";
import type { Buffers } from "./buffers";
import type { InCell } from "./protocol";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

const MOST_EVIDENCE = 2;

/** Each piece is a row of the Problems panel. Rules give the most telling first, and one in another file is news. */
function evidenceToShow({ related, path }: Finding): Evidence[] {
  const lineOf = (each: Evidence): string => `${each.path} ${each.range.cell} ${each.range.line}`;
  const lines = related.map(lineOf);
  const [first, ...rest] = related.filter((each, index) => lines.indexOf(lineOf(each)) === index);
  rest.sort((a, b) => Number(a.path === path) - Number(b.path === path));
  return first ? [first, ...rest].slice(0, MOST_EVIDENCE) : [];
}

export function diagnosticOf(finding: Finding, buffers: Buffers, linkTo: (rule: string) => string): Diagnostic {
  const { path, range, rule } = finding;
  const placeOf = (at: Pick<Evidence, "path" | "range">): string =>
    at.range.cell !== undefined && !buffers.at(at.path)?.notebook
      ? `Cell ${at.range.cell}, line ${at.range.line}: `
      : "";
  const { cell, range: within } = buffers.place(path, range);
  return {
    range: buffers.locate(path, range).range,
    severity: SEVERITIES[finding.severity],
    source: "sparkvet",
    code: rule,
    codeDescription: { href: linkTo(rule) },
    message: placeOf(finding) + finding.message,
    relatedInformation: evidenceToShow(finding).map((evidence) => ({
      location: buffers.locate(evidence.path, evidence.range),
      message: placeOf(evidence) + evidence.message,
    })),
    data: cell === undefined ? undefined : ({ cell, range: within } satisfies InCell),
  };
}

function notice(line: number, severity: DiagnosticSeverity, message: string): Diagnostic {
  return {
    range: { start: { line, character: 0 }, end: { line: line + 1, character: 0 } },
    severity,
    source: "sparkvet",
    message,
  };
}

/** Keeps the editor's diagnostics equal to the findings, and sends only what differs. */
export class Publisher {
  /** By path, then by address: a notebook has one for each cell. */
  private readonly shown = new Map<string, Map<string, string>>();
  /** For files that are not open: the findings that were last sent. */
  private readonly sources = new Map<string, readonly Finding[]>();

  constructor(
    private readonly connection: Connection,
    private readonly linkTo: (rule: string) => string,
    private readonly buffers: Buffers,
    private readonly analyses: Analyses,
  ) {}

  /** Shows the findings of `paths` and the errors, and takes back everything else. */
  publish(paths: Iterable<string>, errors: readonly ConfigurationError[]): void {
    const wanted = new Set(paths);
    // A configuration can be open too, and then its error is all that it shows.
    const ready = [...wanted].filter(
      (path) => !this.analyses.isStale(path) && !errors.some((error) => error.path === path),
    );
    this.analyses.findings.prepare(ready);
    for (const path of ready) {
      // An open file's diagnostics carry its version, so they can differ though its findings do not.
      const findings = this.buffers.at(path) ? undefined : this.analyses.findings.of(path);
      if (findings && this.sources.get(path) === findings) continue;
      this.send(path, this.diagnosticsOf(path));
      if (findings) this.sources.set(path, findings);
    }
    for (const { path, line = 1, problem } of errors) {
      wanted.add(path);
      this.send(path, new Map([[pathToFileURL(path).href, [notice(line - 1, DiagnosticSeverity.Error, problem)]]]));
    }
    for (const path of this.shown.keys()) if (!wanted.has(path)) this.send(path, new Map());
  }

  private diagnosticsOf(path: string): Map<string, Diagnostic[]> {
    const file = this.buffers.at(path);
    // An open file is always answered, so that a client can tell "clean" from "not checked yet".
    const byUri = new Map<string, Diagnostic[]>(file?.parts.map((part) => [part.uri, []]));
    for (const finding of this.analyses.findings.of(path) ?? []) {
      const { uri } = this.buffers.locate(path, finding.range);
      const diagnostics = byUri.get(uri) ?? [];
      diagnostics.push(diagnosticOf(finding, this.buffers, this.linkTo));
      byUri.set(uri, diagnostics);
    }
    const outcome = this.analyses.outcomes.get(path);
    const reason = outcome?.failure ?? outcome?.analysis?.skipped;
    if (file?.parts[0] && reason !== undefined) {
      byUri
        .get(file.parts[0].uri)
        ?.push(notice(0, DiagnosticSeverity.Information, `Sparkvet skipped this file: ${reason}`));
    }
    return byUri;
  }

  private send(path: string, byUri: ReadonlyMap<string, Diagnostic[]>): void {
    this.sources.delete(path);
    const before = this.shown.get(path);
    const now = new Map<string, string>();
    // Taken back first: the client may spell the address of an open file differently, and mean the same file.
    for (const uri of before?.keys() ?? [])
      if (!byUri.has(uri)) void this.connection.sendDiagnostics({ uri, diagnostics: [] });
    const versions = new Map(this.buffers.at(path)?.parts.map((part) => [part.uri, part.version]));
    for (const [uri, diagnostics] of byUri) {
      const params = { uri, version: versions.get(uri), diagnostics };
      now.set(uri, JSON.stringify(params));
      if (before?.get(uri) !== now.get(uri)) void this.connection.sendDiagnostics(params);
    }
    if (now.size > 0) this.shown.set(path, now);
    else this.shown.delete(path);
  }
}
