import { agreedLayouts } from "../plan/tables";
import { findRule } from "../rules/index";
import type { BucketedTable } from "../rules/rule";
import type { Candidate, FileAnalysis } from "./analysis";
import { doubted } from "./apply";
import type { Finding, Fix, RuleLevels } from "./finding";
import { isLarger, levelOf, RANK } from "./level";
import type { Suppression } from "./suppression";

/** The functions that have a known caller. Of a cycle that nothing else calls, one stays a root. */
export function calledFunctions(analyses: readonly Pick<FileAnalysis, "reached">[]): Set<string> {
  const edges = analyses.flatMap((analysis) => analysis.reached);
  const mentioned = new Set(edges.flatMap(([, keys]) => keys));
  const called = new Set<string>();
  const roots = new Set<string>();
  const sorted = edges.sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
  const isMentioned = ([root]: (typeof edges)[number]): boolean => mentioned.has(root);
  for (const [root, keys] of [...sorted.filter((edge) => !isMentioned(edge)), ...sorted.filter(isMentioned)]) {
    if (called.has(root)) continue;
    roots.add(root);
    for (const key of keys) if (!roots.has(key)) called.add(key);
  }
  return called;
}

/** A table that is created with two layouts has no known layout. */
function bucketedTables(all: readonly BucketedTable[]): Map<string, BucketedTable> {
  const tables = new Map(all.map((table) => [table.name, table]));
  const layoutOf = (table: BucketedTable | undefined): string => [table?.count, table?.columns].join();
  for (const table of all) if (layoutOf(tables.get(table.name)) !== layoutOf(table)) tables.delete(table.name);
  return tables;
}

/** A candidate with its level. One whose rule is off is kept, since a suppression of it is not unused. */
type Judged = Candidate & Pick<Finding, "severity" | "size" | "feeds"> & { readonly off: boolean };

/** The same place can be reached by several calls: the worst case speaks, with the fixes that suit them all. */
function combine(a: Judged, b: Judged): Judged {
  const isWorse = a.severity === b.severity ? isLarger(b.grounds, a.grounds) : RANK[b.severity] > RANK[a.severity];
  const [worst, other] = isWorse ? [b, a] : [a, b];
  const keyOf = (fix: Fix): string => JSON.stringify(fix.edits);
  const proved = new Set(other.fixes.filter(({ safety }) => safety === "safe").map(keyOf));
  return {
    ...worst,
    feeds: a.feeds && b.feeds ? [...a.feeds, ...b.feeds] : (a.feeds ?? b.feeds),
    fixes: worst.fixes.map((fix) => (proved.has(keyOf(fix)) ? fix : doubted(fix, "other callers pass other frames"))),
  };
}

/** One call gets one finding, as far as infos go: they yield to a warning, to a core rule, and to the first of them. What a run measured stays. */
function outranked(all: readonly Judged[]): Set<Judged> {
  const weight = ({ severity, rule }: Judged): number =>
    RANK[severity] + (findRule(rule)?.core || findRule(rule)?.category === "measured" ? 0.5 : 0);
  const heaviest = new Map<number, Judged>();
  for (const each of all.filter(({ off }) => !off)) {
    const other = heaviest.get(each.span.start);
    if (!other || weight(each) > weight(other)) heaviest.set(each.span.start, each);
  }
  return new Set(all.filter((each) => weight(each) === 0 && heaviest.get(each.span.start) !== each));
}

function names(written: string, rule: string): boolean {
  const found = findRule(rule);
  return findRule(written) === found || written === found?.category || written === "all";
}

function applies(
  { scope, line, alone }: Suppression,
  [first, last]: Candidate["lines"],
  stacked: ReadonlySet<number>,
): boolean {
  if (scope === "file" || (line >= first && line <= last)) return true;
  let below = line + 1;
  while (alone && stacked.has(below) && below < first) below++;
  return alone && below === first;
}

