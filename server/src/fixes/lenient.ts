/** Spells a cast, parse, division or index so that it gives null on bad data, in ANSI mode and outside it. */
import { constantText, partsOf, type Apply, type Column, type Reference } from "../columns/column";
import { isInOrder, sqlNameOf } from "../columns/signatures";
import { simpleString, type DataType } from "../columns/types";
import { descendantsOf } from "../frontends/children";
import type { Node } from "../frontends/ir";
import { locationOf, siteAt, type Location, type Site } from "../places/site";
import type { Span } from "../source/document";
import { isOneOf } from "../source/tags";
import { renameCall } from "./calls";
import { need, type Draft } from "./draft";
import { literal, method, raw, source, sparkFunction, type Code } from "./intent";
import { memberAt, Printer } from "./print";

function isBalanced(text: string): boolean {
  let depth = 0;
  for (const [bracket] of text.matchAll(/[()]/g)) if ((depth += bracket === "(" ? 1 : -1) < 0) return false;
  return depth === 0;
}

function inSql(draft: Draft, { name, site }: Apply): void {
  const whole = draft.locate(site);
  const word = draft.locate(site, need(site.node.kind === "clause" && site.node.keywords));
  const [before, after] = [draft.text.slice(whole.start, word.start), draft.text.slice(word.end, whole.end)];
  need(isBalanced(before) && isBalanced(after));
  const between: Span = { start: whole.start + before.trimEnd().length, end: whole.end - after.trimStart().length };
  const around = (start: string, middle: string, end: string): void => {
    draft.insert(whole.start, start);
    draft.replace(between, middle);
    draft.insert(whole.end, end);
  };
  if (name === "/") around("try_divide(", ", ", ")");
  else if (name === "%") around("", " % nullif(", ", 0)");
  else if (name === "to_date") around("CAST(", "try_to_timestamp", " AS date)");
  else if (name === "getItem") {
    need(draft.text.charAt(whole.end - 1) === "]" && draft.text.slice(word.start, word.end) === "[");
    draft.insert(whole.start, "get(");
    draft.replace(between, ", ");
    draft.replace({ start: whole.end - 1, end: whole.end }, ")");
  } else {
    need(before === "" && /^(cast|to_timestamp|element_at)$/i.test(draft.text.slice(word.start, word.end)));
    draft.insert(word.start, /^[A-Z]/.test(draft.text.charAt(word.start)) ? "TRY_" : "try_");
  }
}

/** SQL for an expression of names, plain literals and functions. */
function sqlOf(column: Column): string {
  if (column.kind === "reference") return need(/^[a-z_][\w.]*$/i.test(column.name) && column.name);
  if (column.kind === "constant")
    return typeof column.value === "number"
      ? String(column.value)
      : `'${need(/^[^'"\\]*$/.exec(need(constantText(column)))?.[0])}'`;
  const call = need(
    column.kind === "apply" && !column.custom && (isInOrder(column) || column.operands.length === 1) && column,
  );
  const name = sqlNameOf(call);
  return `${need(/^(l?trim|rtrim|lower|upper|substring|regexp_replace|regexp_extract|translate|concat|coalesce)$/.test(name) && name)}(${call.operands.map(sqlOf).join(", ")})`;
}

/** Before Spark 4 only SQL has `try_cast`. Its text can hold only what is written at this very place. */
function castInSql(site: Site, value: Column, type: DataType | undefined): Code {
  const starts = partsOf(value).flatMap((part) => (part.kind === "reference" ? placeIn(site, part).start : []));
  const isWritten = (given: Node): boolean =>
    given.kind === "member"
      ? starts.includes(site.origin.locate(given.nameSpan).start)
      : given.kind === "name"
        ? given.name.endsWith("Type")
        : isOneOf(given.kind, "text", "literal", "call", "index");
  for (const node of [site.node, ...descendantsOf(site.node)]) {
    need(node.kind !== "call" || node.arguments.every((argument) => isWritten(argument.value)));
    need(node.kind !== "text" || node.parts.every(({ kind }) => kind === "piece"));
  }
  return sparkFunction("expr", literal(`try_cast(${sqlOf(value)} AS ${need(type && simpleString(type))})`));
}

