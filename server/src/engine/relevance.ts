import type { Host } from "../interpreter/machine";
import { findModule } from "../interpreter/python/module-paths";
import type { SourceDocument } from "../source/document";
import { PYTHON_MARKERS, SPARK_MARKERS } from "../spark/data/libraries";

const PYTHON_IMPORT =
  /^[ \t]*(?:from[ \t]+(?![ \t])(\.*)(?!\.)([\w.]*)[ \t]+import[ \t]*(\([^()]*\)|.*)|import[ \t]+([\w.]+))/gm;
/** How many files without a trace of Spark can stand between a file and the Spark code that it drives. */
const MAX_HOPS = 2;
const MAX_HOPS_OF_A_FRAME = 6;
const FRAME_ACTION = /\.(collect|count|cache|distinct)\(\)|\.(persist|repartition|coalesce|foreach)\(/;

const marked = new WeakMap<SourceDocument, boolean>();

export function showsSpark(document: SourceDocument): boolean {
  let shows = marked.get(document);
  if (shows === undefined) {
    shows =
      document.databricks ||
      document.dbt === true ||
      // A notebook can have all of its Spark from another.
      document.runs.length > 0 ||
      document.units.some((unit) => unit.language === "settings" || unit.language === "sql") ||
      SPARK_MARKERS.test(document.text) ||
      (document.units.some((unit) => unit.language === "python") && PYTHON_MARKERS.test(document.text));
    marked.set(document, shows);
  }
  return shows;
}

function pythonImports(host: Host, { path, text }: SourceDocument): string[] {
  return [...text.matchAll(PYTHON_IMPORT)].flatMap(([, dots = "", module = "", names = "", plain]) => {
    const owner = (plain ?? module).split(".").filter(Boolean);
    const targets = plain ? [owner] : (names.match(/\w+|\*/g) ?? []).map((name) => [...owner, name]);
    return targets.flatMap((target) => findModule(host, path, dots.length, target)?.file ?? []);
  });
}

function scalaReferences(host: Host, { text }: SourceDocument): string[] {
  const own = [...text.matchAll(/^package[ \t]+([\w.]+)/gm)].map(([, name]) => name).join(".");
  const imported = [...text.matchAll(/^[ \t]*import[ \t]+((?:[a-z]\w*\.)+)/gm)].map(([, name = ""]) =>
    name.slice(0, -1),
  );
  const objects = new Set(text.match(/\b[A-Z]\w*(?=\.[a-z_{*]|\()/g));
  return [...new Set([own, ...imported])].flatMap((packageName) =>
    [...objects].flatMap((name) => host.scalaFilesDeclaring(packageName, name)),
  );
}

/** Whether a file uses Spark, itself or through the project's files that it imports. Nothing is parsed. */
export function mayHoldSpark(host: Host, document: SourceDocument, followImports: boolean): boolean {
  if (showsSpark(document)) return true;
  const seen = new Set([document.path]);
  let frontier = [document];
  // It may act on a frame that plain modules only hand on.
  const mayAct = host.mentions(document, FRAME_ACTION);
  for (let hop = 0; followImports && hop < (mayAct ? MAX_HOPS_OF_A_FRAME : MAX_HOPS); hop++) {
    const next: SourceDocument[] = [];
    for (const path of frontier.flatMap((each) =>
      /\.(scala|sc)$/i.test(each.path) ? scalaReferences(host, each) : pythonImports(host, each),
    )) {
      const imported = seen.has(path) ? undefined : host.module(path)?.document;
      seen.add(path);
      if (imported && showsSpark(imported)) return true;
      const index = imported && (mayAct || path.endsWith("__init__.py")) ? host.document(path) : undefined;
      if (index) next.push(index);
    }
    frontier = next;
  }
  return false;
}
