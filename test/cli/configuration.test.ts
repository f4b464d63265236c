import { expect, it } from "vitest";
import { COLLECT, Sandbox } from "./sandbox";

it("applies the nearest configuration, in either format", () => {
  const box = new Sandbox({
    "sparkvet.json": Buffer.from('\ufeff{ // note\r\n "rules": { "driver": "error", }, }', "utf16le"),
    "a.py": COLLECT,
    "b/pyproject.toml": '\ufeff[tool.sparkvet.rules]\r\ncore = "off"\r\nunbounded-collect = "info"\r\n',
    "b/b.py": COLLECT,
    "c/pyproject.toml": "[project\nbroken, and not ours",
    "c/c.py": COLLECT,
    "other.json": {},
  });
  expect(box.findings()).toEqual([
    "a.py:3 unbounded-collect error",
    "b/b.py:3 unbounded-collect info",
    "c/c.py:3 unbounded-collect error",
  ]);
  expect(box.findings("b", "--config", "other.json")).toEqual(["b/b.py:3 unbounded-collect warning"]);
});

it.each([[[{ files: ["adhoc/**"], rules: { core: "off" } }]], [{ adhoc: { rules: { core: "off" } } }]])(
  "excludes and overrides by glob",
  (overrides) => {
    const files = Object.fromEntries(
      ["a.py", "adhoc/x/b.py", "old/c.py", "deep/d_gen.py"].map((name) => [name, COLLECT]),
    );
    const box = new Sandbox({ ...files, "sparkvet.json": { exclude: ["old/", "*_gen.py"], overrides } });
    expect(box.flaggedFiles()).toEqual(["a.py"]);
    expect(box.check("old/c.py")).toMatchObject({ findings: [], skipped: [{ path: "old/c.py" }] });
  },
);

it("checks the SQL files that it marks", () => {
  const query = "CREATE TABLE t (id INT) USING orc CLUSTERED BY (id) INTO 12 BUCKETS";
  const box = new Sandbox({ "sparkvet.json": { sql: ["spark/**"] }, "spark/a.sql": query, "postgres/b.sql": query });
  expect(box.flaggedFiles()).toEqual(["spark/a.sql"]);
  expect(box.check("postgres/b.sql").skipped[0]?.reason).toContain('"sql"');
});

it.each([
  ["sparkvet.json", '{\n"exlude": []}', 'sparkvet.json:2: exlude: unknown key "exlude". Did you mean "exclude"?'],
  ["sparkvet.json", '{"rules": {"global_sort": "off"}}', 'Did you mean "global-sort"?'],
  ["sparkvet.json", '{"rules": {"core": "warn"}}', 'Did you mean "warning"?'],
  ["sparkvet.json", '{"tables": {"t": {"size": "huge"}}}', 'tables.t.size: expected a size such as "2TB"'],
  ["sparkvet.json", '{\n"rules": {', "sparkvet.json:2: not valid JSON"],
  ["sparkvet.json", "[]", "expected an object"],
  [
    "pyproject.toml",
    '[tool.sparkvet]\nspark-version = "3.5"',
    'pyproject.toml:2: spark-version: unknown key "spark-version". Did you mean "sparkVersion"?',
  ],
  ["pyproject.toml", "[tool.sparkvet]\nrules = {", "pyproject.toml:2"],
])("names the mistake in %s %j", (name, text, message) => {
  const box = new Sandbox({ [name]: text, "a.py": COLLECT });
  expect(box.run("check")).toEqual({ code: 2, out: "", err: expect.stringContaining(message) });
});
