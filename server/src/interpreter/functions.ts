import { descendantsOf } from "../frontends/children";
import type { FunctionNode, Node, Parameter, Unread } from "../frontends/ir";
import { outermostStatement, rootKey, type Origin } from "../places/site";
import { callsOf } from "../places/timing";
import { interned, remembering } from "../source/strings";
import { annotated } from "./annotations";
import { bindParameters, callFunctionValue, matchArguments } from "./arguments";
import type { Activation, Machine } from "./machine";
import { merge } from "./merge";
import { revealed, Scope } from "./scope";
import { escape, mayChangeArguments, opaqueCall } from "./unseen";
import {
  anyArguments,
  derivedFrom,
  isNull,
  isOwned,
  list,
  NULL,
  unknown,
  type Func,
  type Given,
  type Invocation,
  type Template,
  type Value,
} from "./values";

const MAX_DEPTH = 12;
/** How many nodes one outermost call may evaluate, the calls that it makes included. */
const FUEL = 8000;
/** A function that keeps having nothing to do with the model is no longer followed, unless it is as cheap as a constant. */
const MAX_WASTE = 100;
const CHEAP = 30;
/** A web framework calls such a function for each request. */
const ROUTE = /^(route|get|post|put|delete|api_view)$/;
export function decoratorName(node: Node): string {
  const named = node.kind === "call" ? node.callee : node;
  return named.kind === "name" || named.kind === "member" ? named.name : "";
}

export function hasDecorator(func: Func, pattern: RegExp): boolean {
  const { decorators } = func.node;
  return decorators.length > 0 && decorators.some((decorator) => pattern.test(decoratorName(decorator)));
}

export function defineFunction(m: Machine, node: FunctionNode, owner?: Template): Value {
  const { scope, origin } = m.at;
  // A Python method does not see the names of its class.
  const closure = owner?.scope ?? scope;
  let func: Func = {
    kind: "function",
    node,
    scope: closure,
    origin,
    given: [],
    listsUsed: 0,
    overloads: undefined,
    owner,
  };
  if (!m.defined.has(node) && m.currentDocument === m.document) m.defined.set(node, func);
  if (node.name === undefined) return func;
  if (hasDecorator(func, /^setter$/)) scope.own(setterKey(node.name)).value = func;
  if (hasDecorator(func, /^(setter|deleter|overload)$/)) return NULL;
  const variable = scope.own(node.name);
  const earlier = m.dialect.hasOverloads && variable.value?.kind === "function" ? variable.value : undefined;
  if (earlier) {
    const known = [earlier, ...(earlier.overloads ?? [])];
    if (!node.body || known.some((each) => each.node === node)) return NULL;
    func = { ...func, overloads: known.filter((each) => each.scope === scope || arity(each.node) !== arity(node)) };
  }
  m.assign(variable, node.decorators.length > 0 ? m.model.decorate(func) : func);
  register(m, node.decorators, func);
  return NULL;
}

/** Marks a property's setter among the members of its class. */
export const setterKey = remembering((name) => interned(`setter:${name}`));

function storesSomething({ node }: Func): boolean {
  return descendantsOf(node).some(
    (each) =>
      (each.kind === "bind" && each.target.kind === "index") || (each.kind === "member" && each.name === "append"),
  );
}

/** Runs those of the project's decorators that put what they decorate into a registry. */
export function register(m: Machine, decorators: readonly Node[], value: Value): void {
  for (const node of decorators) {
    const named = node.kind === "call" ? node.callee : node;
    const decorator = isInert(node) || m.currentDocument !== m.document ? undefined : m.evaluate(named);
    if (decorator?.kind === "function" && storesSomething(decorator))
      callFunctionValue(m, m.evaluate(node), m.site(node), [value]);
  }
}

function arity(node: FunctionNode): number {
  return node.parameterLists[0]?.length ?? 0;
}

function fits(m: Machine, parameter: Parameter | undefined, value: Value): boolean {
  const type = parameter?.type ?? "";
  if (value.kind === "unknown") return true;
  return (
    m.model.accepts(type, value) ?? (value.kind === "string" ? !/^(Seq|Int|Option)/.test(type) : type !== "String")
  );
}

function chooseOverload(m: Machine, func: Func, args: readonly Given[]): Func | undefined {
  if (!func.overloads?.length) return func;
  const fitting = [func, ...func.overloads].filter(({ node }) => {
    const parameters = node.parameterLists[0] ?? [];
    const needed = parameters.filter((each) => !each.default && !each.spread && !each.implicit).length;
    const enough =
      args.length >= needed && (args.length <= parameters.length || parameters.some((each) => each.spread));
    return enough && args.every((arg, index) => arg.name !== undefined || fits(m, parameters[index], arg.value));
  });
  return fitting.length === 1 && fitting[0] ? { ...fitting[0], overloads: undefined } : undefined;
}

/** It is nothing of the model's, and holds nothing of the model's that a function would get at once. */
function isPlain(given: Value): boolean {
  const value = revealed(given);
  if (value.kind === "list") return !value.taint && !value.items.slice(0, 4).some(isOwned);
  return value.kind === "unknown" ? !value.taint : !isOwned(value) && value.kind !== "function";
}

function isRunning(activation: Activation | undefined, node: FunctionNode): boolean {
  for (let each = activation; each; each = each.caller) if (each.node === node) return true;
  return false;
}

