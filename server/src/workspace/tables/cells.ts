/** The cells of a result as `show()`, beeline, `spark-sql`, pandas or a CSV download prints it. */
import { parse } from "csv-parse/sync";
import { reasonOf } from "../errors";

export type Row = readonly string[];

const DELIMITERS = ["|", "\t", ";", ","];
const HEADER = /\b(col_name|sizeInBytes)\b|# Detailed Table/;
const RULE = /^\s*(\+[-+]+\+|-RECORD.*|\|[-:| ]+\|)\s*$/;

/** The usual CSV doubles a quote, Spark's puts a backslash before it, and `spark-sql` quotes nothing. */
function delimited(text: string, delimiter: string): string[][] {
  const dialects = [{}, { escape: "\\" }, delimiter === "\t" ? { quote: false } : { relax_quotes: true }];
  let failure: unknown;
  for (const dialect of dialects) {
    try {
      return parse(text, { delimiter, record_delimiter: "\n", relax_column_count: true, ...dialect });
    } catch (error) {
      failure ??= error;
    }
  }
  // Without a header, it is some other kind of file.
  if (!HEADER.test(text)) return [];
  throw new Error(`it is not valid CSV (${reasonOf(failure).split(":")[0] ?? ""})`);
}

/** Lines of one cell, such as those of a log around the result, are left out. */
export function rowsOf(given: string): Row[] {
  const text = given.replace(/\r\n?/g, "\n");
  const lines = text.split("\n").filter((line) => !RULE.test(line));
  const headers = lines.filter((line) => HEADER.test(line));
  const delimiter = DELIMITERS.find((mark) => headers[0]?.includes(mark)) ?? (text.includes("\t") ? "\t" : ",");
  const rows =
    delimiter === "|" ? lines.map((line) => line.replace(/^\s*\||\|\s*$/g, "").split("|")) : delimited(text, delimiter);
  return rows.filter((row) => row.length > 1 || HEADER.test(row[0] ?? "")).map((row) => row.map((cell) => cell.trim()));
}

/** A list as Spark, Python, numpy or JSON prints it. numpy puts no commas between its items. */
export function namesIn(list: string): string[] {
  const quoted = Array.from(list.matchAll(/`([^`]+)`|'([^']+)'|"([^"]+)"/g), (match) => match[0].slice(1, -1));
  const bare = list.replace(/^\w*[[(]|[\])]$/g, "").split(",");
  const names = /^\w*[[( ]*[`'"]/.test(list) ? quoted : bare;
  return names.map((name) => name.replaceAll("`", "").trim()).filter((name) => name && !/^(null|nan)$/i.test(name));
}
