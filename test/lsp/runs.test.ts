import * as fs from "node:fs";
import { expect, test } from "vitest";
import { FileChangeType, WorkDoneProgress } from "vscode-languageserver/node";
import {
  COMPARE_RUNS,
  IMPORT_RUN,
  OVERVIEW_REQUEST,
  PLAN_REQUEST,
  PLAN_VIEW_REQUEST,
  REMOVE_RUN,
  SHOW_RUN,
} from "../../server/src/lsp/protocol";
import { JOBS, LAKES, logOf } from "../runs/recorded";
import { Editor, EVERYWHERE } from "./editor";

const importLog = (editor, log, more = {}) =>
  editor.connection.sendRequest("workspace/executeCommand", {
    command: IMPORT_RUN,
    arguments: [{ logs: [editor.uri(log)] }],
    ...more,
  });
const numbers = async (editor, name) =>
  (await editor.request("inlayHint", name, { range: EVERYWHERE }))
    .filter(({ label }) => label !== "shuffle")
    .map(({ position, label }) => `${position.line + 1} ${label}`);
const measured = (editor, name) => () =>
  editor.diagnostics
    .get(editor.uri(name))
    ?.flatMap(({ code, range }) => (/^measured/.test(code) ? `${range.start.line + 1} ${code}` : []));

test("an imported run shows beside its lines, in the plan and as diagnostics, and follows edits", async () => {
  const job = JOBS["skewed_join.py"];
  const editor = await Editor.start({ "job.py": job, log: logOf("skewed_join") });
  const shows = (...expected) => expect.poll(measured(editor, "job.py"), { timeout: 20_000 }).toEqual(expected);
  editor.open("job.py");
  await shows();
  const progress = [];
  editor.connection.onProgress(WorkDoneProgress.type, "import", ({ kind }) => progress.push(kind));
  const [run] = await importLog(editor, "log", { workDoneToken: "import" });
  expect(run).toMatchObject({ placed: 1, findings: 1, costliest: { uri: editor.uri("job.py") } });
  expect([...new Set(progress)]).toEqual(["begin", "report", "end"]);
  await shows("10 measured-skew");
  expect(await numbers(editor, "job.py")).toContainEqual(
    expect.stringMatching(/^10 [\d.]+ m?s \(\d+%\) · 400,000 rows · [\d.]+ MB shuffled$/),
  );
  const { steps } = await editor.connection.sendRequest(PLAN_REQUEST, { uri: editor.uri("job.py") });
  expect(steps.find(({ kind }) => kind === "join").measured).toMatchObject({ rows: 400_000, spilledBytes: 0 });

  editor.change("job.py", `\n${job}`);
  await shows("11 measured-skew");
  editor.change("job.py", `\n${job.replace('"customer_id")', '"salted")')}`);
  await shows();
  expect(await numbers(editor, "job.py")).toContainEqual(expect.stringMatching(/^11 stale: /));

  editor.change("job.py", job);
  await shows("10 measured-skew");
  fs.rmSync(editor.box.path(".sparkvet"), { recursive: true });
  editor.changedOnDisk({ ".sparkvet": FileChangeType.Deleted });
  await shows();
});

test("a file of functions shows the numbers of its caller's run, and a bad log gives its reason", async () => {
  const editor = await Editor.start({
    "main.py": JOBS["pipeline/main.py"],
    "steps.py": JOBS["pipeline/steps.py"],
    log: logOf("pipeline"),
  });
  editor.open("steps.py");
  await expect(importLog(editor, "main.py")).rejects.toThrow("not a Spark event log");
  await importLog(editor, "log");
  expect((await numbers(editor, "steps.py")).map((hint) => parseInt(hint)).sort((a, b) => a - b)).toEqual([
    5, 9, 13, 14, 18,
  ]);
});

test("a run is removed by its file, and no other file is", async () => {
  const editor = await Editor.start({ "job.py": JOBS["skewed_join.py"], log: logOf("skewed_join") });
  const remove = (file) =>
    editor.connection.sendRequest("workspace/executeCommand", { command: REMOVE_RUN, arguments: [{ file }] });
  editor.open("job.py");
  await importLog(editor, "log");
  const { runs } = await editor.connection.sendRequest(OVERVIEW_REQUEST);
  await expect(remove(editor.box.path("job.py"))).rejects.toThrow("is no kept run");
  await remove(runs[0].file);
  expect(fs.readdirSync(editor.box.path(".sparkvet/runs"))).toEqual([]);
  expect(await numbers(editor, "job.py")).toEqual([]);
});

test("two runs are compared, and the user picks the one that stands on the lines", async () => {
  const editor = await Editor.start({ ...LAKES, "logs/1": logOf("market-1"), "logs/2": logOf("market-2") });
  const run = (command, given) =>
    editor.connection.sendRequest("workspace/executeCommand", { command, arguments: [given] });
  editor.open("market/storage.py");
  const imported = await importLog(editor, "logs");
  expect(imported[1].cause).toMatch(/^Skew in window by customer_id/);
  const [after, before] = (await editor.connection.sendRequest(OVERVIEW_REQUEST)).runs.map(({ file }) => file);
  expect(await run(COMPARE_RUNS, { before, after })).toMatch(/market\/storage.py:18 .*\n +task time none → /);
  await expect(run(COMPARE_RUNS, { before, after: editor.box.path("logs/1") })).rejects.toThrow("is no kept run");

  const atMerge = async () => (await numbers(editor, "market/storage.py")).filter((hint) => hint.startsWith("18 "));
  expect(await atMerge()).toEqual([expect.stringMatching(/: clean\/orders \d+%, clean\/buyers \d+%$/)]);
  await run(SHOW_RUN, { file: before });
  expect(await atMerge()).toEqual([]);
  await run(SHOW_RUN, {});
  expect(await atMerge()).toHaveLength(1);
});

test("the plan of a helper has its caller's numbers, also once it is closed, and a rename keeps them", async () => {
  const editor = await Editor.start({
    "main.py": JOBS["pipeline/main.py"],
    "steps.py": JOBS["pipeline/steps.py"],
    log: logOf("pipeline"),
  });
  const measuredCards = async () => {
    const request = { uri: editor.uri("steps.py"), part: "", opened: "all" };
    const { cards } = await editor.connection.sendRequest(PLAN_VIEW_REQUEST, request);
    return cards.filter(({ measured }) => measured.some((text) => text.includes("rows")));
  };
  await importLog(editor, "log");
  const cards = await measuredCards();
  expect(cards.map(({ kind }) => kind)).toContain("aggregate");
  expect(cards.map(({ size }) => size)).not.toContain("unbounded");
  fs.renameSync(editor.box.path("main.py"), editor.box.path("daily.py"));
  editor.changedOnDisk({ "main.py": FileChangeType.Deleted, "daily.py": FileChangeType.Created });
  expect(await measuredCards()).toEqual(cards);
});

test("a card names the columns that its steps add and drop, and not those that come and go in it", async () => {
  const editor = await Editor.start({
    "job.py": `from pyspark.sql import SparkSession, functions as F
rows = SparkSession.builder.getOrCreate().read.schema("id int, cost int").csv("in")
rows.withColumn("tmp", F.lit(1)).withColumn("price", F.col("cost")).drop("tmp", "cost").write.csv("out")`,
  });
  const { cards } = await editor.connection.sendRequest(PLAN_VIEW_REQUEST, { uri: editor.uri("job.py") });
  expect(cards.find(({ kind }) => kind === "run")).toMatchObject({ added: ["price"], dropped: ["cost"] });
});
