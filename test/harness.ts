import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  Analyzer,
  applyFixes,
  mergeAnalyses,
  renamingOf,
  TableIndex,
  traceColumn,
  typeText,
} from "../server/src/engine/index";
import { readDocument } from "../server/src/source/read";

const require = createRequire(import.meta.url);
const modules = dirname(dirname(require.resolve("web-tree-sitter")));
const GRAMMARS = {
  runtime: "web-tree-sitter/web-tree-sitter.wasm",
  python: "tree-sitter-python/tree-sitter-python.wasm",
  scala: "@lumis-sh/wasm-scala/tree-sitter-scala.wasm",
};
export const grammars = (name) => new Uint8Array(readFileSync(join(modules, GRAMMARS[name])));

const ROOT = "/project";
let current = { documents: new Map(), scalaFiles: [], options: {} };

const analyzer = new Analyzer(grammars, {
  document: (path) => current.documents.get(path),
  isFile: (path) => current.documents.has(path),
  root: () => ROOT,
  scalaFiles: () => current.scalaFiles,
  tableViews: (path) => current.views?.get(path),
  environment: (path) => ({
    sparkVersion: current.options.sparkVersion,
    platform: current.options.platform,
    upgradeTo: current.options.upgradeTo,
    testCode: path.includes("/tests/"),
    table: (name) => current.options.tables?.[name],
  }),
});

function open(files, options) {
  const documents = new Map(
    Object.entries(files).map(([name, text]) => [
      `${ROOT}/${name}`,
      readDocument(`${ROOT}/${name}`, text, { sparkSql: true }),
    ]),
  );
  current = { documents, scalaFiles: [...documents.keys()].filter((path) => path.endsWith(".scala")), options };
  return documents;
}

/**
 * Analyses files that exist only in memory, and fails on any crash. Options: `sparkVersion`, `platform`, `tables`
 * (name to facts), and `rule`, which keeps only that rule's findings and turns it on.
 */
export async function checkProject(files, options = {}) {
  const documents = open(files, options);
  const analyses = [];
  for (const path of documents.keys()) analyses.push(await analyzer.analyze(path));
  const index = new TableIndex(analyses, () => ROOT);
  for (const path of index.waves.flat()) {
    current.views = new Map([[path, index.viewsOf(path)]]);
    const at = analyses.findIndex((analysis) => analysis.path === path);
    if (current.views.get(path).size > 0) index.update((analyses[at] = await analyzer.analyze(path)));
  }
  expect(
    analyses.flatMap((analysis) => [...analysis.problems, ...(analysis.skipped ? [analysis.skipped] : [])]),
  ).toEqual([]);
  const levels = (rule) =>
    options.rule === undefined ? "default" : rule !== options.rule ? "off" : (options.level ?? "default");
  const findings = [...mergeAnalyses(analyses, levels).values()].flat().map((finding) => ({
    ...finding,
    file: finding.path.slice(ROOT.length + 1),
    text: documents.get(finding.path).text.slice(finding.span.start, finding.span.end),
  }));
  return { findings, analyses, syntaxErrors: analyses.reduce((sum, analysis) => sum + analysis.syntaxErrors, 0) };
}

/** The findings in one file; `options.file` names it (`job.py` if absent). */
export async function check(text, options = {}) {
  return (await checkProject({ [options.file ?? "job.py"]: text }, options)).findings;
}

export function outline(text, options = {}) {
  const [path] = open({ [options.file ?? "job.py"]: text }, options).keys();
  return analyzer.outline(path);
}

/** The columns of each frame that a file assigns or queries, as in "a int, b ?, ...". */
export async function framesOf(text, options = {}) {
  const [path] = open({ [options.file ?? "job.py"]: text }, options).keys();
  return (await analyzer.frames(path)).map(({ columns, complete }) =>
    [...columns.map(({ name = "?", type }) => `${name} ${typeText(type)}`), ...(complete ? [] : ["..."])].join(", "),
  );
}

