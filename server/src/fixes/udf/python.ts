import type { Binary, Call, Comprehension, Index, Loop, Member, Node } from "../../frontends/ir";
import {
  asArray,
  asColumn,
  contains,
  dictionaryOf,
  fieldOf,
  filtered,
  folded,
  indexed,
  listOf,
  sliced,
  sorted,
  transformed,
} from "./collections";
import { and, asValue, choose, commonType, decided, equal, not, order, truthy, type Test } from "./logic";
import { arithmetic, divide, negate, power, quotient, remainder } from "./numbers";
import { invoke, LIBRARY_CONSTANTS, mapOf, regexCall } from "./python-library";
import { datePart, interpolated, pythonMethod } from "./python-methods";
import { concat, mapped, printed } from "./strings";
import { knowing, nameOf, statementsOf, Translator, type Scope } from "./translator";
import { builtIn, computed, constant, integerOf, need, refuse, special, stringOf, type Value } from "./value";

const COMPARISON = /^(==|!=|<=?|>=?|is|is not|in|not in)$/;

export class PythonTranslator extends Translator {
  protected value(node: Node, scope: Scope): Value {
    const { attempt } = this;
    attempt.step();
    switch (node.kind) {
      case "name":
        return this.lookUp(node.name, scope);
      case "literal":
        return constant(node.value, node.fractional);
      case "text": {
        const pieces = node.parts.filter((part) => part.kind === "piece");
        if (pieces.length === node.parts.length) return constant(pieces.map((piece) => piece.text).join(""));
        if (node.formatted) refuse();
        return concat(
          node.parts.map((part) =>
            part.kind === "piece" ? constant(part.text) : printed(attempt, this.value(part, scope)),
          ),
        );
      }
      case "sequence":
        return listOf(node.items.map((item) => this.value(item, scope)));
      case "mapping":
        return dictionaryOf(
          node.entries.map(({ key, value }) => [this.value(need(key), scope), this.value(value, scope)]),
        );
      case "function":
        return this.closure(node, scope);
      case "branch":
        return this.branch(node, scope, (body, inner) => this.value(need(body), inner));
      case "unary":
        if (node.operator === "not") return asValue(this.test(node, scope));
        return node.operator === "-" ? negate(attempt, this.value(node.operand, scope)) : refuse();
      case "binary":
        return this.binary(node, scope);
      case "member":
        return this.attribute(node, scope);
      case "index":
        return this.subscript(node, scope);
      case "call":
        return this.call(node, scope);
      case "comprehension":
        return this.comprehension(node, scope);
      default:
        return refuse();
    }
  }

  protected test(node: Node, scope: Scope): Test {
    const { attempt } = this;
    if (node.kind === "unary" && node.operator === "not") return not(this.test(node.operand, scope));
    if (node.kind !== "binary") return truthy(attempt, this.value(node, scope));
    const { operator } = node;
    if (operator === "and" || operator === "or") return this.connect(operator === "and", node.left, node.right, scope);
    if (!COMPARISON.test(operator)) return truthy(attempt, this.value(node, scope));

    const [left, right] = [this.value(node.left, scope), this.value(node.right, scope)];
    if (/^[<>]/.test(operator)) return order(attempt, operator, left, right);
    if (operator.startsWith("is") && right.constant !== null && typeof right.constant !== "boolean") refuse();
    const positive = operator.endsWith("in") ? contains(attempt, right, left) : equal(attempt, left, right);
    return /!|not/.test(operator) ? not(positive) : positive;
  }

  private binary(node: Binary, scope: Scope): Value {
    const { attempt } = this;
    const { operator } = node;
    if (COMPARISON.test(operator)) return asValue(this.test(node, scope));
    if (operator === "and" || operator === "or") return this.shortCircuit(node, scope);
    const [left, right] = [this.value(node.left, scope), this.value(node.right, scope)];
    switch (operator) {
      case "+":
        return this.sum(asColumn(attempt, left), asColumn(attempt, right));
      case "*":
        if (left.type.kind === "string") return mapped("repeat", attempt.use(left), Math.max(0, integerOf(right)));
        return arithmetic(attempt, operator, left, right);
      case "-":
        return arithmetic(attempt, operator, left, right);
      case "/":
        return divide(attempt, left, right);
      case "//":
        return quotient(attempt, left, right);
      case "%":
        if (left.type.kind === "string") return interpolated(attempt, stringOf(left), right.items ?? [right], "%");
        return remainder(attempt, left, right);
      case "**":
        return power(attempt, left, right);
      default:
        return refuse();
    }
  }

  private sum(left: Value, right: Value): Value {
    const { attempt } = this;
    const { kind } = left.type.kind === "unknown" ? right.type : left.type;
    if (kind === "unknown") return attempt.guess(left.type);
    if (kind === "string") return concat([attempt.use(left, kind), attempt.use(right, kind)]);
    if (kind !== "array") return arithmetic(attempt, "+", left, right);
    const type = commonType(attempt, attempt.use(left, kind).type, attempt.use(right, kind).type);
    return computed(builtIn("concat", left, right), type);
  }

  /** `a or b` gives one of its sides, which need not be booleans. */
  private shortCircuit(node: Binary, scope: Scope): Value {
    const { attempt } = this;
    const left = this.value(node.left, scope);
    const first = this.test(node.left, scope);
    const both = node.operator === "and";
    const right = asColumn(attempt, this.value(node.right, knowing(scope, both ? first.ifTrue : first.ifFalse)));
    const logical = [left, right].every((side) => side.type.kind === "boolean" && !side.nullable);
    if (logical) return asValue(this.test(node, scope));
    return both ? choose(attempt, first, right, left) : choose(attempt, first, { ...left, nullable: false }, right);
  }

