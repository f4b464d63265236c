import { literal, method } from "../intent";
import type { Attempt } from "./attempt";
import { arrayOf, asColumn, filtered, joinedBy, listOf, valueAt } from "./collections";
import { asValue, choose, decided, exists, lookUp, or, test } from "./logic";
import { anyOf, quoted } from "./regex";
import { concat, hasPart, mapped, matches, padded, positionOf, printed, replaced, stripped } from "./strings";
import { STRING, type Type } from "./types";
import {
  builtIn,
  column,
  computed,
  constant,
  count,
  integerOf,
  need,
  operator,
  refuse,
  stringOf,
  type Value,
} from "./value";

/** Under `(?U)`, just the characters that Python counts as white space. */
const SPACE = String.raw`[\s\x1c-\x1f]`;

const DATE_PARTS: Readonly<Record<string, string>> = { year: "year", month: "month", day: "dayofmonth" };
const TIME_PARTS = new Set(["hour", "minute", "second"]);
const DATE_DIRECTIVES: Readonly<Record<string, string>> = {
  Y: "yyyy",
  y: "yy",
  m: "MM",
  d: "dd",
  j: "DDD",
  b: "MMM",
  B: "MMMM",
  a: "EEE",
  A: "EEEE",
};
const TIME_DIRECTIVES: Readonly<Record<string, string>> = { H: "HH", I: "hh", M: "mm", S: "ss", p: "a", f: "SSSSSS" };

function moment(attempt: Attempt, value: Value, timed: boolean): Value {
  if (value.type.kind !== "timestamp") return attempt.use(value, timed ? "timestamp" : "date");
  attempt.differs("timeZone");
  return attempt.use(value);
}

/** `day.year` and the like; undefined for any other attribute. */
export function datePart(attempt: Attempt, value: Value, name: string): Value | undefined {
  const part = TIME_PARTS.has(name) ? name : Object.hasOwn(DATE_PARTS, name) ? DATE_PARTS[name] : undefined;
  if (!part || value.type.kind === "struct") return undefined;
  return count(builtIn(part, moment(attempt, value, TIME_PARTS.has(name))), 9999);
}

function formattedDate(attempt: Attempt, value: Value, format: string): Value {
  const pattern = format.replace(/%(.?)|[^%]+/gs, (text: string, directive?: string) => {
    if (directive === undefined) return /^[-/:., _]+$/.test(text) ? text : `'${text.replaceAll("'", "''")}'`;
    return DATE_DIRECTIVES[directive] ?? TIME_DIRECTIVES[directive] ?? refuse();
  });
  // Two directives side by side with one letter would read as a longer one.
  if (/%([a-z])%\1|%[mbB]%[mbB]/i.test(format)) refuse();
  moment(attempt, value, /%[HIMSpf]/.test(format));
  if (/%[YbBaAp]/.test(format)) attempt.differences.add("years before 1000 and other locales print differently");
  return mapped("date_format", value, pattern);
}

/** `template % values`, or `template.format(values)`, with plain placeholders only. */
export function interpolated(attempt: Attempt, template: string, values: readonly Value[], style: "%" | "{}"): Value {
  let next = 0;
  const pieces = template.split(style === "%" ? /(%.?)/s : /(\{\{|\}\}|\{[^}]*\}?|\})/);
  const parts = pieces.map((piece, index) => {
    if (index % 2 === 0) return constant(piece);
    if (/^(%%|\{\{|\}\})$/.test(piece)) return constant(piece.charAt(0));
    const [, position] = /^(?:%[sd]|\{(\d*)\})$/.exec(piece) ?? refuse();
    const value = need(values[position ? Number(position) : next++]);
    return printed(attempt, piece === "%d" ? attempt.use(value, "integer") : value);
  });
  return style === "%" && next !== values.length ? refuse() : concat(parts);
}