function unusedSuppressions(
  { path, suppressions }: FileAnalysis,
  used: ReadonlyMap<Suppression, ReadonlySet<string>>,
  levels: RuleLevels,
): Finding[] {
  const rule = "unused-suppression";
  const chosen = levels(rule, path);
  const severity = chosen === "default" ? "info" : chosen;
  if (severity === "off" || suppressions.some((each) => each.scope === "file" && each.rules.includes(rule))) return [];
  return suppressions.flatMap((suppression): Finding | [] => {
    const { rules, span, range } = suppression;
    const idle = rules.filter((name) => !used.get(suppression)?.has(name));
    if (rules.includes(rule) || (rules.length > 0 && idle.length === 0)) return [];
    const unknown = idle.find((name) => !findRule(name));
    const message =
      rules.length === 0
        ? "This suppression names no rule, so it hides nothing. Write `ignore[rule-name]`."
        : unknown === undefined
          ? `Nothing here is flagged by \`${idle.join("`, `")}\`. Remove it from this suppression.`
          : `No rule named \`${unknown}\` flags anything here. Correct the name, or remove it.`;
    return { rule, severity, path, span, range, statement: span, message, related: [], fixes: [] };
  });
}

/** The final findings of each analysed file, sorted. `allTables` are those of the project, if `given` is only a part. */
export function mergeAnalyses(
  given: Iterable<FileAnalysis>,
  levels: RuleLevels,
  allTables?: FileAnalysis["tables"],
): Map<string, Finding[]> {
  const analyses = [...given].sort((a, b) => (a.path < b.path ? -1 : 1));
  const called = calledFunctions(analyses);
  const stored = allTables ?? analyses.flatMap((analysis) => analysis.tables);
  const tables = {
    bucketed: bucketedTables(stored.filter((table) => "count" in table)),
    added: new Set(stored.flatMap((each) => ("added" in each ? each.added : []))),
    layouts: agreedLayouts(stored.filter((table) => "partitionBy" in table)),
  };
  const borrowed = new Set(analyses.flatMap(({ borrows = [] }) => borrows));
  const byPath = new Map(analyses.map((analysis) => [analysis.path, new Map<string, Judged>()]));
  for (const candidate of analyses.flatMap((analysis) => analysis.candidates)) {
    const { rule, path, root, within, span, pending, supersededBy } = candidate;
    const found = byPath.get(path);
    if (
      !found ||
      (root !== undefined && called.has(root) && called.has(within ?? root)) ||
      supersededBy?.some((other) => levels(other, path) !== "off")
    )
      continue;
    const known = findRule(rule);
    const message = pending ? known?.settle?.(pending, tables) : candidate.message;
    if (!known || message === undefined) continue;
    const key = `${rule}@${String(span.start)}`;
    const earlier = found.get(key);
    const level = levelOf(known, candidate.grounds, levels(rule, path));
    const settled: Judged = {
      ...candidate,
      fixes: candidate.fixes
        .filter(({ unlessMade = "" }) => !tables.layouts.has(unlessMade))
        .map((fix) => (fix.ifNotImported && borrowed.has(path) ? doubted(fix, "another file imports it") : fix)),
      message: [message, ...(level?.why ?? [])].join(" "),
      severity: level?.severity ?? "info",
      size: level?.size,
      feeds: candidate.grounds.size?.feeds,
      off: !level,
    };
    found.set(key, earlier ? combine(earlier, settled) : settled);
  }

  // An SQL file without a mark is checked only if some code runs it.
  const sqlFiles = new Set(analyses.flatMap((analysis) => analysis.sqlFiles ?? []));
  const results = new Map<string, Finding[]>();
  for (const analysis of analyses) {
    const { path, suppressions } = analysis;
    const used = new Map(suppressions.map((suppression) => [suppression, new Set<string>()]));
    const stacked = new Set(suppressions.flatMap(({ line, alone }) => (alone ? line : [])));
    const findings: Finding[] = [];
    const judged = [...(byPath.get(path)?.values() ?? [])];
    const lesser = outranked(judged);
    for (const each of judged) {
      const { rule, span, range, statement, message, related, fixes, lines, severity, size, feeds } = each;
      const off = each.off || lesser.has(each);
      const hiding = suppressions.flatMap((suppression) =>
        applies(suppression, lines, stacked)
          ? suppression.rules.filter((name) => names(name, rule)).map((name) => used.get(suppression)?.add(name))
          : [],
      );
      if (!off && hiding.length === 0)
        findings.push({ rule, severity, path, span, range, statement, message, size, feeds, related, fixes });
    }
    if (!analysis.ignored || sqlFiles.has(path)) findings.push(...unusedSuppressions(analysis, used, levels));
    results.set(
      path,
      findings.sort((a, b) => a.span.start - b.span.start || (a.rule < b.rule ? -1 : 1)),
    );
  }
  return results;
}
