/** What the driver does with the result of an action. */
import { asOnePart } from "../columns/names";
import { descendantsOf } from "../frontends/children";
import { literalOf } from "../frontends/constants";
import type { Binary, Node } from "../frontends/ir";
import { numberOf, type Invocation, type Value } from "../interpreter/values";
import type { Site } from "../places/site";
import type { ResultUse } from "../plan/steps";
import { entry } from "../source/records";
import type { Driver } from "./driver";
import { named } from "./operands";
import { noteColumns } from "./steps";
import { actionOf, collectedBy } from "./values";

/** `node` is the code that gave `value`; only a use right at the action counts. */
export function noteUse(value: Value, node: Node, use: ResultUse): void {
  const action = actionOf(value);
  if (action?.site.node === node) action.use = use;
}

/** A field, a parameter or another function's variable can be given any value from outside. */
function boundAt(m: Driver, site: Site): ResultUse["bound"] {
  const { node: running } = m.at.activation;
  const own = running ? [running] : m.host.programs(m.currentDocument).map(({ body }) => body);
  const { value, fractional } = (site.node.kind === "member" ? undefined : literalOf(site.node, own)) ?? {};
  return { site, nonNegative: typeof value === "number" && !fractional && value < 2 ** 31 };
}

/** An index, or a slice from the start. */
export function noteIndex(m: Driver, value: Value, { name, site, args: [key] }: Invocation): void {
  const source = collectedBy(value);
  const node = site.node.kind === "index" ? site.node.object : site.node.kind === "call" ? site.node.callee : undefined;
  if (!source || !node || !key) return;
  if (name === "[:]") {
    noteUse(value, node, {
      kind: "prefix",
      site,
      bound: boundAt(m, key.site),
    });
    return;
  }
  if (source.use?.kind === "first" && source.use.site.node === node) source.firstCellPicked = true;
  if (numberOf(key.value) === 0 && key.site.node.kind === "literal") {
    noteUse(value, node, { kind: "first", site });
    const action = actionOf(value);
    if (action) action.firstPicked = true;
  }
}

/** A pandas frame's methods that put every row before a reader's eyes. */
const SHOWS_ALL = /^(to_(string|markdown|latex)|barh?|pie)$/;

/** Scala's `collect().head`, `.take(n)`, `.length` and `.foreach`, and the ways to show a pandas frame. */
export function noteResultMethod(m: Driver, value: Value, { name, site, args }: Invocation): void {
  // What pandas has computed from the rows can be far fewer than they are.
  if (value.kind === "unknown" && SHOWS_ALL.test(name)) noteFew(actionOf(value.owner ?? value) && value);
  if (/^(toMap|toSet|to_dict|asDict|set_index)$/.test(name)) noteLookUp(value);
  const member = site.node.kind === "call" ? site.node.callee : site.node;
  if (!m.api.scala || member.kind !== "member") return;
  const [count] = args;
  if (name === "mkString") noteJoined(value);
  else if (name === "head" || name === "headOption") noteUse(value, member.object, { kind: "first", site });
  else if (name === "length" || name === "size") noteUse(value, member.object, { kind: "length", site });
  else if (name === "foreach") noteUse(value, member.object, { kind: "iterate", site });
  else if (name === "take" && count && actionOf(value)) {
    noteUse(value, member.object, {
      kind: "prefix",
      site,
      bound: boundAt(m, count.site),
    });
  }
}

const ASKS_EMPTY: Readonly<Record<string, boolean>> = {
  "==0": true,
  "<1": true,
  "<=0": true,
  "!=0": false,
  ">0": false,
  ">=1": false,
};
const MIRRORED: Readonly<Record<string, string>> = { "<": ">", ">": "<", "<=": ">=", ">=": "<=" };