function stringMethod(attempt: Attempt, text: Value, name: string, operands: readonly Value[]): Value {
  const [first, second] = operands;
  switch (`${name}/${String(operands.length)}`) {
    case "upper/0":
    case "lower/0":
      return mapped(name, text);
    case "title/0":
      attempt.differences.add("only a space starts a new word");
      return mapped("initcap", text);
    case "capitalize/0": {
      attempt.differs("unicode");
      const rest = computed(method(column(text), "substr", builtIn("lit", 2), builtIn("length", text)), STRING);
      return concat([mapped("upper", mapped("substring", text, 1, 1)), mapped("lower", rest)]);
    }
    case "strip/0":
    case "strip/1":
    case "lstrip/0":
    case "lstrip/1":
    case "rstrip/0":
    case "rstrip/1":
      return stripped(
        text,
        first ? anyOf(stringOf(first)) : SPACE,
        name === "strip" ? "both" : name === "lstrip" ? "left" : "right",
      );
    case "removeprefix/1":
      return mapped("regexp_replace", text, `^${quoted(stringOf(first))}`, "");
    case "removesuffix/1":
      return mapped("regexp_replace", text, `${quoted(stringOf(first))}\\z`, "");
    case "startswith/1":
    case "endswith/1": {
      const where = name === "startswith" ? "startsWith" : "endsWith";
      return asValue(
        (first?.items ?? operands).map((part) => hasPart(attempt, text, where, part)).reduce(or, decided(false)),
      );
    }
    case "replace/2":
      return replaced(text, first, second);
    case "find/1":
      return positionOf(text, first);
    case "split/0": {
      const pieces = arrayOf(builtIn("split", text, `(?U)${SPACE}+`), STRING, true);
      return filtered(attempt, pieces, "word", (word) => test(operator("!=", word.code, literal(""))));
    }
    case "split/1":
    case "split/2": {
      const limit = second && integerOf(second) >= 0 ? [integerOf(second) + 1] : [];
      return arrayOf(builtIn("split", text, quoted(stringOf(first) || refuse()), ...limit), STRING, true);
    }
    case "join/1":
      return joinedBy(attempt, need(first), text);
    case "zfill/1":
      attempt.differences.add("zeros go before a sign");
      return padded(attempt, "lpad", text, integerOf(first), "0");
    case "rjust/1":
    case "rjust/2":
    case "ljust/1":
    case "ljust/2":
      return padded(
        attempt,
        name === "rjust" ? "lpad" : "rpad",
        text,
        integerOf(first),
        second ? stringOf(second) : " ",
      );
    case "isdigit/0":
    case "isdecimal/0":
    case "isalpha/0":
      attempt.differs("unicode");
      return asValue(matches(text, name === "isalpha" ? String.raw`^\p{L}+\z` : String.raw`^\p{Nd}+\z`));
    default:
      return name === "format" ? interpolated(attempt, stringOf(text), operands, "{}") : refuse();
  }
}

export function pythonMethod(attempt: Attempt, receiver: Value, name: string, operands: readonly Value[]): Value {
  const [first, second] = operands;
  if (receiver.match)
    return name === "group" && !second ? receiver.match.group(first ? integerOf(first) : 0) : refuse();
  if (receiver.entries) {
    if (name === "keys" || name === "values")
      return listOf(receiver.entries.map((entry) => entry[name === "keys" ? 0 : 1]));
    return name === "get"
      ? lookUp(attempt, receiver.entries, need(first), asColumn(attempt, second ?? constant(null)))
      : refuse();
  }
  switch (name) {
    case "get": {
      const found = valueAt(attempt, receiver, need(first));
      if (!second) return found;
      attempt.differences.add("a key whose value is null gives the default");
      return choose(
        attempt,
        exists(attempt, found),
        { ...found, nullable: false, original: found },
        asColumn(attempt, second),
      );
    }
    case "keys":
    case "values":
    case "items": {
      const { key, element } = attempt.use(receiver, "map").type;
      attempt.differences.add("a map's entries may come in another order");
      const entry: Type = { kind: "struct", fields: new Map(Object.entries({ key: need(key), value: need(element) })) };
      if (name === "items") return arrayOf(builtIn("map_entries", receiver), entry, true);
      return arrayOf(builtIn(`map_${name}`, receiver), need(name === "keys" ? key : element), name === "keys");
    }
    case "weekday":
    case "isoweekday": {
      // Spark counts from Sunday = 1, and Python from Monday.
      const day = builtIn("dayofweek", moment(attempt, receiver, false));
      const fromMonday = operator("%", operator("+", day, literal(5)), literal(7));
      return count(name === "weekday" ? fromMonday : operator("+", fromMonday, literal(1)), 7);
    }
    case "strftime":
      return formattedDate(attempt, receiver, stringOf(first));
    default:
      return stringMethod(attempt, attempt.use(receiver, "string"), name, operands);
  }
}
