import { identityOf, type TableEntry } from "../../workspace/config/tables";
import { nearestConfigurationFile } from "../../workspace/config/update";
import { InputError, reasonOf } from "../../workspace/errors";
import type { Installation } from "../../workspace/installation";
import { absolute, displayPath } from "../../workspace/paths";
import { type ImportedTable, isEmpty } from "../../workspace/tables/imported";
import { entryOf, recordTables } from "../../workspace/tables/record";
import { importTables } from "../../workspace/tables/sources";
import { Arguments } from "../arguments";
import { plural, print, tell } from "../terminal";
import { listUnknown, printScript } from "./unknown-tables";

const USAGE =
  "usage: sparkvet tables import SOURCE... [--name NAME] [--config FILE] [--dry-run], or tables unknown|script [PATH...]";

const MANY_TABLES = 20;

/** Spark's `ANALYZE TABLE` refuses Iceberg and Delta tables, which keep their sizes themselves. */
function wayToSize(name: string, format: string | undefined): string {
  if (format === "iceberg") return "Import the table's folder, or use `sparkvet tables script`.";
  if (format === "delta") return `Import the output of DESCRIBE DETAIL ${name}, or the table's folder.`;
  return `Run ANALYZE TABLE ${name} COMPUTE STATISTICS first, or import the table's folder.`;
}

function tellWhatIsMissing(source: string, tables: readonly (ImportedTable & { name: string })[]): void {
  for (const table of tables) {
    const { name, problem, rowsUnknown } = table;
    if (isEmpty(table)) tell(`${name} is empty, so it gets no size.`);
    if (problem !== undefined) tell(`${name} could not be measured: ${problem}`);
    if (rowsUnknown !== undefined) tell(`${name} gets no number of rows: ${rowsUnknown}.`);
  }
  const [first, ...more] = tables.filter(
    ({ bytes, problem, columns, format }) =>
      bytes === undefined && problem === undefined && !(columns && tables.length === 1 && !format),
  );
  if (!first) return;
  const advice =
    tables.length === 1
      ? wayToSize(first.name, first.format)
      : "`sparkvet tables script` measures those that your code reads.";
  tell(`${source} gives no size for ${first.name}${more.length > 0 ? ` and ${more.length} more` : ""}. ${advice}`);
}

async function entriesFrom(source: string, chosenName: string | undefined): Promise<[string, TableEntry][]> {
  if (/^\w+:\/\//.test(source)) {
    throw new InputError(
      `${source}: sparkvet reads only local files. Copy the table's log or metadata folder here first.`,
    );
  }
  try {
    const { tables, location, note } = await importTables(absolute(source));
    const named = tables.map((table) => {
      const name = chosenName ?? table.name ?? (location && displayPath(location, absolute(".")));
      if (!name) throw new Error("it does not name the table; give --name");
      return { ...table, name };
    });
    if (note !== undefined) tell(`${source} ${note}.`);
    tellWhatIsMissing(source, named);
    return named
      .map((table): [string, TableEntry] => [table.name, entryOf(table)])
      .filter(([, entry]) => Object.keys(entry).length > 0);
  } catch (error) {
    throw new InputError(`cannot import ${source}: ${reasonOf(error)}`);
  }
}

export async function tables(args: readonly string[], installation: Installation): Promise<number> {
  if (args[0] === "unknown") return listUnknown(args.slice(1), installation);
  if (args[0] === "script") return printScript(args.slice(1), installation);
  const options = new Arguments(args, { flags: ["--dry-run"], values: ["--name", "--config"] });
  const [action, ...sources] = options.positionals;
  if (action !== "import" || sources.length === 0) throw new InputError(USAGE);
  const entries: [string, TableEntry][] = [];
  for (const source of sources) entries.push(...(await entriesFrom(source, options.value("--name"))));
  if (options.has("--name") && entries.length > 1)
    throw new InputError(`--name names one table, but there are ${entries.length}.`);

  const sizes = new Map<string, string>();
  for (const [name, { size }] of entries) {
    const earlier = sizes.get(identityOf(name));
    if (size !== undefined && (earlier ?? size) !== size)
      throw new InputError(`${name} is given as both ${earlier ?? ""} and ${size}. Import only the one that holds.`);
    if (size !== undefined) sizes.set(identityOf(name), size);
  }

  if (entries.length === 0) tell("There is nothing to record.");
  else if (!options.has("--dry-run")) {
    const cwd = absolute(".");
    const path = absolute(options.value("--config") ?? nearestConfigurationFile(cwd) ?? "sparkvet.json");
    recordTables(path, entries);
    if (entries.filter(([, { columns }]) => columns).length > MANY_TABLES && !options.has("--config"))
      tell(
        `To keep so many columns apart from your settings, import with --config tables.json, and add "extends": "tables.json".`,
      );
    tell(`Recorded ${plural(entries.length, "table")} in ${displayPath(path, cwd)}.`);
  }
  print(`${JSON.stringify({ tables: Object.fromEntries(entries) }, null, 2)}\n`);
  return 0;
}
