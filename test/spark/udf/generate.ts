/** Seeded UDFs, built from typed templates. In a template, `<string>` stands for any expression of that type. */

export type Sort = "string" | "int" | "double" | "boolean" | "ints" | "strings";
type Grammar = Readonly<Record<Sort, { leaves: readonly string[]; forms: readonly string[] }>>;

export interface Generated {
  readonly name: string;
  readonly definition: string;
  /** A call of it on the columns of the test data, aliased to its name. */
  readonly call: string;
}

export function random(seed: number) {
  let state = seed;
  const next = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  return {
    chance: (share: number) => next() < share,
    pick: <T>(items: readonly T[]) => items[Math.floor(next() * items.length)] as T,
  };
}

const PYTHON: Grammar = {
  string: {
    leaves: ["s", "s", "t", '"a"', '"b.c"', "LABEL"],
    forms: String.raw`
      <string>.upper()
      <string>.lower()
      <string>.strip()
      <string>.rstrip("a]-")
      <string>.lstrip()
      <string>.replace(".", "$\\")
      <string>.removeprefix("a")
      <string>.removesuffix(".c")
      <string>.rjust(4, "*")
      <string>.ljust(3)
      <string>.capitalize()
      <string>[1:]
      <string>[:2]
      <string>[1:3]
      <string>[-2:]
      <string>[1:-1]
      <string>[::-1]
      (<string> + <string>)
      (<string> * 2)
      (<string> or "none")
      (<string> if <boolean> else <string>)
      f"{s}-{n}/{flag}"
      "{}:{}".format(<int>, <string>)
      ("%s%%%d" % (<string>, <int>))
      str(<int>)
      "-".join(<strings>)
      <string>.split(".")[0]
      {"a": "first", "": "empty", None: "null"}.get(<string>, "other")
      NAMES.get(<int>, "many")
      re.sub(r"(\d+)[.-]", r"\1_", <string>)
      re.sub(r"^a.|c$", "!", <string>)
      d.strftime("%d/%m/%y")`
      .split(/\n\s+/)
      .slice(1),
  },
  int: {
    leaves: ["n", "n", "m", "3", "7", "LIMIT", "d.day"],
    forms: `
      (<int> + <int>)
      (<int> - <int>)
      (<int> * <int>)
      (<int> % 7)
      (<int> % -3)
      (<int> // 4)
      (<int> // -5)
      (n % m)
      (d.year * 100 + d.month)
      (d.weekday() * 10 + d.isoweekday())
      (n // m)
      (-<int>)
      (n ** 2)
      abs(<int>)
      min(<int>, <int>)
      max(<int>, 0)
      len(<string>)
      len(<ints>)
      sum(<ints>)
      <string>.find("b")
      int(<double>)
      int(<boolean>)
      round(<double>)
      math.floor(<double>)
      math.ceil(<double>)
      (<int> or -1)
      (<int> if <boolean> else <int>)`
      .split(/\n\s+/)
      .slice(1),
  },
  double: {
    leaves: ["x", "x", "0.5", "2.25"],
    forms: `
      (<double> + <double>)
      (<double> * <int>)
      (<double> - 1.5)
      (<double> / 4)
      (<int> / 8)
      (<double> % 2)
      (<double> // 2)
      (x ** 2)
      float(<int>)
      abs(<double>)
      round(x, 1)
      math.sqrt(abs(<int>))
      math.exp(x / 100)
      (<double> if <boolean> else <double>)`
      .split(/\n\s+/)
      .slice(1),
  },
  boolean: {
    leaves: ["flag", "(s is None)", "(n is not None)", "bool(t)", "(not xs)"],
    forms: String.raw`
      (<int> < <int>)
      (0 <= <int> < 10)
      (<int> == <int>)
      (<int> != 3)
      (<double> < 1.5)
      (<double> >= 0)
      (<string> == <string>)
      (<string> != "a")
      (<string> < <string>)
      (<string> in ("a", "", None))
      (<int> not in [1, 2, -7])
      (<string> in <string>)
      (<string> in <strings>)
      (<int> in NAMES)
      <string>.startswith(("a", " "))
      <string>.endswith(<string>)
      <string>.isdigit()
      (not <boolean>)
      (not <string>)
      (<boolean> and <boolean>)
      (<boolean> or <boolean>)
      any(v > 2 for v in <ints>)
      all(w for w in <strings>)
      bool(re.match(r"a|\d+", <string>))
      (re.fullmatch(r"[a-c.]{2,}", <string>) is not None)`
      .split(/\n\s+/)
      .slice(1),
  },
  ints: {
    leaves: ["xs"],
    forms: `
      [v % 3 for v in <ints> if v is not None]
      [v for v in <ints> if v]
      [v for v in <ints> if v != 2]
      [len(w) for w in <strings>]
      [i for i, v in enumerate(<ints>)]
      <ints>[1:]
      <ints>[:2]
      <ints>[1:-1]
      <ints>[::-1]
      sorted(<ints>)
      sorted(<ints>, key=lambda v: v % 2)
      (<ints> + [1, 2])`
      .split(/\n\s+/)
      .slice(1),
  },
  strings: {
    leaves: ["words"],
    forms: `
      <string>.split(".")
      <string>.split()
      <string>.split(" ", 1)
      [w.upper() for w in <strings> if w]
      [str(v) for v in <ints>]
      list(map(lambda w: w or "?", <strings>))`
      .split(/\n\s+/)
      .slice(1),
  },
};

