import { existsSync, renameSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as lsp from "vscode-languageserver/node";
import { CHECK_WORKSPACE, FIX_ALL, type Plan, PLAN_REQUEST } from "../../server/src/lsp/protocol";
import { COLLECT, COUNTED, ipynb, LEN_COLLECT, PRELUDE } from "../cli/sandbox";
import { Editor, EVERYWHERE } from "./editor";

const WARNING = "3 unbounded-collect warning";
const { Created, Changed, Deleted } = lsp.FileChangeType;
const checkWorkspace = (editor: Editor, ...token: lsp.CancellationToken[]): Promise<unknown> =>
  editor.connection.sendRequest("workspace/executeCommand", { command: CHECK_WORKSPACE, workDoneToken: "t" }, ...token);

describe("an open file", () => {
  it("gets diagnostics as it is edited, with right positions after emoji and CRLF", async () => {
    const editor = await Editor.start();
    editor.open("a b.py", `${PRELUDE}x = "😀"; rows = spark.table("events").collect()\n`.replaceAll("\n", "\r\n"));
    const [diagnostic] = await editor.shows("a b.py", WARNING);
    expect(diagnostic).toMatchObject({ source: "sparkvet", range: lsp.Range.create(2, 39, 2, 46) });
    expect(diagnostic?.relatedInformation?.[0]?.location.uri).toBe(editor.uri("a b.py"));
    expect(existsSync(fileURLToPath(diagnostic?.codeDescription?.href ?? ""))).toBe(true);
    editor.change("a b.py", COUNTED);
    await editor.shows("a b.py");
  });

  it("is checked before it has a name, and cleared when it closes", async () => {
    const editor = await Editor.start();
    editor.open("untitled:Untitled-1", COLLECT);
    await editor.shows("untitled:Untitled-1", WARNING);
    editor.notify("textDocument/didClose", { textDocument: { uri: "untitled:Untitled-1" } });
    await editor.shows("untitled:Untitled-1");
  });

  it("offers fixes and suppressions for its newest text", async () => {
    const editor = await Editor.start({}, { debounce: 60_000 });
    editor.open("a.py", LEN_COLLECT);
    await editor.shows("a.py", WARNING);
    editor.change("a.py", `# new\n${LEN_COLLECT}`);
    const actions = await editor.actions("a.py");
    const titled = (title: string): string => editor.applied(actions.find((action) => action.title === title));
    expect(editor.applied(actions.find((action) => action.isPreferred))).toBe(`# new\n${COUNTED}`);
    expect(titled("Ignore unbounded-collect here")).toContain("sparkvet: ignore[unbounded-collect]");
    expect(titled("Ignore unbounded-collect in this file")).toContain("sparkvet: ignore-file[unbounded-collect]");
  });

  it("fixes all that is safe and not excluded", async () => {
    const editor = await Editor.start();
    const unsafe = 'rows = spark.table("users").collect()\n';
    editor.open("a.py", LEN_COLLECT + unsafe);
    const [action] = await editor.actions("a.py", "source.fixAll");
    expect([action?.kind, editor.applied(action)]).toEqual([FIX_ALL, COUNTED + unsafe]);
    await editor.shows("a.py", WARNING, "4 unbounded-collect warning");
    editor.notify("workspace/didChangeConfiguration", {
      settings: { sparkvet: { fixOnSave: { exclude: ["driver"] } } },
    });
    expect(await editor.actions("a.py", FIX_ALL)).toEqual([]);
  });

  it("explains findings, frames and settings, and shows its plan", async () => {
    const editor = await Editor.start();
    const lines = [
      'df = spark.table("![x](y)").repartition(8)',
      "rows = df.collect()",
      'spark.conf.get("spark.sql.shuffle.partitions")',
    ];
    editor.open("a.py", `${PRELUDE}${lines.join("\n")}\n`);
    const at = (line: number, character: number): object => ({ position: { line, character } });
    const hover = async (line: number, character: number): Promise<string> =>
      (await editor.request<{ contents: lsp.MarkupContent }>("hover", "a.py", at(line, character))).contents.value;
    expect(await hover(3, 12)).toContain("When to ignore it");
    expect(await hover(3, 7)).toMatch(/Source: `!\[x\]\(y\)`[^]*Shuffles so far: 1/);
    expect(await hover(4, 25)).toMatch(/Type: int[^]*Default: `200`[^]*Since/);
    expect((await editor.request("completion", "a.py", at(4, 26))).items).toContainEqual(
      expect.objectContaining({ label: "spark.sql.ansi.enabled" }),
    );
    expect(await editor.request("completion", "a.py", at(4, 6))).toEqual([]);
    expect(await editor.request("inlayHint", "a.py", { range: EVERYWHERE })).toMatchObject([
      { label: "shuffle", ...at(2, 42) },
    ]);
    const plan = await editor.connection.sendRequest<Plan>(PLAN_REQUEST, { uri: editor.uri("a.py") });
    expect(plan.steps.at(-1)).toMatchObject({
      findings: [{ rule: "unbounded-collect" }],
      location: { range: { start: { line: 3 } } },
    });
  });

  it("ends up with the findings of a fresh check after any edits", async () => {
    const editor = await Editor.start();
    const pieces = [
      "df = df.limit(3)\n",
      "df.collect()\n",
      "df = df.cache()\n",
      "(",
      ")",
      "#",
      "\n",
      "😀",
      "",
      "if df:\n  ",
    ];
    const edits = await fc.sample(fc.tuple(fc.nat(400), fc.nat(3), fc.constantFrom(...pieces)), {
      seed: 7,
      numRuns: 60,
    });
    let lines = ['df = spark.table("events")\n', "df.toPandas()\n"];
    editor.open("a.py", PRELUDE + lines.join(""));
    for (const [index, [at, removed, piece]] of edits.entries()) {
      lines = lines.toSpliced(1 + (at % lines.length), removed === 3 ? 1 : 0, piece);
      editor.change("a.py", PRELUDE + lines.join(""));
      if (index % 10 !== 9) continue;
      editor.box.write({ "a.py": PRELUDE + lines.join("") });
      await editor.shows("a.py", ...editor.box.findings("--no-cache").map((finding) => finding.slice("a.py:".length)));
    }
  });
});

it("analyses a notebook as one program", async () => {
  const editor = await Editor.start();
  const texts = ["# Title", 'df = spark.table("events")', "%pip install x\nn = len(df.collect())"];
  const cells = texts.map((text, index) =>
    editor.track(`vscode-notebook-cell:/n.ipynb#${index}`, text, index ? "python" : "markdown"),
  );
  const [, first = "", second = ""] = cells.map((cell) => cell.uri);
  const uri = editor.uri("n.ipynb");
  editor.notify("notebookDocument/didOpen", {
    notebookDocument: {
      uri,
      notebookType: "jupyter-notebook",
      version: 1,
      cells: cells.map((cell, index) => ({ kind: index ? 2 : 1, document: cell.uri })),
    },
    cellTextDocuments: cells,
  });
  const [diagnostic] = await editor.shows(second, "2 unbounded-collect warning");
  expect(diagnostic?.relatedInformation?.[0]?.location.uri).toBe(first);
  for (const kind of ["quickfix", FIX_ALL])
    expect(editor.applied((await editor.actions(second, kind))[0])).toBe("%pip install x\nn = df.count()");
  editor.notify("notebookDocument/didChange", {
    notebookDocument: { uri, version: 2 },
    change: {
      cells: { textContent: [{ document: { uri: first, version: 2 }, changes: [{ text: `${texts[1]}.limit(3)` }] }] },
    },
  });
  await editor.shows(second);
});

describe("the workspace", () => {
  it("is checked in all folders, and findings follow the files", async () => {
    const files = {
      "a/.gitignore": "gen/",
      "a/gen/x.py": COLLECT,
      "a/jobs/x.py": COLLECT,
      "b/y.py": COLLECT,
      "b/n.ipynb": ipynb([COLLECT]),
    };
    const editor = await Editor.start(files, {}, ["a", "b"]);
    const progress: string[] = [];
    editor.connection.onProgress(lsp.WorkDoneProgress.type, "t", ({ kind }) => void progress.push(kind));
    expect(await checkWorkspace(editor)).toEqual({ files: 3, findings: 3, skipped: 0, cancelled: false });
    expect([...new Set(progress)]).toEqual(["begin", "report", "end"]);
    await editor.shows("a/jobs/x.py", WARNING);
    expect((await editor.shows("b/n.ipynb", "1 unbounded-collect warning"))[0]?.message).toMatch(/^Cell 1, line 3: /);

    renameSync(editor.box.path("a/jobs"), editor.box.path("a/moved"));
    editor.changedOnDisk({ "a/jobs": Deleted, "a/moved": Created });
    await editor.shows("a/moved/x.py", WARNING);
    await editor.shows("a/jobs/x.py");
    rmSync(editor.box.path("b/y.py"));
    editor.box.write({ "b/z.py": COLLECT, "a/moved/x.py": COUNTED });
    editor.changedOnDisk({ "b/y.py": Deleted, "b/z.py": Created, "a/moved/x.py": Changed, "a/gen/x.py": Changed });
    await Promise.all([editor.shows("b/y.py"), editor.shows("b/z.py", WARNING), editor.shows("a/moved/x.py")]);
    expect(editor.diagnostics.has(editor.uri("a/gen/x.py"))).toBe(false);
  });

  it("can have its check cancelled", async () => {
    const editor = await Editor.start({ "a.py": COLLECT });
    const source = new lsp.CancellationTokenSource();
    const summary = checkWorkspace(editor, source.token);
    source.cancel();
    expect(await summary).toMatchObject({ cancelled: true });
  });

  it("carries facts between open and unopened files", async () => {
    const library = "def rows_of(df):\n    return df.collect()\n";
    const job = `${PRELUDE}from lib import rows_of\nrows_of(spark.table("events"))\n`;
    const editor = await Editor.start({ "lib.py": library, "job.py": job });
    editor.open("lib.py");
    await editor.shows("lib.py", "2 unbounded-collect warning");
    editor.change("lib.py", `\n${library}`);
    await editor.shows("lib.py", WARNING);
    editor.open("job.py", job.replace('"))', '").limit(1))'));
    await editor.shows("lib.py");
    editor.notify("textDocument/didClose", { textDocument: { uri: editor.uri("job.py") } });
    await editor.shows("lib.py", WARNING);
  });

  it("brings every caller of an edited helper up to date", async () => {
    const library = (tail: string): string =>
      `def spare():\n    pass\ndef load(spark):\n    return spark.table("events")${tail}\n`;
    const jobs = ["a.py", "b.py", "c.py", "d.py"];
    const job = `${PRELUDE}from lib import load\nrows = load(spark).collect()\n`;
    const editor = await Editor.start({
      "lib.py": library(""),
      ...Object.fromEntries(jobs.map((name) => [name, job])),
    });
    const allShow = (...expected: string[]): Promise<unknown> =>
      Promise.all(jobs.map((name) => editor.shows(name, ...expected)));
    await checkWorkspace(editor);
    await allShow("4 unbounded-collect warning");
    editor.open("lib.py");
    editor.change("lib.py", library(".limit(5)"));
    await allShow();
    editor.change("lib.py", `LIMIT = 5\n${library(".limit(5)")}`);
    editor.change("lib.py", `LIMIT = 5\n${library("")}`);
    await allShow("4 unbounded-collect warning");
  });

  it("applies a new configuration, and reports a broken one", async () => {
    const editor = await Editor.start({ "a.py": COLLECT });
    const configure = (configuration: object): void => {
      editor.box.write({ "sparkvet.json": configuration });
      editor.changedOnDisk({ "sparkvet.json": Changed });
    };
    editor.open("a.py");
    await editor.shows("a.py", WARNING);
    configure({ rules: { core: "error" } });
    await editor.shows("a.py", "3 unbounded-collect error");
    configure({ rulez: {} });
    expect((await editor.shows("sparkvet.json", "1 - error"))[0]?.message).toContain('Did you mean "rules"?');
    await editor.shows("a.py", WARNING);
    configure({ exclude: ["a.py"] });
    await Promise.all([editor.shows("a.py"), editor.shows("sparkvet.json")]);
  });
});

it("exits cleanly after a shutdown", async () => {
  const editor = await Editor.start();
  await editor.connection.sendRequest("shutdown");
  editor.notify("exit", {});
  expect(await editor.exited).toBe(0);
});
