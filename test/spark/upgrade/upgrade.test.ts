import { join } from "node:path";
import { expect, test } from "vitest";
import { Sandbox } from "../../cli/sandbox";
import { check } from "../../harness";
import { CLIENT_PACKAGES } from "../claims/connect";
import { pythonOf, SPARK_VERSIONS, variablesOf } from "../environments";
import { sparkSession } from "../session";
import { BREAKING, CLASSIC_ONLY, GENERATED, ON_BOTH, PRELUDE } from "./programs";

const MOVE = { sparkVersion: "3.5", upgradeTo: ["4.0"] };

/** The rows on 3.5 and on 4, or that it raised. */
function onBoth(code: string): Promise<string[]> {
  return Promise.all(
    SPARK_VERSIONS.map(async (version) => {
      const { error, rows = [] } = await sparkSession(version).run({ code });
      return error === undefined ? JSON.stringify(rows) : "raises";
    }),
  );
}

test.each(BREAKING)("is flagged, and breaks: %s", async (line) => {
  expect(await check(PRELUDE + line, { ...MOVE, rule: "breaks-on-upgrade" })).toHaveLength(1);
  const [today, later] = await onBoth(PRELUDE + line);
  expect(today).not.toBe("raises");
  expect(later).not.toBe(today);
});

test("the fixes carry nine in ten of the programs that break across, and break none", async () => {
  const box = new Sandbox({
    "sparkvet.json": MOVE,
    ...Object.fromEntries(GENERATED.map((code, at) => [`${at}.py`, code])),
  });
  box.run("check", "--fix", "--unsafe-fixes", "--select", "upgrade,ansi-null-check");
  const [broken, left, harmed]: string[][] = [[], [], []];
  for (const [at, code] of GENERATED.entries()) {
    const fixed = box.read(`${at}.py`);
    const [today, later] = await onBoth(code);
    const after = fixed === code ? [today, later] : await onBoth(fixed);
    const name = fixed.slice(PRELUDE.length).trim();
    // A pattern that only Spark 2 could parse raises on 3.5 too.
    if (today === "raises") continue;
    if (later !== today) broken.push(name);
    if (after[0] !== today || (later === today && after[1] !== today)) harmed.push(name);
    else if (after[1] !== today) left.push(name);
  }
  console.log(
    [
      `Of ${GENERATED.length} programs, ${broken.length} break, and ${left.length} still do after the fixes:`,
      ...left,
    ].join("\n"),
  );
  expect(harmed).toEqual([]);
  expect(broken.length).toBeGreaterThan(GENERATED.length / 2);
  expect(left.length / broken.length).toBeLessThanOrEqual(0.1);
});

test("what is flagged for Connect fails or differs on a real server, and the rest agrees", async () => {
  const programs = [...CLASSIC_ONLY, ...ON_BOTH];
  const { probed: extras } = await sparkSession("4.3.0").run({ code: CLIENT_PACKAGES, probe: "extras" });
  const args = [join(__dirname, "connect.py"), String(extras), JSON.stringify(programs)];
  const { code, out, err } = new Sandbox().spawn(pythonOf("4.3.0"), args, variablesOf("4.3.0"));
  expect(code, err).toBe(0);
  const { classic, connect } = JSON.parse(out);
  expect(classic.join()).not.toContain("raises");
  expect(programs.filter((_, at) => classic[at] !== connect[at])).toEqual(CLASSIC_ONLY);

  const flagged = [];
  for (const program of programs) {
    const text = `from pyspark.sql import SparkSession\nspark = SparkSession.builder.getOrCreate()\n${program}`;
    const findings = await check(text, { upgradeTo: ["connect"] });
    if (findings.some(({ rule }) => /upgrade|connect/.test(rule))) flagged.push(program);
  }
  expect(flagged).toEqual(CLASSIC_ONLY);
});
