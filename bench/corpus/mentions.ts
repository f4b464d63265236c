// `npm run bench:mentions -- FOLDER…`: the share of the uses of columns' names that are checked. See docs/columns.md.
import { join, resolve } from "node:path";
import { findTargets } from "../../server/src/cli/targets";
import { isComplete } from "../../server/src/columns/schema";
import { checkFiles } from "../../server/src/workspace/batch";
import { Checker } from "../../server/src/workspace/checker";

/** For each place outside tests where a name is written: whether some run of it has a closed schema. */
async function placesIn(checker: Checker, files: readonly string[]): Promise<boolean[]> {
  const places = new Map<string, boolean>();
  for (const file of files.filter((each) => !checker.project.environment(each).testCode)) {
    for (const { mention } of (await checker.analyzer.plan(file))?.mentions ?? []) {
      const { at } = mention.reference;
      const place = at && `${at.document.path}#${at.start}`;
      if (place) places.set(place, isComplete(mention.schema) || places.get(place) === true);
    }
  }
  return [...places.values()];
}

async function main(folders: string[]): Promise<void> {
  const [alone, together]: boolean[][] = [[], []];
  for (const folder of folders) {
    const { project, files } = findTargets([resolve(process.env.INIT_CWD ?? ".", folder)], undefined);
    const checker = new Checker({ home: join(__dirname, "../.."), version: "", build: "" }, project);
    alone?.push(...(await placesIn(checker, files)));
    await checkFiles(checker, files, { cache: false });
    together?.push(...(await placesIn(checker, files)));
  }
  const share = (all: boolean[] = []): string =>
    `${((100 * all.filter(Boolean).length) / all.length).toFixed(1)}% of ${all.length}`;
  console.log(
    `Checked against a closed schema: ${share(alone)} without the index of tables, and ${share(together)} with it`,
  );
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
});
