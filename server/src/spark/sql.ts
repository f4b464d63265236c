import { HOLE, type Node } from "../frontends/ir";
import { Scope } from "../interpreter/scope";
import { runStatements } from "../interpreter/statements";
import { locateInString } from "../interpreter/strings";
import { escape } from "../interpreter/unseen";
import { library, type Invocation, type Str, type Value } from "../interpreter/values";
import { locationOf, type Origin, type Site } from "../places/site";
import { UNREADABLE, type Column } from "../plan/column";
import type { SourceDocument } from "../source/document";
import type { Driver } from "./driver";
import { operand } from "./operands";
import { sqlFilesOf } from "./sql-files";
import { addRead, escapeViews, parameterFrame } from "./steps";
import { frame, handle } from "./values";

/** The names that lowered SQL uses. */
export function sqlScope(): Scope {
  const scope = new Scope();
  scope.own("spark").value = handle("session");
  scope.own("F").value = library("pyspark.sql.functions");
  scope.own("Window").value = library("pyspark.sql.Window");
  return scope;
}

function inString<T>(m: Driver, text: Str, host: Site, work: () => T): T {
  const origin: Origin = {
    language: "sql",
    host,
    locate: (span) => locateInString(text, span) ?? { ...locationOf(host), approximate: true },
  };
  return m.elsewhere({ origin, scope: sqlScope() }, work);
}

export function runSql(m: Driver, call: Invocation): Value {
  const [query, ...parameters] = call.args;
  const text = query?.value;
  for (const { value } of parameters) escape(m, value, true);
  if (text?.kind !== "string" || text.text.trim() === HOLE) {
    escapeViews(m, [HOLE]);
    m.catalog.mayChangeAnything();
    m.plan.sessionEscapes = true;
    return parameterFrame(m, call.site, undefined, false);
  }
  const { body, errors } = m.host.sqlScript(text.text);
  for (const path of sqlFilesOf(text)) m.sqlFiles.add(path);
  for (const error of errors) {
    // What is missing in a function without a known caller may be there when it is called.
    const awaitsCaller = m.at.timing.root !== undefined && text.text.slice(error.start, error.end).includes(HOLE);
    if (!awaitsCaller) m.unreadSql.push(locateInString(text, error) ?? locationOf(call.site));
  }
  const before = m.plan.all.at(-1);
  const result = inString(m, text, call.site, () => runStatements(m, body.body, {}, true));
  if (result.kind === "frame") return result;
  const last = m.plan.all.at(-1);
  // A statement that writes gives at most a row of counts.
  if (last !== before && last?.kind === "write") return frame(addRead(m, call, { from: "catalog" }));
  return parameterFrame(m, call.site, undefined, false);
}

const variablesByDocument = new WeakMap<SourceDocument, ReadonlySet<string>>();

/** A name that `DECLARE` makes anywhere in the file reads like a column, and is not one. */
export function isSqlVariable({ document }: Driver, name: string | undefined): boolean {
  let names = variablesByDocument.get(document);
  if (!names) {
    const declarations = document.text.matchAll(/\bdeclare\s+(?:or\s+replace\s+)?(?:var(?:iable)?\s+)?(\w+)/gi);
    variablesByDocument.set(document, (names = new Set([...declarations].map(([, each = ""]) => each.toLowerCase()))));
  }
  return names.size > 0 && names.has(name?.toLowerCase() ?? "");
}

const PLAIN_NAME = /^\s*([a-z_]\w*|\*)\s*$/i;

/** A column given as SQL text, as in `expr` and `filter`. */
export function sqlColumn(m: Driver, text: Value, site: Site): Column {
  if (text.kind !== "string") return text.kind === "column" ? text.column : UNREADABLE;
  if (text.text === "*") return { kind: "reference", name: "*" };
  const node: Node | undefined =
    PLAIN_NAME.test(text.text) && text.text.includes(HOLE) ? undefined : m.host.sqlExpression(text.text);
  return node ? inString(m, text, site, () => operand(m.evaluate(node))) : UNREADABLE;
}