/** Where a name is written, which must be inside the code at `site`. */
function placeIn(site: Site, { at }: Reference): Location {
  const whole = locationOf(site);
  return need(at?.document === whole.document && at.start >= whole.start && at.end <= whole.end && at);
}

/** Writes out the cast that Spark adds to an operand by itself, as a `try_cast`. */
export function castOperand(draft: Draft, { site, operands }: Apply, position: number, type: DataType): void {
  const value = need(operands[position]);
  const { node } = site;
  if (site.origin.language === "sql") {
    const at = draft.exact(placeIn(site, need(value.kind === "reference" && value)));
    need(/^[\w.]+$/.test(draft.text.slice(at.start, at.end)) && draft.text.charAt(at.end) !== "`");
    draft.replace(at, `try_cast(${draft.quote(at)} AS ${need(simpleString(type))})`);
    return;
  }
  const args = node.kind === "call" && !node.arguments.some(({ name, spread }) => name ?? spread) ? node.arguments : [];
  const written = node.kind === "binary" ? [node.left, node.right] : args.map((argument) => argument.value);
  need(written.length === operands.length);
  const own = siteAt(site, need(written[position]));
  draft.replace(draft.locate(own), new Printer(draft, site).print(castInSql(own, value, type)));
}

function inCode(call: Apply): Code {
  const { name, site, operands } = call;
  const { node } = site;
  const given = (written: Node | undefined, at: number, isName = false): Code => {
    const code = source(siteAt(site, need(written)));
    const operand = operands[at];
    if (operand?.kind === "reference" && written?.kind === "text") return sparkFunction("col", code);
    const isPlain = operand?.kind === "constant" ? written?.kind !== "call" : operand?.kind === "unreadable";
    need(!(isName && isPlain));
    return isPlain ? sparkFunction("lit", code) : code;
  };
  if (node.kind === "binary") {
    const [left, right] = [given(node.left, 0), given(node.right, 1)];
    if (name === "/") return sparkFunction("try_divide", left, right);
    need(name === "%");
    return { kind: "operator", name, operands: [left, sparkFunction("nullif", right, sparkFunction("lit", raw("0")))] };
  }
  if (node.kind === "index") return sparkFunction("get", given(node.object, 0), given(node.index, 1));
  const args = need(node.kind === "call" && node.arguments.every((arg) => !arg.name && !arg.spread) && node.arguments);
  if (name === "getItem") {
    const on =
      node.kind === "call" && node.callee.kind === "member" && node.callee.name === name
        ? memberAt(site).object
        : undefined;
    return sparkFunction("get", given(on, 0), given(args[0]?.value, 1));
  }
  need(/^(to_date|to_timestamp|element_at)$/.test(name));
  const all = args.map(({ value }, at) => given(value, at, at === 0));
  const lenient = sparkFunction(name === "element_at" ? "try_element_at" : "try_to_timestamp", ...all);
  return name === "to_date" ? method(lenient, "cast", literal("date")) : lenient;
}

/** With `hasTryCast`, a column has that method. */
export function makeLenient(draft: Draft, call: Apply, hasTryCast: boolean): void {
  const { name, site } = call;
  const [value, target] = call.operands;
  const type = target?.kind === "type" ? target.type : undefined;
  if (site.origin.language === "sql") inSql(draft, call);
  else if (name === "cast" && hasTryCast) renameCall(draft, site, "try_cast", undefined);
  else
    draft.replace(
      draft.locate(site),
      new Printer(draft, site).print(name === "cast" ? castInSql(site, need(value), type) : inCode(call)),
    );
}
