import { expect, test } from "vitest";
import { Programs } from "../../server/src/engine/programs";
import { readDocument } from "../../server/src/source/read";
import { grammars } from "../harness";

// Fixes keep what they know of a file by this list. With a new one each time, each fix would search the whole file.
test("a document's programs are one list for as long as the document is the same", async () => {
  const programs = new Programs(grammars);
  await programs.start();
  const document = readDocument("/job.py", "x = 1\n");
  const first = programs.of(document).programs;
  expect(programs.of(document).programs).toBe(first);
  expect(programs.of(readDocument("/job.py", "x = 1\ny = 2\n")).programs[0].body.body).toHaveLength(2);
});
