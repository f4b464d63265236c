import type { Call, Link, Node, Text } from "../frontends/ir";
import { isOneOf } from "../source/tags";
import { evaluateArguments } from "./arguments";
import { assignTo, bind } from "./bindings";
import { runBranch, runJump, runTry } from "./branches";
import { callValue } from "./calls";
import { defineClass } from "./classes";
import { comprehend } from "./collections";
import { defineFunction } from "./functions";
import { runImport } from "./imports";
import { indexInto, sequence } from "./items";
import { runLoop } from "./loops";
import type { Machine } from "./machine";
import { callMember, getMember } from "./members";
import { binary, unary } from "./operators";
import { lookUp, revealed } from "./scope";
import { hole, piecesOf, string } from "./strings";
import { escape } from "./unseen";
import { derivedFrom, inherit, isOwned, isWatched, NULL, unknown, type Piece, type Value } from "./values";

/** Calls add to the nesting of the code that they run; this keeps the sum within the stack. */
const MAX_NESTING = 1100;

export function evaluate(m: Machine, node: Node): Value {
  if (m.nesting >= MAX_NESTING) return unknown();
  // An exception ends the whole analysis, so the count need not survive one.
  m.nesting++;
  m.evaluated++;
  const value = chain(m, node);
  m.nesting--;
  return value;
}

/** Walks a chain from its left end without recursion, since chains can be thousands of calls long. */
function chain(m: Machine, node: Node): Value {
  const { links } = m;
  const outer = links.length;
  let leftmost = node;
  let called = false;
  for (;;) {
    const link = leftmost;
    const { kind } = link;
    if (kind === "call") {
      const { callee } = link;
      leftmost = callee.kind === "member" ? callee.object : callee;
    } else if (kind === "member" || kind === "index") leftmost = link.object;
    else if (kind === "binary") leftmost = link.left;
    else break;
    called = kind === "call" && link.callee === leftmost;
    links.push(link);
  }
  let value = revealed(single(m, leftmost, called));
  while (links.length > outer) value = revealed(follow(m, links.pop() as Link, value));
  return value;
}

function follow(m: Machine, node: Link, left: Value): Value {
  m.fuel--;
  let value: Value;
  switch (node.kind) {
    case "binary":
      return binary(m, node, left);
    case "call":
      value = call(m, node, left);
      break;
    case "member":
      value = getMember(m, left, node.name, m.site(node));
      break;
    case "index":
      value = indexInto(m, left, node);
  }
  if (isOwned(value)) m.model.notice({ kind: "seen", value, node });
  return value;
}

function call(m: Machine, node: Call, left: Value): Value {
  const { callee } = node;
  const site = m.site(node);
  const frame = m.dialect.argumentsRun?.(callee);
  const args = frame
    ? m.elsewhere({ timing: m.timingIn(frame) }, () => evaluateArguments(m, node.arguments))
    : evaluateArguments(m, node.arguments);
  if (callee.kind === "member") return callMember(m, revealed(left), { name: callee.name, site, args });
  return callValue(m, left, { name: callee.kind === "name" ? callee.name : "", site, args });
}

function single(m: Machine, node: Node, called: boolean): Value {
  m.fuel--;
  switch (node.kind) {
    case "name": {
      const value = lookUp(m.at.scope, node.name);
      if (isWatched(value)) m.model.notice({ kind: "seen", value, node });
      return called ? value : (m.dialect.named?.(m, value, m.site(node)) ?? value);
    }
    case "literal":
      return { kind: "scalar", value: node.value, fractional: node.fractional, declared: node.declared };
    case "text":
      return text(m, node);
    case "unary":
      return unary(m, node);
    case "sequence":
      return sequence(m, node);
    case "mapping": {
      const entries: (readonly [Value, Value])[] = [];
      let open = false;
      for (const item of node.entries) {
        const key = item.key && evaluate(m, item.key);
        const value = evaluate(m, item.value);
        if (key) entries.push([key, value]);
        else if (value.kind === "mapping") entries.push(...value.entries);
        open ||= !key && (value.kind !== "mapping" || value.open);
      }
      return { kind: "mapping", entries, open };
    }
    case "comprehension":
      return comprehend(m, node);
    case "function":
      return defineFunction(m, node);
    case "class":
      return defineClass(m, node);
    case "block":
      return m.dialect.runBlock(m, node);
    case "bind":
      return bind(m, node);
    case "branch":
      return runBranch(m, node);
    case "loop":
      return runLoop(m, node);
    case "try":
      return runTry(m, node);
    case "jump":
      return runJump(m, node);
    case "import":
      runImport(m, node);
      return NULL;
    case "sql":
      return m.model.runSql(node);
    case "opaque": {
      const isWith = !node.broken && isOneOf(node.children.at(-1)?.kind, "block", "try");
      const values = node.children.map((child) => {
        const value = evaluate(m, child);
        const entered = isWith && child.kind === "bind" ? m.dialect.entered?.(m, value, m.site(child)) : undefined;
        if (entered && entered !== value && child.kind === "bind") assignTo(m, child.target, entered, false);
        return value;
      });
      if (node.broken) distrust(m, node.children, values);
      // The end of a `with` calls code of its object that we do not run.
      else if (isWith && values[0]?.kind === "instance") m.model.notice({ kind: "stored", value: values[0] });
      return derivedFrom(...values.slice(0, 8));
    }
    default:
      return unknown();
  }
}

/** Broken code may have done anything with what it names. */
function distrust(m: Machine, nodes: readonly Node[], values: readonly Value[]): void {
  for (const [index, value] of values.entries()) {
    escape(m, value, true);
    m.model.notice({ kind: "stored", value });
    const node = nodes[index];
    if (node?.kind === "name" && m.model.tracks(value)) assignTo(m, node, unknown(), false);
  }
}

function text(m: Machine, node: Text): Value {
  const { origin } = m.at;
  const only = node.parts[0];
  if (only?.kind === "piece" && node.parts.length === 1) return string([{ text: only.text, at: origin.locate(only) }]);
  const pieces: Piece[] = [];
  const values: Value[] = [];
  for (const part of node.parts) {
    if (part.kind === "piece") {
      pieces.push({ text: part.text, at: origin.locate(part) });
      continue;
    }
    const value = evaluate(m, part);
    values.push(value);
    const name = part.kind === "name" || part.kind === "member" ? part.name : "";
    for (const piece of node.formatted && value.kind !== "string" ? [hole(name)] : piecesOf(value)) {
      pieces.push(
        piece.at
          ? piece
          : {
              ...(piece.hole === "" ? hole(name, piece.of) : piece),
              at: { ...origin.locate(part), approximate: true },
            },
      );
    }
  }
  const result = string(pieces);
  for (const value of values) inherit(result, value);
  return result;
}
