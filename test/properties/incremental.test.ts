import fc from "fast-check";
import { expect, test } from "vitest";
import { FIXTURES, PROGRAMS } from "./fixtures";
import { MemoryProject } from "./memory-project";
import { mutate, mutation, oneOf, runs } from "./mutations";

const [edited, fresh] = [new MemoryProject(), new MemoryProject()];
/** An edit that is undone takes broken code back to valid code, as typing does. */
const session = fc.array(fc.tuple(mutation, fc.boolean(), fc.nat()), { minLength: 2, maxLength: 6 });

function* versionsOf(files, edits) {
  const current = { ...files };
  for (const [change, undo, index] of edits) {
    const name = Object.keys(current)[index % Object.keys(current).length];
    const before = current[name];
    for (const text of [mutate(before, change), ...(undo ? [before] : [])]) {
      current[name] = text;
      yield { name, text, all: current };
    }
  }
}

async function agrees(files, options, edits) {
  await edited.open(files, options).check();
  for (const { name, text, all } of versionsOf(files, edits)) {
    edited.write(name, text);
    expect(await edited.check()).toEqual(await fresh.open(all, options).check());
  }
}

test("a file's findings after edits equal fresh ones", async () => {
  const texts = (fixtures) => oneOf(fixtures.filter(({ file }) => !file.endsWith(".ipynb")));
  const property = fc.asyncProperty(
    fc.oneof(texts(FIXTURES), texts(PROGRAMS)),
    session,
    ({ file, text, options }, edits) => agrees({ [file]: text }, options, edits),
  );
  await fc.assert(property, runs(40));
});

const PROJECTS = [
  {
    "lib/__init__.py": "from .tables import load\n",
    "lib/tables.py":
      'def load(spark):\n    frame = spark.table("events")\n    frame = frame.limit(5)\n    return frame\n',
    "job.py":
      "from lib import load\nfrom pyspark.sql import SparkSession\nload(SparkSession.builder.getOrCreate()).collect()\n",
  },
  {
    "Job.scala": "package jobs\nimport lib.Tables\nobject Job {\n  def main(): Unit = Tables.load().collect()\n}\n",
    "Tables.scala": `package lib
import org.apache.spark.sql.SparkSession
object Tables {
  def load() = SparkSession.builder.getOrCreate().table("events")
}
`,
  },
];

test("a project's findings after edits to any of its files equal fresh ones", async () => {
  await fc.assert(
    fc.asyncProperty(oneOf(PROJECTS), session, (files, edits) => agrees(files, {}, edits)),
    runs(40),
  );
});