/** Runs a function's body where the interpreter now stands, and gives its result. */
function runBody(m: Machine, func: Func, args: readonly Given[]): Value {
  const { node } = func;
  const { results } = m.at.activation;
  m.at.scope.function = func;
  m.entered.add(node);
  const lists = node.parameterLists;
  bindParameters(m, lists.length > 1 ? lists.flat() : (lists[0] ?? []), args);
  const site = m.site(node);
  const last = node.body ? m.evaluate(node.body) : unknown();
  if (!m.at.jumped) results.push(node.body?.kind === "block" && !m.dialect.blocksAreValues ? NULL : last);
  m.at.jumped = undefined;
  const { yields } = m.at.activation;
  if (yields)
    return hasDecorator(func, /contextmanager$/) ? merge(m, site, yields) : { ...list(yields, true), lazy: true };
  // A stub that only raises or passes is there to be overridden.
  const value = results.every(isNull) && node.returnType !== undefined ? unknown() : merge(m, site, results);
  return node.returnType === undefined ? value : annotated(m, value, node.returnType, site);
}

/** A call whose body we do not follow still has its declared result. */
function declaredResult(m: Machine, func: Func, call: Invocation): Value {
  const whole = { ...call, args: [...func.given, ...call.args] };
  const value = opaqueCall(m, whole, undefined, func);
  const { returnType } = func.node;
  return returnType === undefined
    ? value
    : m.elsewhere({ scope: func.scope }, () => annotated(m, value, returnType, call.site));
}

export function invoke(m: Machine, callee: Func, call: Invocation): Value {
  const func = chooseOverload(m, callee, call.args);
  if (!func) return opaqueCall(m, call);
  const { node, origin } = func;
  const lists = func.listsUsed > 0 ? node.parameterLists.slice(func.listsUsed) : node.parameterLists;
  if (lists.length === 0 && call.args.length > 0) return m.call(invoke(m, func, { ...call, args: [] }), call);
  if (lists.length > 1 && lists.slice(1).some((parameters) => !parameters[0]?.implicit)) {
    const { values } = matchArguments(m, lists[0] ?? [], call.args);
    const given = [...values].map(([{ name }, value]) => ({ name, value, site: call.site }));
    return { ...func, given: [...func.given, ...given], listsUsed: func.listsUsed + 1 };
  }

  const args = func.given.length > 0 ? [...func.given, ...call.args] : call.args;
  const caller = m.at.activation;
  const plain = node.name !== undefined && !m.at.closure && args.every((arg) => isPlain(arg.value));
  if (plain && (m.wasted.get(node) ?? 0) > MAX_WASTE) {
    mayChangeArguments(m, call);
    return derivedFrom(...args.map((arg) => arg.value));
  }
  if (caller.depth === 0) m.fuel = FUEL;
  // A lambda is part of the code around it, and costs no more than its text.
  const inline = node.name === undefined && origin === m.at.origin;
  const affordable = (inline || m.fuel > 0) && caller.depth < MAX_DEPTH;
  if (!affordable && !plain && node.body && !m.at.closure)
    m.unfollowed.add(callsOf(m.at.timing).at(-1)?.site ?? call.site);
  if (!node.body || !affordable || isRunning(caller, node) || hasDecorator(func, /^abstractmethod$/))
    return declaredResult(m, func, call);

  noteReached(m, func);
  const steps = m.model.effects();
  const { fuel } = m;
  const frame = { kind: "call", site: call.site, name: node.name, callee: func } as const;
  const activation = { node, results: [], depth: caller.depth + (inline ? 0 : 1), caller, call: frame };
  const before = m.depart();
  const { at } = m;
  at.scope = new Scope(func.scope);
  at.origin = origin;
  at.activation = activation;
  at.timing = m.timingIn(frame);
  at.statement = outermostStatement(origin, node.body, before.statement, activation);
  const value = runBody(m, func, args);
  m.at = before;
  if (plain) {
    const wasted = steps === m.model.effects() && isPlain(value) && value.kind !== "instance";
    m.wasted.set(node, wasted ? (m.wasted.get(node) ?? 0) + Math.max(fuel - m.fuel - CHEAP, 0) : -Infinity);
  }
  return func.wrapped ? m.model.wrapped(value, call) : value;
}

function noteReached(m: Machine, { node, origin }: Func): void {
  const root = m.at.timing.root ?? "";
  let reached = m.reached.get(root);
  if (!reached) m.reached.set(root, (reached = new Map<FunctionNode, Origin>()));
  reached.set(node, origin);
}

/** Runs a function that has no known caller. */
export function runAlone(m: Machine, func: Func, root = rootKey(func.origin, func.node)): void {
  const { node, origin } = func;
  if (!node.body) return;
  const activation = { node, results: [], depth: 0 };
  const statement = outermostStatement(origin, node.body, undefined, activation);
  const timing = { root, served: hasDecorator(func, ROUTE), entry: { node, origin, statement } };
  m.elsewhere({ scope: new Scope(func.scope), origin, activation, timing, statement, journal: undefined }, () => {
    const value = runBody(m, func, [...func.given, ...anyArguments(m.site(node))]);
    if (node.returnType !== "Unit") escape(m, value, true);
    m.model.notice({
      kind: "ended",
      result: node.returnType === "Unit" ? undefined : value,
      self: func.given[0]?.value,
      scope: func.scope,
    });
  });
}

const INERT = new Set(["staticmethod", "classmethod", "property", "abstractmethod"]);

/** Defining a function with this decorator runs nothing. */
export function isInert(decorator: Node | string): boolean {
  return INERT.has(typeof decorator === "string" ? decorator : decoratorName(decorator));
}

/** A method's code has no effect until the method is looked up. */
export function isPlainMethod(node: Node): node is (FunctionNode | Unread) & { readonly name: string } {
  return (
    (node.kind === "function" || node.kind === "unread") && node.name !== undefined && node.decorators.every(isInert)
  );
}
