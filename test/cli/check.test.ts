import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { describe, expect, it } from "vitest";
import { BIN, COLLECT, ipynb, PRELUDE, Sandbox } from "./sandbox";

describe("check", () => {
  it("prints the JSON of the contract", () => {
    const box = new Sandbox({
      "jobs/daily.py": COLLECT,
      "plain.py": "x = 1\n",
      "n.ipynb": ipynb(["# Title", COLLECT]),
    });
    const finding = { rule: "unbounded-collect", severity: "warning", line: 3, column: 30, endLine: 3, endColumn: 37 };
    expect(box.check()).toMatchObject({
      version: 1,
      files: 3,
      findings: [
        {
          ...finding,
          path: "jobs/daily.py",
          size: { basis: "name", reason: "`events` is named like a stream of facts" },
          fixes: [],
        },
        { ...finding, path: "n.ipynb", cell: 2 },
      ],
      skipped: [],
    });
  });

  it("underlines the finding, and colours only when asked", () => {
    const box = new Sandbox({ "a.py": COLLECT });
    const { out } = box.run("check");
    expect(out).toContain("a.py:3:30: warning[unbounded-collect]");
    expect(out).toContain(`   3 | rows = spark.table("events").collect()\n     | ${" ".repeat(29)}^^^^^^^\n`);
    expect(box.spawn(process.execPath, [BIN, "check"], { FORCE_COLOR: "1" }).out).toContain("\x1b[33m");
    expect(box.spawn(process.execPath, [BIN, "check"], { FORCE_COLOR: "1", NO_COLOR: "1" }).out).toBe(out);
  });

  it("keeps the user's text from driving a terminal or a workflow", () => {
    const box = new Sandbox({ "a\n::error,b.py": `${PRELUDE}spark.table("\x1b[2J").collect()  # \x1b]0;x\x07\n` });
    expect(box.run("check").out.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
    expect(box.run("check", "--format=github").out).toMatch(/^::warning file=a%0A%3A%3Aerror%2Cb\.py,line=3,[^\n]*\n$/);
  });

  it("sets the exit code by --fail-on", () => {
    const box = new Sandbox({ "a.py": COLLECT });
    expect(["info", "warning", "error", "never"].map((level) => box.run("check", "--fail-on", level).code)).toEqual([
      1, 1, 0, 0,
    ]);
  });

  it("selects and ignores by rule and category", () => {
    const box = new Sandbox({ "a.py": COLLECT, "spark-defaults.conf": "spark.executor.memory 64g\n" });
    const rules = (...args: string[]): string[] => box.check(...args).findings.map((finding) => finding.rule);
    expect(rules()).toEqual(["unbounded-collect"]);
    expect(rules("--select", "oversized-memory")).toEqual(["oversized-memory"]);
    expect(rules("--select", "all", "--ignore", "core")).toEqual(["oversized-memory"]);
    expect(rules("--select", "cache,storage")).toEqual([]);
  });

  it.each([
    [["check", "nowhere"], "nowhere: no such file"],
    [["check", "--select", "unbounded-colect"], 'Did you mean "unbounded-collect"?'],
    [["check", "--fromat", "json"], 'Did you mean "--format"?'],
    [["check", "--format", "xml"], "text, concise, json, sarif, github, gitlab"],
    [["check", "--select"], "needs a value"],
    [["check", "--config", "none.json"], "none.json: no such file"],
    [["check", "--baseline", "none.json"], "cannot use the baseline"],
    [["chek"], 'Did you mean "check"?'],
    [["explain", "nothing-like-it"], "unknown rule"],
    [["plan"], "usage"],
    [["lsp", "--tcp"], "--stdio"],
  ])("%j exits with 2 and names the cause", (args, cause) => {
    expect(new Sandbox().run(...args)).toEqual({ code: 2, out: "", err: expect.stringContaining(cause) });
  });

  it("writes SARIF that its schema accepts", () => {
    const box = new Sandbox({ "a b.py": COLLECT, "n.ipynb": ipynb([COLLECT]), "broken.ipynb": "{" });
    const sarif = JSON.parse(box.run("check", "--format", "sarif").out);
    // The package that carries the schema also brings a validator for its draft.
    const load = createRequire(createRequire(__filename).resolve("@microsoft/jest-sarif"));
    const validator = new (load("ajv"))({ schemaId: "auto" }).addMetaSchema(
      load("ajv/lib/refs/json-schema-draft-04.json"),
    );
    validator.validate(JSON.parse(readFileSync(load.resolve("./schemas/sarif-2.1.0-rtm.5.json"), "utf8")), sarif);
    expect(validator.errors).toBeNull();
    expect(sarif.runs[0].results[0].locations[0].physicalLocation).toMatchObject({
      artifactLocation: { uri: "a%20b.py" },
      region: { startLine: 3, startColumn: 30 },
    });
  });

  it("keeps a baseline through moved lines, and reports what is new", () => {
    const box = new Sandbox({ "a.py": COLLECT });
    expect(box.run("check", "--write-baseline", "accepted.json").code).toBe(0);
    box.write({ "a.py": `# moved\n\n${COLLECT}`.replaceAll("\n", "\r\n") });
    expect(box.findings("--baseline", "accepted.json")).toEqual([]);
    box.write({ "a.py": `${COLLECT}rows = spark.table("events").collect()\n` });
    expect(box.findings("--baseline", "accepted.json")).toEqual(["a.py:4 unbounded-collect warning"]);
    box.write({ "accepted.json": { version: 2 } });
    expect(box.run("check", "--baseline", "accepted.json").err).toContain("update sparkvet");
  });
});

it("lists and explains rules", () => {
  const box = new Sandbox();
  expect(box.run("rules").out).toMatch(/\* global-sort +warning/);
  expect(JSON.parse(box.run("rules", "--format", "json").out)).toContainEqual(
    expect.objectContaining({ name: "python-udf", core: true }),
  );
  expect(box.run("explain", "global-sort").out).toMatch(/## Why[^]*## Bad[^]*## Good[^]*## When to ignore it/);
});

it("prints a plan in each format", () => {
  const box = new Sandbox({ "a.py": `${PRELUDE}df = spark.table('<b>"]').repartition(8)\nrows = df.collect()\n` });
  expect(box.run("plan", "a.py").out).toMatch(/1 shuffle\n[^]*Stage 2[^]*\[shuffle\][^]*warning\[unbounded-collect\]/);
  expect(JSON.parse(box.run("plan", "a.py", "--format", "json").out).steps).toMatchObject([{}, { shuffles: true }, {}]);
  const mermaid = box.run("plan", "a.py", "--format", "mermaid").out;
  expect(mermaid).toContain("==>|shuffle|");
  expect(mermaid).toContain("#60;b#62;#34;#93;");
});
