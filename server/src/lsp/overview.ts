/** What the side bar shows: the workspace's findings, its sources of unknown size, and its runs. */
import type { Finding } from "../engine/finding";
import { tableKey } from "../engine/index";
import { RANK } from "../engine/level";
import type { ReportLine } from "../runs/report";
import type { KeptRun } from "../runs/summary";
import { runTitle } from "../runs/wording";
import type { Range } from "../source/document";
import { identityOf } from "../workspace/config/tables";
import { absolute, displayPath, parentOf } from "../workspace/paths";
import { placeOf } from "../workspace/plan-view/view";
import { fileOf } from "../workspace/runs/kept";
import { currentReport } from "../workspace/runs/reports";
import type { Analyses } from "./analyses";
import { sourcesOf } from "./answers";
import type { Overview, Source } from "./protocol";
import type { Session } from "./session";

function placeOfRead({ analyses }: Session, { size, path, range }: Finding, { name, reads }: Source): [string, Range] {
  const read = reads?.[0] ?? size?.reads.find((each) => each.name === name);
  const document = read && analyses.checker.project.document(read.path);
  return read && document ? [read.path, document.locate({ start: read.offset, end: read.offset })] : [path, range];
}

function unknownSourcesOf(session: Session, findings: readonly Finding[]): Overview["sources"] {
  const sources = new Map<string, Overview["sources"][number]>();
  for (const finding of findings) {
    for (const source of sourcesOf(session, finding)) {
      // Two reads of `{path}` need not be the same data.
      const key = source.reads
        ? JSON.stringify(source.reads.map(({ path, offset, table }) => [path, offset, table]))
        : (tableKey(identityOf(source.name)) ?? source.name);
      const known = sources.get(key) ?? {
        ...source,
        findings: 0,
        place: session.buffers.place(...placeOfRead(session, finding, source)),
      };
      sources.set(key, { ...known, findings: known.findings + 1 });
    }
  }
  return [...sources.values()].sort((a, b) => b.findings - a.findings || a.name.localeCompare(b.name));
}

const costliest = new WeakMap<KeptRun, { outcomes: unknown[]; line?: ReportLine }>();

/** The overview is asked for after each edit, so a run is matched again only when one of its jobs has changed. */
async function costliestLine(kept: KeptRun, analyses: Analyses): Promise<ReportLine | undefined> {
  const programs = new Set(kept.run.steps.map(({ anchor }) => anchor.program));
  const outcomes = [...programs].map((program) => analyses.outcomes.get(absolute(program, kept.folder)));
  const known = costliest.get(kept);
  if (known?.outcomes.every((outcome, index) => outcome === outcomes[index])) return known.line;
  const [line] = (await currentReport(kept, analyses.checker.analyzer)).lines;
  costliest.set(kept, { outcomes, line });
  return line;
}

async function runsOf(
  { analyses, buffers, folders, shownRun }: Session,
  paths: readonly string[],
): Promise<Overview["runs"]> {
  const { project } = analyses.checker;
  const homes = new Set([...folders, ...paths.map(parentOf)]);
  const all = new Set([...homes].flatMap((folder) => project.keptRuns.in(folder).listed));
  const jobs = new Set<string>();
  const runs: Overview["runs"][number][] = [];
  for (const kept of [...all].sort((a, b) => b.run.started - a.run.started)) {
    const job = `${kept.folder} ${kept.job}`;
    const opened = jobs.has(job) ? undefined : project.keptRuns.open(kept);
    jobs.add(job);
    const top = opened && (await costliestLine(opened, analyses));
    runs.push({
      name: kept.run.name,
      file: fileOf(kept),
      description: `${runTitle(kept.run).replace(/^the /, "")}, ${Math.round(kept.run.duration / 1000)} s`,
      shown: fileOf(kept) === shownRun || undefined,
      place: top && buffers.place(top.path, { ...top, column: 1, endLine: top.line, endColumn: 1 }),
    });
  }
  return runs;
}

export async function overviewOf(session: Session): Promise<Overview> {
  const { analyses, buffers, folders, preferences } = session;
  if (!preferences.enable) return { findings: [], sources: [], runs: [], note: "Sparkvet is turned off." };
  const paths = [...analyses.outcomes.keys()].sort();
  analyses.findings.prepare(paths);
  const findings = paths.flatMap((path) => analyses.findings.of(path) ?? []);
  const [only, second] = folders;
  const nameOf = (path: string): string =>
    displayPath(
      path,
      only !== undefined && second === undefined ? only : parentOf(analyses.checker.project.root(path)),
    );
  return {
    findings: findings
      .toSorted((a, b) => RANK[b.severity] - RANK[a.severity])
      .map(({ rule, severity, message, path, range }) => ({
        rule,
        severity,
        message,
        path,
        file: nameOf(path),
        line: placeOf(range),
        place: buffers.place(path, range),
      })),
    sources: unknownSourcesOf(session, findings),
    runs: await runsOf(session, paths),
    note: analyses.baselines.note,
  };
}
