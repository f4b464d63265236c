import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import type * as lsp from "vscode-languageserver/node";
import { COLLECT, type Files, PRELUDE } from "../cli/sandbox";
import { Editor } from "./editor";

const WARNING = "3 unbounded-collect warning";
const VARYING = `${PRELUDE}def load(day):\n    return spark.read.parquet(f"s3://lake/{day}").collect()\n`;

/** An editor with `job.py` open, which applies the server's edits and keeps its messages. */
async function start(files: Files, picks?: string) {
  const editor = await Editor.start(files, { reportUnopenedFiles: true });
  const state = { text: editor.box.read("job.py"), messages: [] as string[], elsewhere: [] as lsp.TextEdit[] };
  editor.connection.onNotification("window/showMessage", ({ message }) => void state.messages.push(message));
  editor.connection.onRequest("window/showMessageRequest", ({ actions }) =>
    actions.find(({ title }) => title === picks),
  );
  const apply = (edits: lsp.TextEdit[]): void => {
    state.text = TextDocument.applyEdits(TextDocument.create("", "", 0, state.text), edits);
    editor.change("job.py", state.text);
  };
  editor.connection.onRequest("workspace/applyEdit", ({ edit }) => {
    const { [editor.uri("job.py")]: own = [], ...others } = edit.changes;
    state.elsewhere = Object.values<lsp.TextEdit[]>(others).flat();
    apply(own);
    return { applied: true };
  });
  editor.open("job.py");
  const action = async (title: string) => (await editor.actions("job.py")).find((each) => each.title === title);
  const run = (chosen?: lsp.CodeAction) => editor.connection.sendRequest("workspace/executeCommand", chosen?.command);
  return { editor, state, action, run, choose: async (title: string) => run(await action(title)) };
}