  private attribute(node: Member, scope: Scope): Value {
    const object = this.value(node.object, scope);
    if (object.library === undefined) {
      if (object.bare) refuse();
      return datePart(this.attempt, object, node.name) ?? fieldOf(this.attempt, object, node.name);
    }
    const library = `${object.library}.${node.name}`;
    const value = LIBRARY_CONSTANTS.get(library);
    return value === undefined ? special({ library }) : constant(value);
  }

  private subscript({ object, index }: Index, scope: Scope): Value {
    const { attempt } = this;
    const container = this.value(object, scope);
    if (container.match) return container.match.group(integerOf(this.value(index, scope)));
    if (index.kind !== "slice") return indexed(attempt, container, this.value(index, scope));
    const [from, to, step] = [index.from, index.to, index.step].map((part) => part && this.value(part, scope));
    if (!step) return sliced(attempt, container, from, to);
    if (from || to || integerOf(step) !== -1) refuse();
    if (container.type.kind === "unknown") return attempt.guess(container.type);
    return computed(
      builtIn("reverse", attempt.use(container, container.type.kind === "string" ? "string" : "array")),
      container.type,
    );
  }

  private call(node: Call, scope: Scope): Value {
    const { attempt } = this;
    const { callee } = node;
    const operands = node.arguments.map((argument) => (argument.spread ? refuse() : this.value(argument.value, scope)));
    const keywords = node.arguments.flatMap((argument) => argument.name ?? []).join();
    if (callee.kind !== "member") {
      const called = this.value(callee, scope);
      const [source, key] = operands;
      if (called.library === "sorted" && keywords === "key")
        return sorted(attempt, need(source), (item) => invoke(attempt, key, [item]));
      return keywords ? refuse() : invoke(attempt, called, operands);
    }
    const receiver = this.value(callee.object, scope);
    if (keywords || (receiver.bare && receiver.constant === undefined)) refuse();
    if (receiver.library !== undefined) return invoke(attempt, this.attribute(callee, scope), operands);
    if (receiver.pattern !== undefined) return regexCall(attempt, callee.name, [receiver, ...operands]);
    return pythonMethod(attempt, receiver, callee.name, operands);
  }

  private comprehension(node: Comprehension, scope: Scope): Value {
    const [clause, more] = node.clauses;
    if (!clause || more || node.collection === "set") refuse();
    const { key, element } = node;
    const array = this.gather(clause, scope, (inner) => {
      const value = this.value(element, inner);
      return key ? listOf([this.value(key, inner), value]) : value;
    });
    return key ? mapOf(this.attempt, array) : array;
  }

  /** `[element for target in source if conditions]`. */
  private gather(
    { target, source, conditions }: Comprehension["clauses"][number],
    scope: Scope,
    element: (scope: Scope) => Value,
  ): Value {
    const { attempt } = this;
    const variable = target.kind === "name" ? target.name : "item";
    let items = this.value(source, scope);
    if (conditions.length > 0) {
      items = filtered(attempt, items, variable, (item) => {
        const inner = this.bind(target, item, scope);
        return conditions.reduce((all, each) => and(all, this.test(each, knowing(inner, all.ifTrue))), decided(true));
      });
    }
    return transformed(attempt, items, variable, (item) => element(this.bind(target, item, scope)));
  }

  /** A loop that only appends to a list, or only adds to one variable. */
  protected loop(node: Loop, scope: Scope): Scope {
    const { attempt } = this;
    const [target, source] = [need(node.target), need(node.source)];
    const [only, more] = statementsOf(node.body);
    const arm = only?.kind === "branch" && !only.subject && only.arms.length === 1 ? only.arms[0] : undefined;
    const [statement, another] = arm ? statementsOf(arm.body) : [only];
    if (!statement || more || another) refuse();
    const conditions = arm ? [need(arm.condition)] : [];
    // Python keeps the loop's variable afterwards; here it must not be read.
    const after = (target.kind === "sequence" ? target.items : [target]).reduce(
      (outer, each) => this.define(nameOf(each), special({}), outer),
      scope,
    );

    if (statement.kind === "call" && statement.callee.kind === "member" && statement.callee.name === "append") {
      const name = nameOf(statement.callee.object);
      const list = scope.variables.get(name);
      const shared = [...scope.variables.values()].filter((value) => value === list).length > 1;
      if (list?.items?.length !== 0 || shared) refuse();
      const growing = this.define(name, special({}), scope);
      const item = need(statement.arguments[0]).value;
      return this.define(
        name,
        this.gather({ target, source, conditions }, growing, (inner) => this.value(item, inner)),
        after,
      );
    }

    if (statement.kind !== "bind") refuse();
    const name = nameOf(statement.target);
    const start = need(scope.variables.get(name));
    const names = [name, target.kind === "name" ? target.name : "item"] as const;
    const total = folded(attempt, asArray(attempt, this.value(source, scope)), start, names, (sum, item) => {
      const inner = this.bind(target, item, this.define(name, sum, scope));
      const condition = conditions[0] ? this.test(conditions[0], inner) : decided(true);
      return choose(attempt, condition, this.value(need(statement.value), knowing(inner, condition.ifTrue)), sum);
    });
    return this.define(name, total, after);
  }

  protected pattern(): never {
    return refuse();
  }

  protected effect(): never {
    return refuse();
  }
}
