import { isDeepStrictEqual } from "node:util";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryProject } from "./memory-project";
import { mutate, mutation, oneOf, runs } from "./mutations";
import { PYTHON_PROJECT as FILES } from "./projects";

test("an analysis stands for as long as the code that it has used does", async () => {
  const project = new MemoryProject();
  const counts = { kept: 0, redone: 0 };
  const libraries = Object.keys(FILES).filter((name) => name.startsWith("lib/"));
  const property = fc.property(
    oneOf(["job.py", "report.py"]),
    oneOf(libraries),
    mutation,
    async (importer, edited, change) => {
      const before = await project.open(FILES).analyze(importer);
      const used = project.codeUsedBy(before);
      project.write(edited, mutate(FILES[edited], change));
      const stands = isDeepStrictEqual(project.codeUsedBy(before), used);
      counts[stands ? "kept" : "redone"]++;
      if (stands) expect(await project.analyze(importer)).toEqual(before);
    },
  );
  await fc.assert(property, runs(400));
  expect(Math.min(counts.kept, counts.redone)).toBeGreaterThan(40);
});
