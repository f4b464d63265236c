/** Runs generated programs before and after `--fix`. `FIX_PROGRAMS` and `FIX_SEED` make a longer or another run. */
import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { fix } from "../../harness";
import { AS_IF_LARGE } from "../claims/proof";
import { onEachVersion, type SparkSession } from "../session";
import { programs, SETUP, type Generated } from "./programs";

const WANTED = Number(process.env.FIX_PROGRAMS ?? 20);
const SEED = Number(process.env.FIX_SEED ?? 1);
const BATCH = 30;
/** On a few rows, compiling each query takes longer than running it. */
const QUICKLY = {
  ...AS_IF_LARGE,
  "spark.sql.shuffle.partitions": "2",
  // Each program must give the same every time: a sort samples all of its rows, and no plan waits for the quicker stage.
  "spark.sql.execution.rangeExchange.sampleSizePerPartition": "1000000",
  "spark.sql.adaptive.enabled": "false",
  "spark.sql.codegen.wholeStage": "false",
  "spark.sql.codegen.factoryMode": "NO_CODEGEN",
};

/** Only the programs that `--fix` changes are worth running. */
const pairs: (readonly [Generated, Generated])[] = [];
let drawn = 0;
for (const before of await programs(SEED, WANTED * 60)) {
  if (pairs.length === WANTED) break;
  drawn++;
  const code = await fix(before.code, { file: before.language === "scala" ? "Job.sc" : "job.py", platform: "spark" });
  if (code !== before.code) pairs.push([before, { ...before, code }]);
}

async function observe(spark: SparkSession, program: Generated) {
  const settings = QUICKLY;
  const { error, rows, probed, jobs, stages, plans } = await spark.run({
    ...program,
    setup: SETUP,
    settings,
    probe: `globals().get("value")`,
  });
  expect(error ?? "", program.code).not.toMatch(/^(SyntaxError|NameError|TypeError|AttributeError)|UNRESOLVED/);
  // A stage that sends one number from each partition moves no rows.
  const shuffles = stages.filter((tasks) => tasks.some((task) => task.rowsShuffled > 1)).length;
  const failure = error && (/\[([A-Z_.]{8,})\]/.exec(error)?.[1] ?? error.split(":")[0]);
  return { result: { failure, output: rows ?? probed }, cost: { jobs, shuffles, queries: plans.length } };
}

async function differences(spark: SparkSession, before: Generated, after: Generated): Promise<string[]> {
  const [was, is] = [await observe(spark, before), await observe(spark, after)];
  if (!isDeepStrictEqual(is.result, was.result))
    return [`${JSON.stringify(was.result)} became ${JSON.stringify(is.result)}`.slice(0, 500)];
  // How far the other stages get before one fails is a matter of timing.
  if (was.result.failure) return [];
  // A count adds up one number from each partition, and a take tries a few partitions before it tries more.
  const times = ({ code }: Generated, call: RegExp): number => code.split(call).length - 1;
  const counts = Math.max(times(after, /\.count\(\)/) - times(before, /\.count\(\)/), 0);
  const allowed = { queries: 0, shuffles: 0, jobs: counts + 2 * times(after, /\.take\(|\.isEmpty/) };
  return Object.keys(allowed).filter((cost) => is.cost[cost] > was.cost[cost] + allowed[cost]);
}

test(`--fix changes ${pairs.length} of ${drawn} programs, ${pairs.filter(([{ language }]) => language === "scala").length} of them in Scala`, () => {
  expect(pairs).toHaveLength(WANTED);
});

for (let start = 0; start < pairs.length; start += BATCH) {
  const batch = pairs.slice(start, start + BATCH);
  test(`programs ${start + 1} to ${start + batch.length} do the same after --fix, at no more cost`, () =>
    onEachVersion(async (spark) => {
      await spark.compile(batch.flat().flatMap(({ language, code }) => (language === "scala" ? code : [])));
      for (const [before, after] of batch) {
        const found = await differences(spark, before, after);
        expect.soft(found, `Spark ${spark.version}\n${before.code}\n${after.code}`).toEqual([]);
      }
    }));
}
