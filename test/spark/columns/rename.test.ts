/** A renamed column leaves the rows of a generated program as they were. */
import { expect, test } from "vitest";
import { check, renamed } from "../../harness";
import { sparkSession } from "../session";
import { codeOf, FILES, programs } from "./programs";

const pairs = [];
let tried = 0;
for (const program of await programs(
  Number(process.env.COLUMN_SEED ?? 2),
  Number(process.env.COLUMN_PROGRAMS ?? 120),
)) {
  const [code, options] = [codeOf(program), { file: FILES[program.language] }];
  if (program.language !== "python" || (await check(code, options)).some(({ severity }) => severity === "error"))
    continue;
  // The last column that it names.
  const offset = [...code.matchAll(/(?<=["\s.])(id|big|score|fare|name|paid|day|seen|tags|home|new\d)\b(?!\))/g)].at(
    -1,
  ).index;
  const after = await renamed(code, offset, "fresh", options);
  tried++;
  if (after !== undefined) pairs.push([code, after]);
}

test("most of the renames are allowed", () => expect(pairs.length).toBeGreaterThan(tried / 2));

test("each gives the same rows", async () => {
  const rowsOf = async (code) => {
    const { rows, error } = await sparkSession("4.3.0").run({ code });
    return rows?.map((row) => JSON.stringify(row)).sort() ?? /\[[A-Z_.]+\]/.exec(error)?.[0];
  };
  for (const [before, after] of pairs) {
    expect(after).toContain("fresh");
    expect.soft(await rowsOf(after), `${before}\n${after}`).toEqual(await rowsOf(before));
  }
});
