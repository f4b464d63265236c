import { expect, test } from "vitest";
import { outline } from "../../harness";
import { onEachVersion } from "../session";
import { plansOf, shufflesIn } from "./exchanges";
import { IMPORTS, pipelines } from "./pipelines";

const SEED = Number(process.env.SHUFFLE_SEED ?? 7);
const COUNT = 200;
const FLOOR = 0.9;

test("the outline marks as many shuffles as Spark plans", async () => {
  const generated = pipelines(SEED, COUNT);
  const predicted: number[] = [];
  for (const pipeline of generated) {
    const { steps } = await outline(`${IMPORTS}\n${pipeline}.collect()\n`);
    predicted.push(steps.filter((step) => step.shuffles).length);
  }
  await onEachVersion(async (spark) => {
    const planned = (await plansOf(spark, generated)).map(shufflesIn);
    const misses = generated.flatMap((pipeline, index) =>
      planned[index] === predicted[index] ? [] : `marked ${predicted[index]}, planned ${planned[index]}: ${pipeline}`,
    );
    const report = `Spark ${spark.version}, seed ${SEED}: ${COUNT - misses.length} of ${COUNT} pipelines agree`;
    console.log([report, ...(process.env.SHUFFLE_SEED ? misses : [])].join("\n"));
    expect(1 - misses.length / COUNT, misses.join("\n")).toBeGreaterThanOrEqual(FLOOR);
  });
});
