/** Runs SQL: a statement of a file, the text of `spark.sql`, or the text of an expression. */
import { UNREADABLE, type Column } from "../../columns/column";
import type { Schema } from "../../columns/schema";
import { HOLE, type SqlStatement } from "../../frontends/ir";
import { Scope } from "../../interpreter/scope";
import { runStatements } from "../../interpreter/statements";
import { locateInString } from "../../interpreter/strings";
import { escape } from "../../interpreter/unseen";
import { NULL, type Invocation, type Str, type Value } from "../../interpreter/values";
import { locationOf, type Location, type Origin, type Site } from "../../places/site";
import type { Step } from "../../plan/steps";
import type { Span } from "../../source/document";
import type { Driver, SqlRunner } from "../driver";
import { checkOldSyntax, checkSqlFile, checkSqlText } from "../mistakes/sql";
import { addRead, escapeViews } from "../steps";
import { frame } from "../values";
import { sqlFilesOf } from "./files";
import { storeModel } from "./models";
import { StatementBinder } from "./statements";

export function runSqlStatement(m: Driver, node: SqlStatement): Value {
  if (!m.sqlText) {
    const at = m.at.origin.locate(node);
    const locate = ({ start, end }: Span): Location => ({ ...at, start: at.start + start, end: at.start + end });
    checkOldSyntax(m, m.site(node), () => at.document.text.slice(at.start, at.end), locate);
  }
  if (node.fault && !m.sqlText) checkSqlFile(m, m.site(node), node);
  const binder = new StatementBinder(m);
  const { result, stored = [] } = binder.statement((m.isLenient && node.partial) || node.statement);
  if (!m.sqlText) m.lastResult = result;
  const model = m.sqlText ? undefined : m.dbtModel;
  if (result && model) storeModel(m, binder, result, model);
  if (!m.sqlText && m.namedFrames) {
    const isQuery = result && node.statement.kind === "query";
    for (const [step, name] of isQuery ? [[result, model?.name] as const] : stored)
      m.namedFrames.push({ name, step, site: m.site(node) });
  }
  return result ? frame(result) : NULL;
}

function inString<T>(m: Driver, text: Str, host: Site, frames: ReadonlyMap<string, Step>, work: () => T): T {
  const origin: Origin = {
    language: "sql",
    host,
    locate: (span) => locateInString(text, span) ?? { ...locationOf(host), approximate: true },
  };
  const { sqlText } = m;
  m.sqlText = { text, frames };
  const result = m.elsewhere({ origin, scope: new Scope() }, work);
  m.sqlText = sqlText;
  return result;
}

function runSql(m: Driver, call: Invocation): Value {
  const [query, ...parameters] = call.args;
  const text = query?.value;
  for (const { value } of parameters) escape(m, value, true);
  if (text?.kind !== "string" || text.text.trim() === HOLE) {
    escapeViews(m, [HOLE]);
    m.catalog.mayChangeAnything();
    m.plan.sessionEscapes = true;
    return frame(addRead(m, { name: "parameter", site: call.site }, { from: "parameter", declared: true }));
  }
  const { body, errors } = m.host.sqlScript(text.text);
  checkSqlText(m, call.site, text, errors, true);
  for (const path of sqlFilesOf(text)) m.sqlFiles.add(path);
  for (const error of errors) {
    // What is missing in a function without a known caller may be there when it is called.
    const awaitsCaller = m.at.timing.root !== undefined && text.text.slice(error.start, error.end).includes(HOLE);
    if (!awaitsCaller)
      m.unreadSql.push({ ...(locateInString(text, error) ?? locationOf(call.site)), limit: error.limit });
  }
  const frames = new Map(
    parameters.flatMap(({ name, value }) => (name && value.kind === "frame" ? [[name, value.step] as const] : [])),
  );
  const result = inString(m, text, call.site, frames, () => runStatements(m, body.body, {}, true));
  // A statement that is no query gives at most a row of counts, or what the catalogue says.
  return result.kind === "frame" ? result : frame(addRead(m, call, { from: "catalog" }));
}

const NO_FRAMES = new Map<string, Step>();

function sqlColumn(m: Driver, text: Value, site: Site, rows?: Schema): Column {
  if (text.kind !== "string") return text.kind === "column" ? text.column : UNREADABLE;
  const { expression, fault } = m.host.sqlExpression(text.text);
  checkSqlText(m, site, text, fault ? [{ start: 0, end: text.text.length, fault }] : [], false);
  if (fault && !m.isLenient) return UNREADABLE;
  return inString(m, text, site, NO_FRAMES, () => {
    const binder = new StatementBinder(m);
    return rows ? binder.on(rows, () => binder.column(expression)) : binder.column(expression);
  });
}

export function sqlRunner(m: Driver): SqlRunner {
  return { run: (call) => runSql(m, call), column: (text, site, rows) => sqlColumn(m, text, site, rows) };
}
