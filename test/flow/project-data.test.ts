import { expect, test } from "vitest";
import { checkProject, PRELUDES } from "../harness";

test.each([
  [`"data/people.csv"`, "info"],
  [`"../data/people.csv"`, "info"],
  [`f"{base}/data/people.csv"`, "info"],
  [`"/srv/app/data/people.csv"`, "info"],
  [`"data/others.csv"`, "warning"],
  [`"s3://lake/data/people.csv"`, "warning"],
])("collecting %s, with data/people.csv in the project, is of level %s", async (path, severity) => {
  const { findings } = await checkProject(
    { "jobs/job.py": `${PRELUDES["job.py"]}spark.read.csv(${path}).collect()\n`, "data/people.csv": "" },
    { rule: "unbounded-collect" },
  );
  expect(findings.map((finding) => finding.severity)).toEqual([severity]);
});
