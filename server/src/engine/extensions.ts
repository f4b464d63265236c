import type { AddedName } from "../rules/rule";
import type { SourceDocument } from "../source/document";

const CLASS = String.raw`(?:\w*DataFrame\w*|Column|RDD|GroupedData|Spark(?:Session|Context)|DataStream\w+|F|functions)`;
const ADDITIONS = new RegExp(
  [
    String.raw`^[ \t]*(?:[\w.]+\.)?${CLASS}\.(\w+)[ \t]*=(?!=)`,
    String.raw`\bsetattr\(\s*(?:[\w.]+\.)?${CLASS}\s*,\s*(?:["'](\w+)["'])?`,
    String.raw`\bregister\w*\(\s*(?:name\s*=\s*)?["'](\w+)["']`,
    String.raw`\b(?:FUNCTION|function|MACRO|macro)\s+(?:IF NOT EXISTS\s+|if not exists\s+)?(?:[\w{}$]+\.)*(\w+)\s*(?:\(|AS\b|as\b)`,
  ].join("|"),
  "gm",
);

/** The methods that a file adds to Spark's classes, and the SQL functions that it defines. Any other file may use them. */
export function namesAddedIn({ text }: SourceDocument): AddedName[] {
  const names = Array.from(text.matchAll(ADDITIONS), (found) => found.slice(1).find(Boolean)?.toLowerCase() ?? "*");
  return [...new Set(names)].map((added) => ({ added }));
}
