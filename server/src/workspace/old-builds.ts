/** What a build file pins that a later Spark no longer runs with. */
import type { Finding, Severity } from "../engine/finding";
import { locator } from "../source/lines";
import { type Environment, isCrossed } from "../spark/data/environment";

const PINS: readonly (readonly [since: string, pin: RegExp, need: string])[] = [
  [
    "4.0",
    /(?:scalaVersion\b[^\n"]*"|<scala\.(?:binary\.|compat\.)?version>|spark-(?:core|sql)_)(2\.1[12])\b/dg,
    "Scala 2.13",
  ],
  [
    "4.0",
    /(?:<java\.version>|(?:openjdk|temurin|corretto)[:=-]|JavaLanguageVersion\.of\()(1\.8|8|11)\b/dg,
    "Java 17 or later",
  ],
  ["4.0", /(?:\bpython(?::|\s*={1,2}\s*"?)|requires-python\s*=\s*"(?:==|~=))(3\.[0-8])\b/dg, "Python 3.9 or later"],
  ["4.1", /(?:\bpython(?::|\s*={1,2}\s*"?)|requires-python\s*=\s*"(?:==|~=))(3\.9)\b/dg, "Python 3.10 or later"],
  ["4.0", /\bpandas\s*(?:==\s*([01]\.\d+)|<\s*(2)(?:\.0)*(?![.\d]))/dg, "pandas 2.0 or later"],
  ["4.0", /\bpyarrow\s*==\s*(\d|10)\./dg, "pyarrow 11 or later"],
];

export function oldPinsIn(path: string, text: string, environment: Environment, severity: Severity): Finding[] {
  const locate = locator(text);
  const findings = PINS.flatMap(([since, pin, need]) =>
    [...(isCrossed(environment, since) ? text.matchAll(pin) : [])].flatMap((found): Finding | [] => {
      const [start = 0, end = 0] = found.indices?.slice(1).find(Boolean) ?? [];
      const lineEnd = text.slice(end).search(/[\r\n]|$/) + end;
      const statement = { start: text.lastIndexOf("\n", start) + 1, end: lineEnd };
      const line = text.slice(statement.start, statement.end);
      if (/^\s*(#|\/\/|<!--)|sparkvet: ignore/.test(line)) return [];
      const span = { start, end };
      const message = `From Spark ${since} on, it takes ${need}. Raise this version with the move.`;
      return {
        rule: "breaks-on-upgrade",
        severity,
        path,
        span,
        range: locate(span),
        statement,
        message,
        related: [],
        fixes: [],
      };
    }),
  );
  // A file repeats one version in many places, and the first stands for them all.
  const firsts = findings.filter((each) => findings.find(({ message }) => message === each.message) === each);
  return firsts.sort((a, b) => a.span.start - b.span.start);
}
