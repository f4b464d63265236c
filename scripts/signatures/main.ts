// Writes the JSON files of server/src/columns/data from the Spark versions of the proof suite: `npm run signatures`.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { prepareEnvironment, SPARK_VERSIONS } from "../../test/spark/environments";
import { Analyzer } from "./analyzer";
import { apiFunctions } from "./api";
import { examplesOf, formOf, trialsOf, type Form } from "./functions";
import { KINDS, operatorTables } from "./operators";
import { UNKNOWN } from "./probes";

const ROLES: Readonly<Record<string, string | undefined>> = {
  agg_funcs: "aggregate",
  window_funcs: "window",
  generator_funcs: "generator",
};

/** One line for each entry, so that a new Spark gives a diff that can be read. */
function write(name: string, entries: Readonly<Record<string, unknown>>): void {
  const lines = Object.entries(entries).map(([key, value]) => `${JSON.stringify(key)}:${JSON.stringify(value)}`);
  const folder = join(__dirname, "../../server/src/columns/data");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${name}.json`), `{\n${lines.join(",\n")}\n}\n`);
}

/** The forms of a function, by the number of their arguments: what holds on all versions that have it. */
async function formsOf(analyzers: readonly Analyzer[], name: string): Promise<Map<number, Form>> {
  const described = await Promise.all(analyzers.map((analyzer) => analyzer.ask("describe", name)));
  const examples = described.flatMap(({ examples = "" }) => examplesOf(name, examples));
  const trials = await Promise.all(analyzers.map((analyzer) => trialsOf(analyzer, examples)));
  const counts = [...new Set(trials.flatMap((each) => [...each.keys()]))].sort();
  return new Map(counts.map((count) => [count, formOf(trials.flatMap((each) => each.get(count) ?? []))]));
}

async function main(): Promise<void> {
  for (const version of SPARK_VERSIONS) await prepareEnvironment(version);
  const analyzers = SPARK_VERSIONS.map((version) => new Analyzer(version));
  const onAll = (sql: string): Promise<string[]> =>
    Promise.all(analyzers.map((each) => each.ask("run", sql))).then((all) => all.flatMap(({ rows = [] }) => rows));
  const listed = (await onAll("SHOW SYSTEM FUNCTIONS")).map(
    (row) => (JSON.parse(row) as { function: string }).function,
  );
  const names = [...new Set(listed)].filter((name) => /^\w+$/.test(name)).sort();

  const operators: Record<string, unknown> = { kinds: KINDS.join(" ") };
  const shared = { refusals: [] as string[], results: [] as string[] };
  const indexIn = (list: string[], text: string): number =>
    list.includes(text) ? list.indexOf(text) : list.push(text) - 1;
  const forms = new Map(names.map((name) => [name, {} as Record<string, string>]));
  for (const mode of ["legacy", "ansi"]) {
    await onAll(`SET spark.sql.ansi.enabled = ${String(mode === "ansi")}`);
    for (const [operator, rows] of Object.entries(await operatorTables(analyzers)))
      for (const [left, row] of Object.entries(rows)) operators[`${mode} ${operator} ${left}`] = row;
    for (const [name, own] of forms) {
      const written = Array.from((await formsOf(analyzers, name)).values(), ({ gives, refuses, wants }) => {
        const takes = refuses.map((kinds, at) =>
          indexIn(shared.refusals, kinds && `${kinds}; ${wants[at] ?? UNKNOWN}`),
        );
        return `(${takes.join()})${indexIn(shared.results, gives)}`;
      });
      if (written.join(" ") !== (own.legacy ?? "")) own[mode] = written.join(" ");
    }
  }
  const functions: Record<string, unknown> = {};
  for (const [name, own] of forms) {
    const described = await Promise.all(analyzers.map((analyzer) => analyzer.ask("describe", name)));
    const { group = "", since } = described.findLast(({ error }) => !error) ?? {};
    functions[name] = { since: since?.replace(/\.0$/, "") || undefined, role: ROLES[group], ...own };
  }
  for (const analyzer of analyzers) analyzer.stop();
  write("operators", operators);
  write("sql-functions", functions);
  write("refusals", { ...Object.fromEntries(shared.refusals.entries()) });
  write("results", { ...Object.fromEntries(shared.results.entries()) });
  write(
    "api-functions",
    apiFunctions((name) => forms.has(name)),
  );
}

void main();