const SCALA: Grammar = {
  string: {
    leaves: ["s", "s", "t", '"a"'],
    forms: String.raw`
      <string>.toUpperCase
      <string>.toLowerCase()
      <string>.trim
      <string>.reverse
      <string>.replace(".", "$")
      <string>.replaceAll("[0-9]+", "#")
      <string>.take(2)
      <string>.drop(1)
      (<string> + <string>)
      (<string> + <int>)
      s"$s-$n/$flag"
      <int>.toString
      <strings>.mkString("-")
      Option(s).map(_.toUpperCase).getOrElse("none")
      Map("a" -> "first", "" -> "empty").getOrElse(<string>, "other")
      (if (<boolean>) <string> else <string>)
      (<string> match { case "a" | "b.c" => "known"; case null => "null"; case other => other })
      (<int> match { case 3 => "three"; case v if v < 0 => "below"; case _ => "above" })`
      .split(/\n\s+/)
      .slice(1),
  },
  int: {
    leaves: ["n", "n", "m", "3"],
    forms: `
      (<int> + <int>)
      (<int> * 2)
      (<int> % 7)
      (<int> / 4)
      (n / m)
      math.abs(<int>)
      math.max(<int>, 0)
      <string>.length
      <double>.toInt
      (if (<boolean>) <int> else <int>)`
      .split(/\n\s+/)
      .slice(1),
  },
  double: {
    leaves: ["x", "0.5"],
    forms: `
      (<double> * <int>)
      (<double> + <double>)
      (<double> / 4)
      (n * 1000L).toDouble
      math.floor(<double>)`
      .split(/\n\s+/)
      .slice(1),
  },
  boolean: {
    leaves: ["flag", "(s == null)", "(t != null)"],
    forms: `
      (<int> < <int>)
      (<int> == 3)
      (<double> < 1.5)
      (<string> == <string>)
      <string>.isEmpty
      <string>.startsWith("a")
      <string>.contains(<string>)
      <string>.matches("[a-c.]+")
      Seq(1, 2, -7).contains(<int>)
      <strings>.exists(w => w == "a")
      (!<boolean>)
      (<boolean> && <boolean>)
      (<boolean> || <boolean>)`
      .split(/\n\s+/)
      .slice(1),
  },
  ints: { leaves: [], forms: [] },
  strings: { leaves: ["words"], forms: ["<strings>.filter(w => w != null)", '<strings>.map(w => w + "!")'] },
};

const SCALA_TYPES: Record<string, string> = {
  s: "String",
  t: "String",
  n: "Int",
  m: "Int",
  x: "Double",
  flag: "Boolean",
  words: "Seq[String]",
};
const RETURN_TYPES: Record<Sort, string[]> = {
  string: ['"string"', "T.StringType()"],
  int: ['"bigint"', "T.LongType()", '"string"', "T.IntegerType()"],
  double: ['"double"', "T.FloatType()"],
  boolean: ['"boolean"', "T.StringType()"],
  ints: ['"array<bigint>"', "T.ArrayType(T.IntegerType())"],
  strings: ["T.ArrayType(T.StringType())"],
};

