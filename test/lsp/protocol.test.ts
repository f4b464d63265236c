import { renameSync } from "node:fs";
import { describe, expect, it } from "vitest";
import * as lsp from "vscode-languageserver/node";
import { code, markup } from "../../server/src/lsp/markdown";
import { FIX_ALL } from "../../server/src/lsp/protocol";
import { COLLECT, COUNTED, LEN_COLLECT, PRELUDE } from "../cli/sandbox";
import { Editor } from "./editor";

const WARNING = "3 unbounded-collect warning";

describe("a client that declares no capabilities", () => {
  it("gets plain text", async () => {
    const editor = await Editor.start({}, {}, ["."], {});
    editor.open("a.py", `${COLLECT}spark.conf.set("spark.sql.`);
    const { contents } = await editor.request<lsp.Hover>("hover", "a.py", { position: { line: 2, character: 31 } });
    expect(contents).toMatchObject({ kind: "plaintext", value: expect.stringMatching(/^unbounded-collect\n[^`*]*$/) });
    const {
      items: [item],
    } = await editor.request<lsp.CompletionList>("completion", "a.py", {
      position: { line: 3, character: 26 },
    });
    expect(item?.documentation).toMatchObject({
      kind: "plaintext",
      value: expect.stringMatching(/^Spark setting spark\./),
    });
  });

  it("is asked to apply no edit, and gets no action that needs one", async () => {
    const editor = await Editor.start({}, {}, ["."], {});
    editor.open("a.py", LEN_COLLECT);
    expect((await editor.actions("a.py")).map(({ command }) => command)).not.toContain("sparkvet.server.applyEdit");
  });

  it("gets the best keys first, also for a position past the end of its line", async () => {
    const editor = await Editor.start({}, {}, ["."], {});
    editor.open("a.py", 'spark.conf.set("spark.sql.shuffle.p\nx = 1');
    const { items } = await editor.request<lsp.CompletionList>("completion", "a.py", {
      position: { line: 0, character: 99 },
    });
    expect(items[0]).toMatchObject({
      label: "spark.sql.shuffle.partitions",
      textEdit: { range: { end: { character: 35 } } },
    });
    expect(items.length).toBeLessThanOrEqual(60);
  });

  it("gets commands for code actions, which ask it to apply the edit", async () => {
    const editor = await Editor.start({}, {}, ["."], { workspace: { applyEdit: true } });
    const asked: lsp.ApplyWorkspaceEditParams[] = [];
    editor.connection.onRequest("workspace/applyEdit", (params) => ({ applied: asked.push(params) > 0 }));
    editor.open("a.py", LEN_COLLECT);
    const [action] = await editor.actions("a.py");
    expect(lsp.Command.is(action)).toBe(true);
    await editor.connection.sendRequest("workspace/executeCommand", action);
    expect(JSON.stringify(asked[0]?.edit.changes?.[editor.uri("a.py")])).toContain("count");
  });
});

it("leaves the user's text as it is in plain text", () => {
  const text = "**a** [b](<c>) `d`";
  expect(markup(`**Source:** ${code(text)}, ${code("*x*")}`, ["plaintext", "markdown"]).value).toBe(
    `Source: ${text}, *x*`,
  );
});

it("refuses requests after shutdown, and then exits cleanly", async () => {
  const editor = await Editor.start();
  editor.open("a.py", LEN_COLLECT);
  await editor.connection.sendRequest("shutdown");
  await expect(editor.actions("a.py")).rejects.toMatchObject({ code: lsp.ErrorCodes.InvalidRequest });
  void editor.connection.sendNotification("exit");
  expect(await editor.exited).toBe(0);
});

it("applies no fix on save while the file's configuration is broken", async () => {
  const editor = await Editor.start({ "old/sparkvet.json": '{ "exclude": ["*"], ' });
  editor.open("old/a.py", LEN_COLLECT);
  editor.open("new/a.py", LEN_COLLECT);
  expect(await editor.actions("old/a.py", FIX_ALL)).toEqual([]);
  expect(editor.applied((await editor.actions("new/a.py", FIX_ALL))[0])).toBe(COUNTED);
});

it("says in its status what was not checked in an open file, until it is mended", async () => {
  const editor = await Editor.start();
  editor.open("a.py", `${PRELUDE}x = = 1\n`);
  const unchecked = () => expect.poll(() => editor.status?.unchecked, { timeout: 20_000 });
  await unchecked().toEqual([{ uri: editor.uri("a.py"), reasons: ["Line 3: this line does not parse"] }]);
  editor.change("a.py", COUNTED);
  await unchecked().toEqual([]);
});

it("forgets the old name of a file whose letter case changed, though only the new one is reported", async () => {
  const editor = await Editor.start({ "Job.py": COLLECT }, { reportUnopenedFiles: true });
  await editor.shows("Job.py", WARNING);
  renameSync(editor.box.path("Job.py"), editor.box.path("job.py"));
  editor.changedOnDisk({ "job.py": lsp.FileChangeType.Created });
  await editor.shows("job.py", WARNING);
  await editor.shows("Job.py");
});