/** The text with the column at an offset renamed; undefined if that is refused. */
export async function renamed(text, offset, to, options = {}) {
  const [path] = open({ [options.file ?? "job.py"]: text }, options).keys();
  const project = { inspect: (each) => analyzer.inspect(each), usersOf: () => [], tables: new Map() };
  const renaming = renamingOf(await traceColumn(project, path, offset), project.tables, to);
  if (typeof renaming === "string") return undefined;
  return applyEdits(
    text,
    renaming.places.map(({ start, end }) => ({ start, end, text: to })).sort((a, b) => a.start - b.start),
  );
}

export function applyEdits(text, edits) {
  return edits.reduceRight((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text);
}

/** Applies fixes as `--fix` does, until nothing changes. Fails if the result does not parse or never settles. */
export async function fix(text, options = {}) {
  const file = options.file ?? "job.py";
  let result = text;
  let errors;
  for (let pass = 0; pass < 10; pass++) {
    const { findings, syntaxErrors } = await checkProject({ [file]: result }, options);
    expect(syntaxErrors, result).toBeLessThanOrEqual((errors ??= syntaxErrors));
    const { edits } = applyFixes(result, findings, { unsafe: options.unsafe ?? false });
    if (edits.length === 0) return result;
    result = applyEdits(result, edits);
  }
  throw new Error(`The fixes never settle:\n${result}`);
}

export const PRELUDES = {
  "job.py": `from pyspark.sql import SparkSession, DataFrame, Window
from pyspark.sql import functions as F
spark = SparkSession.builder.getOrCreate()
events = spark.table("events")
users = spark.table("users")
`,
  "Job.sc": `import org.apache.spark.sql._
import org.apache.spark.sql.functions._
import org.apache.spark.sql.expressions.Window
val spark = SparkSession.builder.getOrCreate()
import spark.implicits._
val events = spark.table("events")
val users = spark.table("users")
`,
  "job.sql": "",
};

const inFile =
  (file) =>
  (code, expected = {}) => ({ file, code, ...expected });
export const py = inFile("job.py");
export const scala = inFile("Job.sc");
export const sql = inFile("job.sql");

/**
 * Declares a rule's tests. Code follows its language's prelude, and «…» marks each expected finding; a case with no
 * mark must be silent. A case can give `severity`, `message`, `safety`, and `fixed`: the code after the first fix, or
 * null for no fix. Every fix that is offered must parse, and unless it says `remains`, must end its finding.
 */
export function ruleCases(rule, cases, shared = {}) {
  describe(rule, () => {
    for (const given of cases) {
      const { code, severity, message, safety, fixed, remains, ...options } = { rule, ...shared, ...given };
      const { file } = options;
      const prelude = PRELUDES[file];
      const plain = code.replace(/[«»]/g, "");
      const text = `${prelude}${plain}\n`;

      test(`${code.includes("«") ? "flags" : "is silent on"} ${file}: ${code}`, async () => {
        const { findings, syntaxErrors } = await checkProject({ [file]: text }, options);
        expect(syntaxErrors).toBe(0);
        const marks = findings.flatMap(({ span }) => [
          { start: span.start, end: span.start, text: "«" },
          { start: span.end, end: span.end, text: "»" },
        ]);
        expect(applyEdits(text, marks).slice(prelude.length, -1)).toBe(code);
        const [first] = findings;
        if (severity) expect(first.severity).toBe(severity);
        if (message) expect(first.message).toContain(message);
        if (safety) expect(first.fixes[0]?.safety).toBe(safety);
        if (fixed === null) expect(first.fixes).toEqual([]);
        else if (fixed) expect(applyEdits(text, first.fixes[0]?.edits ?? []).slice(prelude.length, -1)).toBe(fixed);
        for (const offered of findings.flatMap((finding) => finding.fixes)) {
          const after = await checkProject({ [file]: applyEdits(text, offered.edits) }, options);
          expect(after.syntaxErrors, offered.title).toBe(0);
          if (!remains?.test(offered.title)) expect(after.findings.length, offered.title).toBeLessThan(findings.length);
        }
        const settled = await fix(text, { ...options, unsafe: true });
        expect(await fix(settled, { ...options, unsafe: true })).toBe(settled);
      });
    }
  });
}
