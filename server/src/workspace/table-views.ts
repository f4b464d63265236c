/** What a file is told of its tables: by the index, or by files of data in the project. */
import { parse } from "csv-parse/sync";
import {
  parseType,
  type StoredColumn,
  type FileAnalysis,
  TableIndex,
  type DataFile,
  type TableViews,
} from "../engine/index";
import { headOf, statOf } from "./files";
import { absolute, below, parentOf, upwards } from "./paths";
import { DiskProject } from "./project";

const STRING = parseType("string");
const UNKNOWN = parseType("unknown");
const LONGEST_HEADER = 65_536;

/** Undefined where Spark would make names up: for a column with none, and for two with one. */
function headerOf(path: string, { separator = ",", infers }: DataFile): StoredColumn[] | undefined {
  const file = statOf(path)?.isDirectory() ? undefined : headOf(path, LONGEST_HEADER);
  if (file === undefined || !/[\r\n]/.test(file)) return undefined;
  const [names = []] = parse(file, { delimiter: separator, bom: true, to: 1, skip_empty_lines: true });
  const areUsable =
    names.every((name) => /^[^\0\ufffd]+$/.test(name)) &&
    new Set(names.map((name) => name.toLowerCase())).size === names.length;
  return areUsable ? names.map((name) => ({ name, type: infers ? UNKNOWN : STRING })) : undefined;
}

async function columnsOfData(path: string, data: DataFile): Promise<readonly StoredColumn[] | undefined> {
  try {
    if (data.format === "csv") return headerOf(path, data);
    const { storedColumns } = await import("./tables/headers");
    return await storedColumns(path, data.format);
  } catch {
    // Spark may read what we cannot, and it may be another file that it finds.
    return undefined;
  }
}

export async function viewsFor(
  index: TableIndex,
  project: DiskProject,
  analysis: FileAnalysis | undefined,
): Promise<TableViews> {
  if (!analysis) return new Map();
  const views = index.viewsOf(analysis.path);
  const root = project.root(analysis.path);
  for (const { key, data } of analysis.lookups ?? []) {
    if (!data || views.has(key)) continue;
    // A job is started in its own folder, or in one above it.
    const places = upwards(parentOf(analysis.path)).map((folder) => absolute(data.path, folder));
    const path = places.find((each) => below(root, each) !== undefined && statOf(each));
    const columns = path === undefined ? undefined : await columnsOfData(path, data);
    if (path === undefined || !columns) continue;
    const link = { path, range: { line: 1, column: 1, endLine: 1, endColumn: 1 } };
    views.set(key, { changes: [{ effect: "merge", columns, open: false }], own: [], isData: true, link });
  }
  return views;
}