function parametersOf(code: string): string[] {
  const bare = code.replace(/(?<![fs])"(?:[^"\\]|\\.)*"|[fs]"((?:[^"\\]|\\.)*)"/g, " $1 ");
  const used = ["s", "t", "n", "m", "x", "flag", "d", "xs", "words"].filter((name) =>
    new RegExp(`\\b${name}\\b`).test(bare),
  );
  return used.length > 0 ? used : ["n"];
}

/** One function for each form of the grammar, so that none goes untested, and then `extra` more at random. */
function generate(
  grammar: Grammar,
  seed: number,
  extra: number,
  write: (
    name: string,
    sort: Sort,
    body: string,
    expand: (template: string) => string,
    dice: ReturnType<typeof random>,
  ) => Generated,
) {
  const dice = random(seed);
  const expand = (template: string, depth: number): string =>
    template.replace(/<(string|int|double|boolean|ints|strings)>/g, (_, sort: Sort, at: number) => {
      const { leaves, forms } = grammar[sort];
      // The first operand is a column, so that the form is not tried on constants alone.
      return depth > 0 && dice.chance(0.6)
        ? expand(dice.pick(forms), depth - 1)
        : dice.pick(at === template.indexOf(`<${sort}>`) ? leaves.slice(0, 1) : leaves);
    });
  const forms = Object.entries(grammar).flatMap(([sort, { forms }]) =>
    forms.map((form) => [sort as Sort, form] as const),
  );
  return [...forms, ...Array.from({ length: extra }, () => dice.pick(forms))].map(([sort, form], index) => {
    const depth = index < forms.length ? 0 : 2;
    return write(`udf${index}`, sort, expand(form, depth), (template) => expand(template, depth - 1), dice);
  });
}

export const PYTHON_PRELUDE = `import math
import re
from pyspark.sql import functions as F, types as T

LABEL = "Label"
LIMIT = 100
NAMES = {1: "one", 2: "two", -7: "minus seven"}
`;

export function pythonUdfs(seed: number, extra: number): Generated[] {
  return generate(PYTHON, seed, extra, (name, sort, body, expand, dice) => {
    const lines = dice.chance(0.3)
      ? [
          `value = ${body}`,
          `if ${expand("<boolean>")}:`,
          "    return value",
          `elif ${expand("<boolean>")}:`,
          `    return ${expand(`<${sort}>`)}`,
        ]
      : [`return ${body}`];
    const parameters = parametersOf(lines.join("\n"));
    const list = parameters.join(", ");
    const guard = dice.chance(0.8)
      ? [`if ${parameters.map((each) => `${each} is None`).join(" or ")}:`, "    return None"]
      : [];
    const block = [...guard, ...lines].map((line) => `    ${line}\n`).join("");
    const type = dice.pick(RETURN_TYPES[sort]);
    const definition = dice.chance(0.5)
      ? `@F.udf(${type})\ndef ${name}(${list}):\n${block}`
      : `def plain_${name}(${list}):\n${block}\n${name} = F.udf(plain_${name}, ${type})\n`;
    const columns = parameters.map((each) => dice.pick([`"${each}"`, `F.col("${each}")`]));
    return { name, definition, call: `${name}(${columns.join(", ")}).alias("${name}")` };
  });
}

export const SCALA_PRELUDE = "import org.apache.spark.sql.functions._\n";

export function scalaUdfs(seed: number, extra: number): Generated[] {
  return generate(SCALA, seed, extra, (name, sort, body, _expand, dice) => {
    const parameters = parametersOf(body);
    const nullable = parameters.filter((each) => /String/.test(SCALA_TYPES[each] ?? ""));
    const fallback = { string: "null", int: "-1", double: "0.0", boolean: "false" }[sort as string];
    const guarded = nullable.length > 0 && fallback && dice.chance(0.8);
    const result = guarded
      ? `if (${nullable.map((each) => `${each} == null`).join(" || ")}) ${fallback} else ${body}`
      : body;
    const list = parameters.map((each) => `${each}: ${SCALA_TYPES[each]}`).join(", ");
    const columns = parameters.map((each) => `col("${each}")`).join(", ");
    return {
      name,
      definition: `val ${name} = udf((${list}) => ${result})\n`,
      call: `${name}(${columns}).as("${name}")`,
    };
  });
}
