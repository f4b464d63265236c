import type { Program } from "../frontends/ir";
import type { Host } from "../interpreter/machine";
import { declareAside, fileScope } from "../interpreter/modules";
import { folderOf } from "../interpreter/python/module-paths";
import { runProgram, runTheRest } from "../interpreter/run";
import { Scope } from "../interpreter/scope";
import { type Location, rootKey, type Site } from "../places/site";
import { Plan } from "../plan/plan";
import type { Step } from "../plan/steps";
import type { TableViews } from "../plan/tables";
import type { Launch, LaunchSetting, SourceDocument } from "../source/document";
import { launchesIn, settingsOfUnit } from "../source/launches";
import { commentsAt } from "./comments";
import type { Environment, TableFacts } from "./data/environment";
import { Driver } from "./driver";
import { importsMention, MAKES_VIEWS } from "./imported-code";
import { sparkModel } from "./model";
import { PLUGINS } from "./platforms/index";
import { releasesIn } from "./release-mentions";
import { sqlRunner } from "./sql/run";
import { addStartupSettings } from "./startup-settings";
import { escapeViews } from "./steps";
import { frame } from "./values";

export interface BuiltPlan {
  readonly plan: Plan;
  /** For each root ("" is the top level), the functions that it calls. */
  readonly reached: ReadonlyMap<string, readonly string[]>;
  readonly references: readonly { readonly site: Site; readonly step: Step }[];
  readonly namedFrames: NonNullable<Driver["namedFrames"]>;
  /** The jobs that the file starts, the SQL files that it runs, and the statements in its SQL texts that we cannot read. */
  readonly launches: readonly Launch[];
  readonly sqlFiles: readonly string[];
  readonly unreadSql: Driver["unreadSql"];
  /** The calls that lead deeper than the budget allows. */
  readonly unfollowed: readonly Site[];
  readonly unfollowedRuns: readonly Location[];
}

/**
 * The file that `%run` means. A path from the top of a workspace starts with folders that the project does not have,
 * so its longest end that is below a folder above `from` counts.
 */
