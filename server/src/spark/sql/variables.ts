import type { Word } from "../../frontends/sql/tree";
import type { SourceDocument } from "../../source/document";
import type { Driver } from "../driver";

const variablesByDocument = new WeakMap<SourceDocument, ReadonlySet<string>>();

/** A name that `DECLARE` makes anywhere in the file reads like a column, and is not one. */
export function isSqlVariable({ document, sqlVariables }: Driver, parts: readonly Word[]): boolean {
  let names = variablesByDocument.get(document);
  if (!names) {
    const declarations = document.text.matchAll(/\bdeclare\s+(?:or\s+replace\s+)?(?:var(?:iable)?\s+)?(\w+)/gi);
    variablesByDocument.set(document, (names = new Set([...declarations].map(([, each = ""]) => each.toLowerCase()))));
  }
  if (names.size + sqlVariables.size === 0) return false;
  const name = parts.find(({ text }) => !/^(system|session)$/i.test(text))?.text.toLowerCase() ?? "";
  return names.has(name) || sqlVariables.has(name);
}
