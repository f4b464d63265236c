import { expect, test } from "vitest";
import { Editor } from "../lsp/editor";

const JOB = "package jobs\nimport lib.Tables\nobject Job {\n  def main(): Unit = Tables.load().collect()\n}\n";
const tables = (name) => `package lib
import org.apache.spark.sql.SparkSession
object ${name} {
  def load() = SparkSession.builder.getOrCreate().table("events")
}
`;

test("the server follows a Scala declaration as another file gains and loses it", async () => {
  const editor = await Editor.start({ "Job.scala": JOB, "Lib.scala": tables("Other") });
  const rules = () => editor.diagnostics.get(editor.uri("Job.scala"))?.map((diagnostic) => diagnostic.code);
  editor.notify("textDocument/didOpen", { textDocument: editor.track("Job.scala", JOB, "scala") });
  editor.notify("textDocument/didOpen", { textDocument: editor.track("Lib.scala", tables("Other"), "scala") });
  await expect.poll(rules, { timeout: 60_000 }).toEqual([]);
  for (const [name, expected] of [
    ["Tables", ["unbounded-collect"]],
    ["Gone", []],
  ]) {
    const { uri, version, text } = editor.track("Lib.scala", tables(name), "scala");
    editor.notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [{ text }] });
    await expect.poll(rules, { timeout: 60_000 }).toEqual(expected);
  }
});
