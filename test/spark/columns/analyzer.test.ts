/** Holds the columns of generated programs against Spark's analyzer. `COLUMN_PROGRAMS` and `COLUMN_SEED` make a longer or another run. */
import { expect, test } from "vitest";
import { check, framesOf } from "../../harness";
import { onEachVersion, type SparkSession } from "../session";
import { codeOf, FILES, type Generated, PRELUDES, programs } from "./programs";

const ALL = await programs(Number(process.env.COLUMN_SEED ?? 1), Number(process.env.COLUMN_PROGRAMS ?? 300));
const BATCH = 150;

/** For each program: its result's columns as `framesOf` prints them, or `!` and what Spark raises. No job runs. */
async function verdictsOf(spark: SparkSession, batch: readonly Generated[]): Promise<string[]> {
  if (batch[0].language === "python") {
    const code = `${PRELUDES.python}
def verdict(code):
    names = dict(globals())
    try:
        exec(code, names)
        return ", ".join(name + " " + kind for name, kind in names["result"].dtypes)
    except Exception as error:
        return "!" + str(error)[:200]`;
    const { probed, error } = await spark.run({
      code,
      probe: `[verdict(each) for each in ${JSON.stringify(batch.map(({ lines }) => lines.join("\n")))}]`,
    });
    expect(error).toBeUndefined();
    return probed as string[];
  }
  const code = `${PRELUDES.scala}
def verdict(frame: => org.apache.spark.sql.DataFrame): String =
  try frame.schema.map(field => field.name + " " + field.dataType.catalogString).mkString(", ")
  catch { case error: Exception => "!" + error.getMessage.take(200) }
val result = Seq(${batch.map(({ lines }) => `verdict {\n${lines.join("\n")}\nresult\n}`).join(",\n")}).toDS()`;
  const { rows, error } = await spark.run({ language: "scala", code });
  expect(error).toBeUndefined();
  return rows.map(([verdict]) => String(verdict));
}

/** Whether ours is Spark's, but for the parts that we do not know. */
function agrees(ours: string, theirs: string): boolean {
  const pattern = ours.replace(/[()]/g, "\\$&").replace(/\?|(, )?\.\.\./g, ".*");
  return ours.endsWith("...") || new RegExp(`^${pattern}$`).test(theirs);
}

test.each(["python", "scala"] as const)(
  "in %s, no error is false, no column is wrong, and most faults are found",
  (language) =>
    onEachVersion(async (spark) => {
      const own = ALL.filter((program) => program.language === language);
      const verdicts = [];
      for (let start = 0; start < own.length; start += BATCH)
        verdicts.push(...(await verdictsOf(spark, own.slice(start, start + BATCH))));
      const [wrong, missed, vague] = [[], [], []];
      for (const [index, program] of own.entries()) {
        const [code, verdict, options] = [
          codeOf(program),
          verdicts[index],
          { file: FILES[language], sparkVersion: spark.version },
        ];
        const [errors, frames] = await inTurn(async () => [
          (await check(code, options)).filter(({ severity }) => severity === "error"),
          await framesOf(code, options),
        ]);
        const story = (ours) =>
          `${program.lines.slice(2, -1).join("\n")}\nSpark ${spark.version}: ${verdict}\nwe: ${ours}`;
        if (verdict.startsWith("!")) missed.push(...(errors.length > 0 ? [] : [story("nothing")]));
        else if (errors.length > 0 || !agrees(frames.at(-1), verdict))
          wrong.push(story(errors[0]?.message ?? frames.at(-1)));
        else if (frames.at(-1) !== verdict) vague.push(story(frames.at(-1)));
      }
      const refused = verdicts.filter((verdict) => verdict.startsWith("!")).length;
      const figures = `found ${refused - missed.length} of ${refused} faults; knew all of ${own.length - refused - vague.length - wrong.length} of ${own.length - refused} frames`;
      if (process.env.COLUMN_PROGRAMS)
        console.log(
          [`${language} on ${spark.version}: ${figures}`, ...wrong, ...missed, ...vague.slice(0, 5)].join("\n\n"),
        );
      expect(wrong).toEqual([]);
      expect(refused).toBeGreaterThan(own.length / 10);
      expect(missed.length, missed.join("\n\n")).toBeLessThanOrEqual(0.05 * refused);
      expect(vague.length, vague.join("\n\n")).toBeLessThanOrEqual(0.1 * (own.length - refused));
    }),
);

let turn: Promise<unknown> = Promise.resolve();

/** The harness has one project at a time, and the versions run at once. */
function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  const result = turn.then(work);
  turn = result;
  return result;
}
