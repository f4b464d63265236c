import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { BIN, COLLECT, COUNTED, type Files, LEN_COLLECT, PRELUDE, Sandbox } from "./sandbox";

const AUTHOR = ["-c", "user.name=t", "-c", "user.email=t@example.invalid", "-c", "commit.gpgsign=false"];
const TABLES = { tables: { "a.huge": { size: "2TB" }, "a.vast": { size: "5TB" }, "a.tiny": { size: "1MB" } } };
const HELPER = "def rows_of(df):\n    return df.select('id').collect()\n";
const caller = (table: string): string => `${PRELUDE}from helper import rows_of\nrows_of(spark.table("${table}"))\n`;

function repository(files: Files) {
  const box = new Sandbox(files);
  const git = (...args: string[]): string => {
    const { code, out, err } = box.spawn("git", [...AUTHOR, ...args]);
    expect(code, err).toBe(0);
    return out;
  };
  const commit = (): void => void (git("add", "-A"), git("commit", "-qm", "change", "--allow-empty"));
  git("init", "-qb", "main");
  commit();
  git("checkout", "-qb", "change");
  return { box, git, commit, news: (...args: string[]) => box.findings("--since", "main", ...args) };
}

describe.each(["--since", "--baseline"])("under %s", (flag) => {
  function start(files: Files) {
    const { box, git, news } = repository(files);
    if (flag === "--since") return { box, git, news };
    box.run("check", "--write-baseline", "accepted.json");
    return { box, git, news: (...args: string[]) => box.findings(flag, "accepted.json", ...args) };
  }

  it("a renamed file and moved code are old, and a copy is new", () => {
    const { box, git, news } = start({ "a.py": COLLECT, "b.py": LEN_COLLECT });
    git("mv", "a.py", "renamed.py");
    expect(news("renamed.py")).toEqual([]);
    box.write({ "b.py": PRELUDE, "lib/c.py": `\n\n${LEN_COLLECT}` });
    expect(news()).toEqual([]);
    box.write({ "z.py": COLLECT });
    expect(news()).toEqual(["z.py:3 unbounded-collect warning"]);
  });

  it.each(["events", "a.vast"])("a large table is new to a helper that was accepted with %s", (first) => {
    const { box, news } = start({ "sparkvet.json": TABLES, "helper.py": HELPER, "one.py": caller(first) });
    box.write({ "two.py": caller("a.tiny"), "three.py": caller(first) });
    expect(news()).toEqual([]);
    box.write({ "two.py": caller("a.huge") });
    expect(news()).toEqual(["helper.py:2 unbounded-collect warning"]);
  });

  it("only new findings are fixed", () => {
    const { box, news } = start({ "old.py": LEN_COLLECT });
    box.write({ "new.py": LEN_COLLECT });
    expect(news("--fix")).toEqual([]);
    expect([box.read("old.py"), box.read("new.py")]).toEqual([LEN_COLLECT, COUNTED]);
  });
});

