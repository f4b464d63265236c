import type { Binary, Call, Node } from "../../frontends/ir";
import type { Span } from "../../source/document";
import type { Attempt } from "./attempt";
import {
  arrayOf,
  contains,
  dictionaryOf,
  filtered,
  indexed,
  joinedBy,
  listOf,
  quantified,
  sliced,
  transformed,
} from "./collections";
import { among, asValue, choose, decided, equal, exists, lookUp, not, order, test, type Test } from "./logic";
import { absolute, arithmetic, divide, extreme, negate, quotient, real, remainder, toWhole } from "./numbers";
import { quoted } from "./regex";
import { concat, hasPart, lengthOf, mapped, matches, printed, replaced, stripped } from "./strings";
import { Translator, type Scope } from "./translator";
import { BIGINT, capacityOf, DOUBLE, INT, isNumeric, STRING, type Type } from "./types";
import {
  builtIn,
  cast,
  column,
  computed,
  constant,
  integerOf,
  magnitudeOf,
  need,
  refuse,
  stringOf,
  type Value,
} from "./value";

const COMPARISON = /^(==|!=|<=?|>=?|&&|\|\|)$/;
const CONVERSIONS: ReadonlyMap<string, Type> = new Map(
  Object.entries({ toInt: INT, toLong: BIGINT, toDouble: DOUBLE }),
);

export class ScalaTranslator extends Translator {
  constructor(
    attempt: Attempt,
    captured: Map<string, Type>,
    /** The tree does not tell `1` from `1L`, `'a'` from `"a"`, or `Some(x)` from `x`. */
    private readonly textOf: (span: Span) => string,
  ) {
    super(attempt, captured);
  }

  protected value(node: Node, scope: Scope): Value {
    const { attempt } = this;
    attempt.step();
    switch (node.kind) {
      case "name":
        if (node.name === "None") return { ...constant(null), optional: true };
        return this.variable(node.name, scope);
      case "literal": {
        const written = this.textOf(node);
        if (node.fractional && /f$/i.test(written)) refuse();
        return this.literal(node.value, node.fractional, typeof node.value === "number" && /l$/i.test(written));
      }
      case "text": {
        const pieces = node.parts.filter((part) => part.kind === "piece");
        if (node.formatted) refuse();
        if (pieces.length === node.parts.length) return constant(pieces.map((piece) => piece.text).join(""));
        return concat(
          node.parts.map((part) =>
            part.kind === "piece" ? constant(part.text) : printed(attempt, this.value(part, scope)),
          ),
        );
      }
      case "sequence":
        return listOf(node.items.map((item) => this.value(item, scope)));
      case "block":
        // A `return` inside a value would leave more than this block.
        return /\breturn\b/.test(this.textOf(node)) ? refuse() : this.run(node.body, scope);
      case "jump":
        return node.jump === "throw" ? this.run([node], scope) : refuse();
      case "function":
        return this.closure(node, scope);
      case "branch":
        return this.branch(node, scope, (body, inner) => this.value(need(body), inner));
      case "unary":
        if (node.operator === "!") return asValue(this.test(node, scope));
        return node.operator === "-" ? negate(attempt, this.value(node.operand, scope)) : refuse();
      case "binary":
        return this.binary(node, scope);
      case "member":
        return this.method(this.value(node.object, scope), node.name, []);
      case "call":
        return this.call(node, scope);
      default:
        return refuse();
    }
  }

  /** Another function is not followed, as its text may be in another file. */
  private variable(name: string, scope: Scope): Value {
    const kind = scope.variables.has(name) ? undefined : scope.meaningOf(name).kind;
    return kind === "function" ? refuse() : this.lookUp(name, scope);
  }

  protected test(node: Node, scope: Scope): Test {
    const { attempt } = this;
    if (node.kind === "unary" && node.operator === "!") return not(this.test(node.operand, scope));
    if (node.kind !== "binary" || !COMPARISON.test(node.operator)) return this.holds(this.value(node, scope));
    const { operator } = node;
    if (operator === "&&" || operator === "||") return this.connect(operator === "&&", node.left, node.right, scope);
    const [left, right] = [this.value(node.left, scope), this.value(node.right, scope)];
    if (left.optional || right.optional) refuse();
    if (operator === "==") return equal(attempt, left, right);
    return operator === "!=" ? not(equal(attempt, left, right)) : order(attempt, operator, left, right);
  }

  private holds(value: Value): Test {
    return typeof value.constant === "boolean"
      ? decided(value.constant)
      : test(column(this.attempt.use(value, "boolean")));
  }

