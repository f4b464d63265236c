import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { BIN, COLLECT, COUNTED, LEN_COLLECT, PRELUDE, Sandbox } from "./sandbox";

const ERROR = `${PRELUDE}spark.conf.set("spark.sql.shuffle.partitions", "many")\n`;
const MIXED = { "a.py": COLLECT, "b.py": LEN_COLLECT, "z.py": ERROR };

function pipe(box: Sandbox, input: string | Buffer, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, "check", ...args], {
    cwd: box.root,
    env: box.env,
    input,
  });
  return { code: status, out: stdout.toString(), err: stderr.toString() };
}

describe("output", () => {
  it("is one line for a finding when concise, with the summary aside", () => {
    const { out, err } = new Sandbox(MIXED).run("check", "--format", "concise");
    expect(out.split("\n").map((line) => /^\S+ \w+/.exec(line)?.[0].replace(/:\d+:\d+/, ""))).toEqual([
      "a.py: warning",
      "b.py: warning",
      "z.py: error",
      undefined,
    ]);
    expect(err).toContain("Checked 3 files: 1 error, 2 warnings.");
  });

  it("hides what is below --min-level, which is then not fixed and fails nothing", () => {
    const box = new Sandbox({ "b.py": LEN_COLLECT });
    const { code, out } = box.run("check", "--min-level", "error", "--fix");
    expect([code, box.read("b.py")]).toEqual([0, LEN_COLLECT]);
    expect(out).toContain("1 finding below --min-level.");
  });

  it("counts by rule", () => {
    const box = new Sandbox(MIXED);
    expect(box.run("check", "--statistics").out).toMatch(/^2 +warning +unbounded-collect +fixes: 1 safe\n1 +error /);
    expect(JSON.parse(box.run("check", "--statistics", "--format", "json").out).statistics[0]).toEqual({
      rule: "unbounded-collect",
      severity: "warning",
      count: 2,
      safeFixes: 1,
      unsafeFixes: 0,
    });
    expect(box.run("check", "--statistics", "--format", "sarif").code).toBe(2);
  });

  it("has edits in JSON that do what --fix does", () => {
    const text = LEN_COLLECT.replace("n =", 'e = "😀"; n =');
    const box = new Sandbox({ "b.py": text });
    const [{ edits }] = JSON.parse(box.run("check", "--format", "json").out).findings[0].fixes;
    const offset = (line: number, column: number) =>
      text
        .split(/(?<=\n)/)
        .slice(0, line - 1)
        .join("").length +
      column -
      1;
    const edited = edits.reduceRight(
      (now, edit) =>
        now.slice(0, offset(edit.line, edit.column)) + edit.text + now.slice(offset(edit.endLine, edit.endColumn)),
      text,
    );
    box.run("check", "--fix");
    expect([edited, edits[0].path]).toEqual([box.read("b.py"), "b.py"]);
    expect(edited).toContain("count()");
  });

  it("gives GitLab a fingerprint for each finding that moved lines do not change", () => {
    const twice = `${COLLECT}rows = spark.table("events").collect()\n`;
    const box = new Sandbox({ "jobs/a.py": twice });
    const report = () => JSON.parse(box.run("check", "--format", "gitlab", "--select", "unbounded-collect").out);
    const [first, second] = report();
    expect(first).toEqual({
      description: expect.stringMatching(/^unbounded-collect: /),
      check_name: "unbounded-collect",
      fingerprint: expect.stringMatching(/^[0-9a-f]{40}$/),
      severity: "major",
      location: { path: "jobs/a.py", lines: { begin: 3, end: 3 } },
    });
    expect(second.fingerprint).not.toBe(first.fingerprint);
    box.write({ "jobs/a.py": `\n${twice}` });
    expect(report().map(({ fingerprint }) => fingerprint)).toEqual([first.fingerprint, second.fingerprint]);
  });

  it("gives GitHub errors first, each with its place and rule", () => {
    expect(new Sandbox(MIXED).run("check", "--format", "github").out).toMatch(
      /^::error [^\n]*::z\.py:3:\d+: [a-z-]+: /,
    );
  });

  it("lets no file's name issue a workflow command", () => {
    const names = ["::error::a.py", " ::stop-commands::b.py", "c\n::error::c.py", "##[error]d.py"];
    const box = new Sandbox(Object.fromEntries(names.map((name) => [name, `${LEN_COLLECT}x = = 1\n`])));
    for (const args of [[], ["--format", "concise"], ["--format", "github"], ["--diff"]]) {
      const { out, err } = box.run("check", ...args);
      expect((out + err).replace(/^::warning file=/gm, "")).not.toMatch(/^\s*::|##\[/m);
    }
  });

  it("links each piece of evidence from the message in SARIF", () => {
    const box = new Sandbox({ "a.py": `${PRELUDE}def f(df):\n    return df.collect()\nf(spark.table("events"))\n` });
    const [{ message, relatedLocations }] = JSON.parse(box.run("check", "--format", "sarif").out).runs[0].results;
    expect(relatedLocations).not.toEqual([]);
    for (const {
      id,
      message: { text },
    } of relatedLocations)
      expect(message.text).toContain(`[${text}](${id})`);
  });
});

describe("standard input", () => {
  it("is checked as a file of the project, in place of the one on disk", () => {
    const box = new Sandbox({ "jobs/a.py": PRELUDE, "jobs/lake.py": `${PRELUDE}events = spark.table("events")\n` });
    for (const name of ["jobs/a.py", "jobs/new.py"]) {
      const { code, out } = pipe(box, "from lake import events\nevents.collect()\n", "--stdin-filename", name, "-");
      expect([code, out.split(":", 2)]).toEqual([1, [name, "2"]]);
    }
    expect(box.findings()).toEqual([]);
  });

  it("comes back fixed, or as it was, and no file is written", () => {
    const box = new Sandbox({ "a.py": LEN_COLLECT, "sparkvet.json": { exclude: ["old.py"] } });
    const fixed = (text: string, name: string) => pipe(box, text, "--stdin-filename", name, "--fix");
    expect(fixed(`\ufeff${LEN_COLLECT}`, "a.py")).toMatchObject({ code: 0, out: `\ufeff${COUNTED}` });
    expect(fixed(COLLECT, "a.py")).toMatchObject({ code: 1, out: COLLECT, err: expect.stringContaining("a.py:3") });
    expect(fixed(LEN_COLLECT, "old.py")).toMatchObject({ code: 0, out: LEN_COLLECT });
    expect(box.read("a.py")).toBe(LEN_COLLECT);
  });

  it("needs a name, and no other path", () => {
    const box = new Sandbox({ "a.py": COLLECT });
    expect(pipe(box, "", "-").err).toContain("--stdin-filename");
    expect(pipe(box, "", "--stdin-filename", "b.py", "a.py").code).toBe(2);
  });
});

it("fails on what could not be read, if asked, and not on what holds no code", () => {
  const box = new Sandbox({
    "a.py": PRELUDE,
    "plain.json": {},
    "notes.md": "",
    "bad.py": `${PRELUDE}x = = 1\n`,
    "bad.ipynb": "{",
  });
  const codeOf = (...paths: string[]) => box.run("check", "--fail-on-unchecked", ...paths).code;
  expect([codeOf("a.py", "plain.json", "notes.md"), codeOf("bad.py"), codeOf("bad.ipynb")]).toEqual([0, 1, 1]);
  expect(box.run("check").code).toBe(0);
});

describe("the configuration", () => {
  it("names a baseline and a failing level, and the flags win", () => {
    const box = new Sandbox({ "team/a.py": COLLECT, "team/sparkvet.json": { baseline: "accepted.json" } });
    expect(box.run("check").err).toContain("cannot use the baseline");
    box.run("check", "--write-baseline", "team/accepted.json");
    expect([box.run("check", "team/a.py").code, box.run("check", "--no-baseline").code]).toEqual([0, 1]);
    box.write({ "team/sparkvet.json": { failOn: "error" } });
    expect([box.run("check").code, box.run("check", "--fail-on", "warning").code]).toEqual([0, 1]);
  });

  it("starts from another, whose globs keep their meaning", () => {
    const box = new Sandbox({
      "sparkvet.json": {
        exclude: ["team/old/**"],
        rules: { "unbounded-collect": "error" },
        tables: { events: { size: "2TB" } },
      },
      "team/pyproject.toml": '[tool.sparkvet]\nextends = "../sparkvet.json"\ntables.events.skewedKeys = ["id"]\n',
      "team/a.py": COLLECT,
      "team/old/b.py": COLLECT,
    });
    expect(box.check().findings).toMatchObject([{ path: "team/a.py", severity: "error", size: { basis: "given" } }]);
    box.write({ "sparkvet.json": { exclude: ["team/old/**"], tables: { events: { size: "1MB" } } } });
    expect(box.findings()).toEqual([]);
  });

  it.each([
    [{}, /extends: \S+base\.json: no such file/],
    [{ "base.json": '{\n"rulez": 1}' }, /extends: \S+base\.json: line 2: rulez: unknown key/],
    [{ "base.json": { extends: "sparkvet.json" } }, /extends this file in turn/],
  ])("says what is wrong with the one that it extends: %j", (files, message) => {
    const { code, err } = new Sandbox({ "sparkvet.json": { extends: "base.json" }, "a.py": COLLECT, ...files }).run(
      "check",
    );
    expect([code, err]).toEqual([2, expect.stringMatching(message)]);
  });
});
