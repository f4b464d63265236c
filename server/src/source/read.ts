import { readJson, readYaml } from "./data";
import { type ModelDefaults, readModel, showsSparkAdapter } from "./dbt";
import { DEPLOYMENT_MARKS, isDeployment, isForDatabricks, readDeployments } from "./deployments";
import type { SourceDocument, TextEdit, Unit } from "./document";
import { applyEdits } from "./edits";
import { hasFabricHeader, readFabric } from "./fabric";
import { isSynapseNotebook, readIpynb } from "./ipynb";
import { type FileKind, kindOf } from "./kind";
import { locator } from "./lines";
import { hasCells } from "./notebook";
import { readProperties } from "./properties";
import { hasDatabricksHeader, readScript } from "./script";
import { StoredCells } from "./stored-cells";
import { readSubmitCommands } from "./submit";
import { isZeppelinNote, readZeppelin } from "./zeppelin";

export interface ReadOptions {
  /** The configuration, or a command that runs it, marks this `.sql` file as Spark's. */
  readonly sparkSql?: boolean;
  /** For a file whose name does not tell, such as an editor's untitled buffer. */
  readonly kind?: FileKind;
  /** For a file of a dbt project: a model's defaults, or that it is something else, such as a macro. */
  readonly dbt?: ModelDefaults | "no-model";
}

/** Settings that only Hive's own engines heed. */
const FOR_HIVE = /^[ \t]*set\s+(hive\.execution\.engine\s*=\s*(tez|mr)\b|(hive\.)?tez\.)/im;

/** Only declarative pipelines and Databricks have these statements. */
const FOR_PIPELINES =
  /^[ \t]*create\s+or\s+refresh\s|^[ \t]*create\s+(temporary\s+)?(streaming\s+)?live\s+(table|view)\b|^[ \t]*create\s+(private\s+)?streaming\s+table\s/im;

function plain(path: string, text: string, units: readonly Unit[]): SourceDocument {
  return { path, text, units, notebook: false, databricks: false, runs: [], locate: locator(text) };
}

/** Most YAML and JSON is not Spark's, and nothing of it is kept. */
function notSpark(path: string): SourceDocument {
  return { ...plain(path, "", []), ignored: "not-spark" };
}

function readSql(path: string, text: string, { sparkSql, dbt }: ReadOptions): SourceDocument {
  if (hasDatabricksHeader(text)) return readScript(path, text, "sql");
  const left = (ignored: SourceDocument["ignored"]): SourceDocument => ({ ...plain(path, text, []), ignored });
  if (dbt === "no-model") return left("not-spark");
  if (dbt) {
    if (sparkSql || (dbt.onSpark ?? showsSparkAdapter(text)))
      return { ...plain(path, text, readModel(path, text, dbt)), dbt: true };
    return left(dbt.onSpark === false ? "not-spark" : "unmarked-sql");
  }
  const isHql = /\.hql$/i.test(path) && !FOR_HIVE.test(text);
  return sparkSql || isHql || FOR_PIPELINES.test(text) ? readScript(path, text, "sql") : left("unmarked-sql");
}

function readData(path: string, text: string, kind: "yaml" | "json"): SourceDocument {
  if (kind === "json" && isSynapseNotebook(text)) return readIpynb(path, text);
  if (kind === "json" && isZeppelinNote(text)) return readZeppelin(path, text);
  const isMeant = isDeployment(path, text);
  if (!isMeant && !DEPLOYMENT_MARKS.test(text)) return notSpark(path);
  let broken: SourceDocument["broken"];
  const units = readDeployments(
    (kind === "json" ? readJson : readYaml)(text, (offset, reason) => (broken = { offset, reason })),
  );
  if (units.length > 0) return { ...plain(path, text, units), databricks: isForDatabricks(text), broken };
  if (!broken || !isMeant) return notSpark(path);
  throw new Error(`line ${locator(text)({ start: broken.offset, end: broken.offset }).line}: ${broken.reason}`);
}

/** Splits a file's text into units. A file that is not ours has none. Throws for a notebook or a deployment that is not valid. */
export function readDocument(path: string, text: string, options: ReadOptions = {}): SourceDocument {
  const kind = options.kind ?? kindOf(path);
  switch (kind) {
    case "python":
    case "scala":
    case "sql": {
      if (hasFabricHeader(text)) return readFabric(path, text, kind);
      if (kind === "sql") return readSql(path, text, options);
      const { dbt } = options;
      const isModel = typeof dbt === "object" && (dbt.onSpark ?? showsSparkAdapter(text));
      return isModel ? { ...readScript(path, text, kind), dbt: true } : readScript(path, text, kind);
    }
    case "ipynb":
      return readIpynb(path, text);
    case "zeppelin":
      return readZeppelin(path, text);
    case "yaml":
    case "json":
      return readData(path, text, kind);
    case "properties":
      return plain(path, text, [readProperties(text)]);
    case "shell":
      return plain(path, text, readSubmitCommands(text, { start: 0, end: text.length }));
    case undefined:
      return plain(path, text, []);
  }
}

/** Edits of `document` as edits of the text of the file that it was read from. */
export function fileEdits(fileText: string, document: SourceDocument, edits: readonly TextEdit[]): readonly TextEdit[] {
  return hasCells(document) ? new StoredCells(fileText).edits(document, edits) : edits;
}

/** The text of the file that `document` was read from, after edits of the document. */
export function editFile(fileText: string, document: SourceDocument, edits: readonly TextEdit[]): string {
  return applyEdits(fileText, fileEdits(fileText, document, edits));
}