describe("a size from the lightbulb", () => {
  it("goes to a new configuration, and settles the findings of every file", async () => {
    const { editor, choose, state } = await start({ "job.py": COLLECT, "other.py": COLLECT });
    await editor.shows("other.py", WARNING);
    await choose("This table is small");
    expect(JSON.parse(editor.box.read("sparkvet.json"))).toEqual({ tables: { events: { size: "10MB" } } });
    expect(state.messages).toEqual(["Recorded events as 10MB in sparkvet.json."]);
    await editor.shows("job.py");
    await editor.shows("other.py");
  });

  it("joins the table's entry in a pyproject.toml, and is not asked for again", async () => {
    const toml = '# ours\n[tool.sparkvet.tables."EVENTS"]\nskewedKeys = ["id"]\n';
    const { editor, choose, action } = await start({ "job.py": COLLECT, "pyproject.toml": toml });
    await choose("This table is large");
    expect(editor.box.read("pyproject.toml")).toBe(toml.replace("skewed", 'size = "100GB"\nskewed'));
    expect(await action("This table is large")).toBeUndefined();
    await expect.poll(async () => (await editor.shows("job.py", WARNING))[0].message).toContain("given as 100 GB");
  });

  it.each([
    ["1TB", true],
    [undefined, false],
  ])("is picked from a list where the editor cannot ask for a text: %s", async (picks, recorded) => {
    const { editor, choose } = await start({ "job.py": COLLECT }, picks);
    await choose("Enter its size…");
    expect(existsSync(editor.box.path("sparkvet.json"))).toBe(recorded);
    if (recorded) expect(editor.box.read("sparkvet.json")).toContain('"1TB"');
  });

  it("becomes a comment where the name is known only at run time", async () => {
    const { editor, choose, state } = await start({ "job.py": VARYING });
    await choose("This table is small");
    expect(state.text).toBe(
      VARYING.replace("    return", "    # sparkvet: size 10MB for `s3://lake/{day}`\n    return"),
    );
    await editor.shows("job.py");
  });

  const LAKE = `${PRELUDE}def load(name):\n    return spark.table(name)\n`;

  it("holds for one table of those that a shared helper reads, and stands on its call", async () => {
    const head = "from lake import load\nfrom settings import first, second\n";
    const code = "a = load(first.name).collect()\nb = load(second.table).collect()\n";
    const { editor, choose, state } = await start({ "job.py": head + code, "lake.py": LAKE });
    const [small] = (await editor.actions("job.py")).filter(({ title }) => title.startsWith("This table is small"));
    await choose(small.title);
    expect(state.elsewhere).toEqual([]);
    expect(state.text).toMatch(/second\n# sparkvet: size 10MB for `\{\w*\}`\na = /);
    expect(state.messages).toEqual([expect.stringContaining("in job.py, line 3. Save the file")]);
    await editor.shows("job.py", "5 unbounded-collect warning");
  });

  it("stands on the call that tells two tables apart", async () => {
    const code = `import sys\nfrom lake import load\ndef main():\n    a = load(sys.argv[1]).collect()\n    b = load(sys.argv[2]).collect()\nmain()\n`;
    const { editor, choose, state } = await start({ "job.py": code, "lake.py": LAKE });
    const [small] = (await editor.actions("job.py")).filter(({ title }) => title.startsWith("This table is small"));
    await choose(small.title);
    expect(state.text).toMatch(/main\(\):\n {4}# sparkvet: size 10MB for /);
    await editor.shows("job.py", "6 unbounded-collect warning");
  });

  it("goes to the configuration where the table's own name is known", async () => {
    const code = `from lake import load\ndb = find()\na = load(f"{db}.clicks").collect()\nb = load(f"{db}.views").collect()\n`;
    const { editor, choose } = await start({ "job.py": code, "lake.py": LAKE });
    await choose("This table is small ({db}.clicks)");
    expect(JSON.parse(editor.box.read("sparkvet.json"))).toEqual({ tables: { "{db}.clicks": { size: "10MB" } } });
    await editor.shows("job.py", "4 unbounded-collect warning");
  });

  it("shares its line with a suppression, whichever came first", async () => {
    const ignoring = VARYING.replace("    return", "    # sparkvet: ignore[schema-inference]\n    return");
    const first = await start({ "job.py": ignoring.replace("parquet", "json") });
    await first.choose("This table is small");
    expect(first.state.text).toContain(
      "    # sparkvet: ignore[schema-inference]  # sparkvet: size 10MB for `s3://lake/{day}`\n    return",
    );

    const second = await start({ "job.py": VARYING });
    await second.choose("This table is large");
    expect(second.editor.applied(await second.action("Ignore unbounded-collect here"))).toContain(
      "    # sparkvet: ignore[unbounded-collect]  # sparkvet: size 100GB for `s3://lake/{day}`\n    return",
    );
  });

  it("names each source where there are several, and leaves a fix that drops rows last", async () => {
    const text = `${PRELUDE}rows = spark.table("clicks").union(spark.table("views")).collect()\n`;
    const titles = (await (await start({ "job.py": text })).editor.actions("job.py")).map(({ title }) => title);
    expect(titles).toEqual(expect.arrayContaining(["This table is small (clicks)", "Enter its size… (views)"]));
    expect(titles.at(-2)).toBe("Turn off unbounded-collect for the project");
    expect(titles.at(-1)).toMatch(/limit|first|only/i);
  });

  it("changes nothing if the code has moved on, or the configuration is broken or unsaved", async () => {
    const moved = await start({ "job.py": VARYING });
    const offered = await moved.action("This table is small");
    moved.editor.change("job.py", `\n${VARYING}`);
    await moved.run(offered);
    expect([moved.state.text, moved.state.messages]).toEqual([VARYING, [expect.stringContaining("has changed")]]);

    const { editor, choose, state } = await start({ "job.py": COLLECT, "sparkvet.json": "{ nonsense" });
    await choose("This table is small");
    editor.open("sparkvet.json", "{}", "jsonc");
    await choose("This table is small");
    expect(state.messages).toEqual([expect.stringContaining("not valid JSON"), expect.stringContaining("unsaved")]);
    expect(editor.box.read("sparkvet.json")).toBe("{ nonsense");
  });
});

it.each([
  ["sparkvet.json", '{\n  // ours\n  "rules": { "unbounded-collect": "error" }\n}\n', /ours[^]*collect": "off"/],
  [
    "pyproject.toml",
    '[tool.sparkvet]\nplatform = "emr"\n',
    /emr"\n\n\[tool.sparkvet.rules]\nunbounded-collect = "off"/,
  ],
])("turns a rule off in %s", async (name, before, after) => {
  const { editor, choose } = await start({ "job.py": COLLECT, [name]: before });
  await choose("Turn off unbounded-collect for the project");
  expect(editor.box.read(name)).toMatch(after);
  await editor.shows("job.py");
});