describe("--since", () => {
  it("compares with the merge base, and follows it as it moves, with and without the cache", () => {
    const { box, git, commit, news } = repository({ "a.py": COLLECT, "gone.py": "x = 1\n" });
    git("checkout", "-q", "main");
    box.write({ "a.py": PRELUDE });
    commit();
    git("checkout", "-q", "change");
    box.write({ "b.py": LEN_COLLECT });
    commit();
    expect(news()).toEqual(["b.py:3 unbounded-collect warning"]);
    expect(news("--no-cache")).toEqual(news());
    expect(box.findings("--since", "HEAD")).toEqual([]);
    expect(news()).toHaveLength(1);
    expect(box.run("check", "--since", "main").out).toMatch(/1 warning new since main\.\n1 older finding not shown/);
  });

  it("reports a reader that a changed writer breaks, and ends with the table", () => {
    const writer = (columns: string) =>
      `${PRELUDE}spark.range(3).selectExpr(${columns}).write.mode("overwrite").saveAsTable("a.t")\n`;
    const reader = `${PRELUDE}spark.table("a.t").select("fare").write.parquet("out")\n`;
    const { box, news } = repository({ "w.py": writer('"id", "id AS fare"'), "r.py": reader });
    box.write({ "w.py": writer('"string(id) AS id", "id AS price"') });
    expect(news()).toEqual(["r.py:3 unknown-column warning"]);
    expect(box.check("--since", "main").tables).toEqual([
      { name: "a.t", added: ["price"], removed: ["fare"], retyped: ["id"], readers: [{ path: "r.py", line: 3 }] },
    ]);
    expect(box.run("check", "--since", "main").out).toMatch(
      /a\.t: added price; removed fare; retyped id\n +read by r\.py:3:\d+\n$/,
    );
  });

  it("leaves the work tree and the index alone", () => {
    const { box, git, news } = repository({ "a.py": COLLECT });
    box.write({ "a.py": `${COLLECT}x = 1\n`, "staged.py": LEN_COLLECT });
    git("add", "staged.py");
    const state = () => [fs.readFileSync(box.path(".git/index")), fs.readdirSync(box.root, { recursive: true })];
    const before = state();
    expect(news()).toHaveLength(1);
    expect(state()).toEqual(before);
  });

  it("reports what a changed fact brings in, but not what a new or stricter configuration shows", () => {
    const { box, commit, git, news } = repository({ "a.py": COLLECT });
    box.write({ "sparkvet.json": { rules: { "unbounded-collect": "error" }, tables: { events: { size: "2TB" } } } });
    expect(news()).toEqual([]);
    box.write({ "sparkvet.json": { tables: { events: { size: "1MB" } } } });
    commit();
    git("branch", "-f", "main");
    box.write({ "sparkvet.json": { tables: { events: { size: "2TB" } } } });
    expect(news()).toEqual(["a.py:3 unbounded-collect warning"]);
  });

  it("heeds a configuration above the repository, and links in it", () => {
    const { box, git, commit, news } = repository({
      "q/a.sql": "SELECT * FROM t WHERE a = NULL",
      "real/a.txt": COLLECT,
    });
    fs.writeFileSync(join(box.outer, "sparkvet.json"), '{ "sql": ["project/q/**"] }');
    fs.symlinkSync("real/a.txt", box.path("link.py"));
    commit();
    git("branch", "-f", "main");
    expect(box.flaggedFiles()).toEqual(["link.py", "q/a.sql"]);
    expect(news()).toEqual([]);
  });

  it("is right when several runs share the cache", () => {
    const { box, commit } = repository({ "a.py": COLLECT });
    box.write({ "b.py": LEN_COLLECT });
    commit();
    const run = (ref: string, n: number) =>
      `"${process.execPath}" "${BIN}" check --since ${ref} --format concise >../${ref}${n} &`;
    box.spawn("sh", ["-c", `${[1, 2].flatMap((n) => [run("main", n), run("HEAD", n)]).join(" ")} wait`]);
    const lines = ["main1", "main2", "HEAD1", "HEAD2"].map((name) => box.read(`../${name}`).split("\n").length - 1);
    expect(lines).toEqual([1, 1, 0, 0]);
  });

  it("says what to do outside Git, in a shallow clone, and about an unknown name", () => {
    const failure = (box: Sandbox, ...args: string[]): string => {
      const { code, err } = box.run("check", "--since", ...args);
      expect(code).toBe(2);
      return err;
    };
    expect(failure(new Sandbox({ "a.py": COLLECT }), "main")).toMatch(/needs a Git repository.*--write-baseline/);
    const { box, git, commit } = repository({ "a.py": COLLECT });
    commit();
    expect(failure(box, "mian")).toContain('no commit named "mian"');
    git("clone", "-q", "--depth", "1", "--no-single-branch", `file://${box.root}`, "../shallow");
    expect(failure(box, "main", "../shallow")).toContain("Did you mean origin/main?");
    expect(failure(box, "origin/main", "../shallow")).toMatch(/shallow clone.*fetch-depth: 0/);
  });
});
