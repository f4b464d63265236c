import type { Generated } from "./generate";

/** What the grammar of expressions does not reach: parameters, return type and body. */
const BODIES: readonly (readonly [string, string, string])[] = [
  ["s", '"string"', 'out = ""\nfor w in s.split(" "):\n    out = out + w[0:1].upper() + w[1:len(w)] + " "\nreturn out'],
  [
    "xs",
    '"bigint"',
    "total = 0\nfor v in xs or []:\n    if v is not None and v > 1:\n        total += v\nreturn total",
  ],
  [
    "words",
    '"string"',
    'if not words:\n    return ""\nout = []\nfor w in words:\n    out.append("%s(%s)" % (w, 1))\nreturn ",".join(out)',
  ],
  ["s, n", '"struct<id:string,n:bigint>"', "return (s, n)"],
  ["s, n", 'T.StructType([T.StructField("id", T.StringType()), T.StructField("n", T.LongType())])', "return (s, n)"],
  [
    "words",
    '"map<int,string>"',
    "if words is None:\n    return words\nreturn dict((i, w) for i, w in enumerate(words))",
  ],
  ["xs", '"array<int>"', "return [] if xs is None else xs"],
  ["s", '"string"', 'found = re.search(r"(\\d+)-", s)\nreturn found.group(1) if found else None'],
  ["s", '"array<string>"', 'return re.compile(r"[.-]").split(s)'],
  [
    "n",
    '"string"',
    'def sign(v):\n    return "-" if v < 0 else "+"\nif n is None:\n    return None\nreturn sign(n) + sign(-n)',
  ],
  ["n", '"int"', 'if n == 1000:\n    raise ValueError("too large")\nreturn n'],
  ["xs", '"int"', "return max(xs) - min(xs) + xs[-1]"],
  [
    "xs, x",
    '"int"',
    "below = len([v for v in xs if v <= x])\nif below <= 1:\n    return 0\nelif below < 3:\n    return 1\nelse:\n    return 2",
  ],
];

export const STATEMENT_UDFS: Generated[] = BODIES.map(([parameters, type, body], index) => {
  const name = `statements${index}`;
  return {
    name,
    definition: `@F.udf(${type})\ndef ${name}(${parameters}):\n${body.replace(/^/gm, "    ")}\n`,
    call: `${name}(${parameters.replace(/\w+/g, '"$&"')}).alias("${name}")`,
  };
});