function expectsNone(m: Driver, test: Node, asksEmpty: boolean): boolean {
  const { node, origin } = m.at.statement;
  if (asksEmpty) {
    // A table of named checks.
    if (node.kind === "bind" && (node.value?.kind === "sequence" || node.value?.kind === "mapping")) return true;
    // The text is that of the running statement, on which the analysis depends anyway.
    const { document, start } = origin.locate(node);
    return /^(assert|require)\b/.test(document.text.slice(start, start + 8));
  }
  const body = node.kind === "branch" ? node.arms.find((arm) => arm.body.start >= test.end)?.body : undefined;
  const last = body?.kind === "block" ? body.body.at(-1) : body;
  return last?.kind === "jump" && last.jump === "throw";
}

function noteEmptiness(m: Driver, value: Value, operand: Node, test: Node, asksEmpty: boolean | undefined): void {
  const action = actionOf(value);
  if (action?.effect !== "count" || asksEmpty === undefined) return;
  // In `0 < count < limit`, the number is compared twice.
  const isChained = descendantsOf(m.at.statement.node, (node) => node.start <= test.start && test.end <= node.end).some(
    (node) => node.kind === "binary" && node.chained && (node.left === test || node.right === test),
  );
  if (isChained) return;
  const direct = action.site.node === operand;
  const sameBlock = operand.kind === "name" && action.site.statement.block === m.at.statement.block;
  if (direct || sameBlock)
    action.emptiness = { site: m.site(test), asksEmpty, direct, expectsNone: expectsNone(m, test, asksEmpty) };
}

export function noteComparison(m: Driver, node: Binary, left: Value, right: Value): void {
  const { operator } = node;
  if (node.right.kind === "literal")
    noteEmptiness(m, left, node.left, node, entry(ASKS_EMPTY, operator + String(node.right.value)));
  if (node.left.kind === "literal") {
    noteEmptiness(
      m,
      right,
      node.right,
      node,
      entry(ASKS_EMPTY, (entry(MIRRORED, operator) ?? operator) + String(node.left.value)),
    );
  }
}

/** `if df.count():` and `not df.count()`; in `count or 1` the number itself is used. */
export function noteTruthTest(m: Driver, value: Value, node: Node, user: Node): void {
  if (user.kind === "unary") noteEmptiness(m, value, node, user, true);
  else if (user.kind !== "binary") noteEmptiness(m, value, node, node, false);
}

export function noteLogged({ args }: Invocation): void {
  for (const { value } of args) {
    const action = value.kind === "list" ? undefined : collectedBy(value);
    if (action) action.logged = true;
  }
}

/** `value` is used in a way that only works for a few rows. */
export function noteFew(value: Value | undefined): void {
  const action = collectedBy(value);
  if (action) action.usedAsFew = true;
}

/** Lines that are collected, and joined or parsed together, are one document, such as a query or a JSON file of settings. */
export function noteJoined(value: Value | undefined): void {
  const action = collectedBy(value);
  const source = action?.inputs[0];
  if (source?.kind === "read" && (source.rdd || /^text/.test(source.format ?? ""))) noteFew(value);
}

export function noteLookUp(value: Value | undefined): void {
  const action = collectedBy(value);
  if (action) action.usedAsLookUp = true;
}

/** `row["a"]`, `row.a` and Scala's `row.getAs("a")` each name a column, with its very case. */
export function noteRowField(
  m: Driver,
  row: Value,
  { name, site, args: [key] }: Invocation,
  isAttribute: boolean,
): void {
  const action = m.collectedRows.get(row);
  if (
    !action ||
    action.wrapped ||
    (isAttribute ? !m.api.python || /^(asDict|count|index|_.*)$/.test(name) : name !== "[]" && name !== "getAs")
  )
    return;
  const field = isAttribute
    ? { name, at: site.node.kind === "member" ? site.origin.locate(site.node.nameSpan) : undefined }
    : named(key?.value);
  if (!field) return;
  const column = {
    kind: "reference",
    name: asOnePart(field.name),
    at: field.at,
    timing: m.at.timing,
    exact: true,
  } as const;
  noteColumns(m, action, { kind: "use", columns: [column], takesFirst: true });
}