  private binary(node: Binary, scope: Scope): Value {
    const { attempt } = this;
    const { operator } = node;
    if (COMPARISON.test(operator)) return asValue(this.test(node, scope));
    const [left, right] = [this.value(node.left, scope), this.value(node.right, scope)];
    const kinds = [left.type.kind, right.type.kind];
    if (operator === "+" && kinds.includes("string")) {
      // A character added to a number is a number.
      if ([node.left, node.right].some((side) => this.textOf(side).startsWith("'")) && kinds[0] !== kinds[1]) refuse();
      return concat([printed(attempt, left), printed(attempt, right)]);
    }
    // Without a double on one side, the result depends on the exact type of both.
    if (!kinds.includes("double") && ![left, right].every(({ type }) => type.stored !== undefined)) refuse();
    if (operator === "+" || operator === "-" || operator === "*") return arithmetic(attempt, operator, left, right);
    if (operator === "/") return (kinds.includes("double") ? divide : quotient)(attempt, left, right);
    return operator === "%" ? remainder(attempt, left, right) : refuse();
  }

  private call(node: Call, scope: Scope): Value {
    const { attempt } = this;
    const { callee } = node;
    const operands = node.arguments.map(({ name, spread, value }) =>
      name || spread ? refuse() : this.value(value, scope),
    );
    const path = this.textOf(callee);
    if (/^(scala\.|java\.lang\.)?[mM]ath\.\w+$/.test(path))
      return this.math(path.slice(path.lastIndexOf(".") + 1), operands);
    if (/^(Seq|List|Array|Vector|Set)$/.test(path))
      return path === "Set"
        ? { ...listOf(operands), invoke: ([item]) => asValue(among(attempt, need(item), operands)) }
        : listOf(operands);
    if (path === "Map") return dictionaryOf(operands.map(({ items }) => [need(items?.[0]), need(items?.[1])]));
    if (path === "Option" || path === "Some") {
      const value = need(operands[0]);
      return path === "Some" && value.nullable
        ? refuse()
        : { ...value, optional: true, original: value.original ?? value };
    }
    if (callee.kind === "member") return this.method(this.value(callee.object, scope), callee.name, operands);
    const called = this.value(callee, scope);
    if (called.invoke) return called.invoke(operands);
    const index = need(operands[0]);
    return called.entries || (called.type.kind === "array" && integerOf(index) >= 0)
      ? indexed(attempt, called, index)
      : refuse();
  }

  private math(name: string, operands: readonly Value[]): Value {
    const { attempt } = this;
    const first = need(operands[0]);
    if (name === "abs") return absolute(attempt, first);
    if (name === "min" || name === "max") return extreme(attempt, name === "min" ? "least" : "greatest", operands);
    if (name === "floor" || name === "ceil") return cast(toWhole(attempt, first, name), DOUBLE);
    return /^(sqrt|exp|log|log10|pow|sin|cos|tan)$/.test(name) ? real(attempt, name, ...operands) : refuse();
  }

  private method(receiver: Value, name: string, operands: readonly Value[]): Value {
    const { attempt } = this;
    const [first, second] = operands;
    if (receiver.bare && receiver.constant === undefined) refuse();
    if (receiver.optional) return this.optionMethod(receiver, name, first);
    if (receiver.entries && name === "getOrElse") return lookUp(attempt, receiver.entries, need(first), need(second));
    if (name === "contains" && (receiver.entries ?? receiver.items))
      return asValue(contains(attempt, receiver, need(first)));
    if (name === "toString" && receiver.type.kind !== "unknown")
      return printed(attempt, { ...attempt.use(receiver), nullable: false });
    if (name === "equals") return asValue(equal(attempt, attempt.use(receiver, "string"), need(first)));

    const target = CONVERSIONS.get(name);
    if (target) {
      const { kind } = attempt.use(receiver).type;
      if (kind === "double" && target !== DOUBLE) return toWhole(attempt, receiver, undefined, target);
      if (kind === "integer" && target === INT && magnitudeOf(receiver) > capacityOf(INT)) attempt.differs("overflow");
      if (!isNumeric(receiver.type)) {
        attempt.use(receiver, "string");
        attempt.differs("malformed");
      }
      return cast(receiver, target);
    }
    if (isNumeric(receiver.type))
      return /^(abs|min|max)$/.test(name) ? this.math(name, [receiver, ...operands]) : refuse();
    if (/^(length|size)$/.test(name)) return lengthOf(attempt, receiver);
    if (/^(isEmpty|nonEmpty)$/.test(name)) {
      const array = attempt.use(receiver).type.kind === "array";
      const present = { ...receiver, nullable: false };
      const empty = array
        ? equal(attempt, lengthOf(attempt, receiver), constant(0))
        : equal(attempt, present, constant(""));
      return asValue(name === "isEmpty" ? empty : not(empty));
    }
    if (receiver.type.kind === "array") return this.arrayMethod(receiver, name, first);
    return this.stringMethod(attempt.use(receiver, "string"), name, operands);
  }