function notebookAt({ host }: Driver, target: string, from: SourceDocument): string | undefined {
  const written = target
    .replace(/^["']|["']$/g, "")
    .split("/")
    .filter((part) => part !== ".");
  const fileAt = (folder: string, names: readonly string[]): string | undefined => {
    const parts = folder.split("/");
    for (const name of names)
      if (name === "..") parts.pop();
      else parts.push(name);
    return ["", ".py", ".scala", ".sql", ".ipynb"]
      .map((extension) => parts.join("/") + extension)
      .find((each) => host.isFile(each));
  };
  if (written[0] !== "") {
    // In Fabric, a notebook's name is enough in any folder.
    const isNamed = (path: string): boolean =>
      written.at(-2)?.endsWith(".Notebook") === true && path.includes(`/${written.slice(-2).join("/")}.`);
    const [only, second] = host.fabricNotebooks(from.path).filter(isNamed);
    return fileAt(folderOf(from.path), written) ?? (second === undefined ? only : undefined);
  }
  const root = host.root(from.path);
  for (let start = 1; start < written.length; start++) {
    for (let folder = folderOf(from.path); folder.length >= root.length && folder !== ""; folder = folderOf(folder)) {
      const file = fileAt(folder, written.slice(start));
      if (file !== undefined && file !== from.path) return file;
    }
  }
  return undefined;
}

/** `%run` brings another notebook's names into this one. */
function include(
  m: Driver,
  { target, offset }: SourceDocument["runs"][number],
  scopeFor: (program: Program) => Scope,
  seen: Set<string>,
  from: SourceDocument,
): void {
  const path = notebookAt(m, target, from);
  if (path === undefined && from === m.document) m.unfollowedRuns.push({ document: from, start: offset, end: offset });
  const document = path === undefined || seen.has(path) ? undefined : m.host.document(path);
  if (!document || MAKES_VIEWS.test(document.text)) m.catalog.mayReplaceViews();
  escapeViews(m, ["__hole__"]);
  if (!document) return;
  seen.add(document.path);
  m.included.push(document.path);
  for (const run of document.runs) include(m, run, scopeFor, seen, document);
  for (const program of m.host.programs(document))
    if (program.language !== "sql") declareAside(m, document, program, scopeFor(program));
}

function runTopLevel(m: Driver): void {
  const { document } = m;
  const programs = [...m.host.programs(document)];
  const scopes = new Map<string, Scope>();
  const scopeFor = (program: Program): Scope => {
    const { language } = program;
    const scope = scopes.get(language) ?? (language === "sql" ? new Scope() : fileScope(m, document, program));
    scopes.set(language, scope);
    return scope;
  };
  const runs = [...document.runs];
  for (const [index, unit] of document.units.entries()) {
    for (const run of runs.splice(0, runs.filter(({ offset }) => offset <= unit.start).length))
      include(m, run, scopeFor, new Set([document.path]), document);
    if (unit.language === "settings") {
      // A notebook's settings are those of its own code.
      addStartupSettings(m, settingsOfUnit(document, unit), document.notebook ? 0 : index);
      continue;
    }
    const program = programs.shift();
    m.dbtModel = unit.language === "sql" ? unit.model : undefined;
    if (program) runProgram(m, program, scopeFor(program), unit.language === "sql" ? unit.start : 0);
    // Databricks keeps the result of a cell of SQL for the cells of Python.
    const python = document.databricks && m.lastResult && programs.find(({ language }) => language === "python");
    if (python && m.lastResult) m.assign(scopeFor(python).own("_sqldf"), frame(m.lastResult));
    m.lastResult = undefined;
  }
}

/** For the `editor`, it is noted which names stand for which steps. */
export type Purpose = "check" | "editor" | "completion";

/** Builds the plan of one file by abstract interpretation. */
export function buildPlan(
  host: Host,
  document: SourceDocument,
  environment: Environment,
  purpose: Purpose,
  launchedWith: readonly LaunchSetting[] = [],
  tables: TableViews = new Map(),
): BuiltPlan {
  const plan: Plan = new Plan(
    {
      ...environment,
      table: (name): TableFacts | undefined =>
        environment.table(name) ?? environment.table(plan.filledNames.get(name) ?? name),
      platform: environment.platform ?? (document.databricks ? "databricks" : undefined),
    },
    document.notebook,
    document.path.slice(host.root(document.path).length),
    (each) => releasesIn(host, each),
    (site, pattern) => commentsAt(host, site, pattern),
  );
  const m = new Driver(host, document, plan, sparkModel, sqlRunner);
  m.tables = tables;
  m.isLenient = purpose === "completion";
  if (purpose !== "check") [m.references, m.namedFrames] = [[], []];
  plan.importsMention = importsMention(m);
  plan.possibleSettings.push(...launchedWith.filter(({ forAnyJob }) => forAnyJob));
  const own = launchedWith.filter(({ forAnyJob }) => !forAnyJob);
  m.launched = own.length > 0 || (document.databricks && document.notebook);
  addStartupSettings(m, own, 0);
  runTopLevel(m);
  for (const plugin of PLUGINS) plugin.loaded?.(m);
  runTheRest(m);
  const reached = new Map(
    Array.from(m.reached, ([root, functions]) => [root, Array.from(functions, ([node, at]) => rootKey(at, node))]),
  );
  const launches = [...launchesIn(document), ...m.launches];
  return {
    plan,
    reached,
    references: m.references ?? [],
    namedFrames: m.namedFrames ?? [],
    launches,
    sqlFiles: [...m.sqlFiles],
    unreadSql: m.unreadSql,
    unfollowed: [...m.unfollowed],
    unfollowedRuns: m.unfollowedRuns,
  };
}