  private optionMethod(option: Value, name: string, operand: Value | undefined): Value {
    const { attempt } = this;
    const plain = { ...option, optional: false };
    const defined = exists(attempt, plain);
    const content = { ...plain, nullable: false };
    if (name === "orNull") return plain;
    if (name === "isDefined" || name === "nonEmpty") return asValue(defined);
    if (name === "isEmpty") return asValue(not(defined));
    if (name === "getOrElse") return choose(attempt, defined, content, need(operand));
    const result = name === "map" ? need(operand?.invoke)([content]) : refuse();
    return result.nullable ? refuse() : { ...choose(attempt, defined, result, constant(null)), optional: true };
  }

  private arrayMethod(array: Value, name: string, operand: Value | undefined): Value {
    const { attempt } = this;
    const each = (item: Value): Value => need(operand?.invoke)([item]);
    switch (name) {
      case "map":
        return transformed(attempt, array, "item", each);
      case "filter":
        return filtered(attempt, array, "item", (item) => this.holds(each(item)));
      case "exists":
      case "forall":
        return asValue(quantified(attempt, name, array, "item", (item) => this.holds(each(item))));
      case "contains":
        return asValue(contains(attempt, array, need(operand)));
      case "mkString":
        return joinedBy(
          attempt,
          transformed(attempt, array, "item", (item) => printed(attempt, item)),
          operand ?? constant(""),
        );
      case "head":
      case "last":
        return indexed(attempt, array, constant(name === "head" ? 0 : -1));
      default:
        return refuse();
    }
  }

  private stringMethod(text: Value, name: string, operands: readonly Value[]): Value {
    const { attempt } = this;
    const [first, second] = operands;
    switch (`${name}/${String(operands.length)}`) {
      case "toUpperCase/0":
        return mapped("upper", text);
      case "toLowerCase/0":
        return mapped("lower", text);
      case "reverse/0":
        attempt.differs("unicode");
        return mapped("reverse", text);
      case "trim/0":
        return stripped(text, String.raw`[\x00-\x20]`, "both");
      case "startsWith/1":
      case "endsWith/1":
      case "contains/1":
        return asValue(hasPart(attempt, text, name as "contains", need(first)));
      case "replace/2":
        return replaced(text, first, second);
      case "replaceAll/2":
        return mapped("regexp_replace", text, stringOf(first), stringOf(second));
      case "matches/1":
        return asValue(matches(text, `^(?:${stringOf(first)})\\z`));
      case "split/1": {
        const separator = stringOf(first) || refuse();
        attempt.differences.add("empty pieces at the end are kept");
        return arrayOf(builtIn("split", text, separator.length === 1 ? quoted(separator) : separator), STRING, true);
      }
      case "substring/1":
      case "substring/2":
      case "take/1":
      case "drop/1": {
        if (operands.some((bound) => !bound.unsigned)) refuse();
        attempt.differs("unicode");
        if (name === "substring") attempt.differences.add("a position past the end no longer raises an error");
        return name === "take"
          ? sliced(attempt, text, undefined, first)
          : computed(sliced(attempt, text, first, second).code, STRING);
      }
      default:
        return refuse();
    }
  }

  protected pattern(node: Node, subject: Value, scope: Scope): [Test, Scope] {
    const { attempt } = this;
    if (subject.optional) refuse();
    if (node.kind === "name" && /^[a-z]/.test(this.textOf(node)))
      return [decided(true), this.define(node.name, subject, scope)];
    if (this.textOf(node) === "_") return [decided(true), scope];
    if (node.kind !== "opaque") return [equal(attempt, subject, this.value(node, scope)), scope];
    const alternatives = (each: Node): Value[] => {
      if (each.kind === "literal" || each.kind === "text") return [this.value(each, scope)];
      const [left, right] = each.kind === "opaque" ? each.children : [];
      const between = left && right && this.textOf({ start: left.end, end: right.start });
      if (each.kind !== "opaque" || between?.trim() !== "|") refuse();
      return each.children.flatMap(alternatives);
    };
    return [among(attempt, subject, alternatives(node)), scope];
  }

  protected loop(): never {
    return refuse();
  }

  protected effect(): never {
    return refuse();
  }
}
