/** Compiles every fix of the Scala cases against a Spark that was built for each version of Scala. */
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { CACHE, javaOf } from "../environments";
import { fixedBy } from "./cases";
import { CHANGING, KEEPING } from "./chosen";

const run = promisify(execFile);

/** The compiler, and those of Spark's jars that code which uses a Dataset is checked against. */
async function jarsOf(scala: string, spark: string): Promise<string> {
  const folder = join(CACHE, `scala-${scala}-spark-${spark}`);
  const binary = scala.replace(/\.\d+$/, "");
  const artifacts = [
    ...["compiler", "library", "reflect"].map((part) => ["org.scala-lang", `scala-${part}`, scala]),
    ...["core", "sql", "catalyst", "tags"].map((part) => ["org.apache.spark", `spark-${part}_${binary}`, spark]),
    // The signatures of an RDD name Hadoop's classes, and Jackson's annotations.
    ["org.apache.hadoop", "hadoop-client-api", "3.3.4"],
    ["com.fasterxml.jackson.core", "jackson-annotations", "2.6.7"],
  ];
  const items = artifacts.map(
    ([group, name, version]) =>
      `<artifactItem><groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version></artifactItem>`,
  );
  const stamp = join(folder, "complete");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === items.join("")) return folder;
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, "pom.xml"),
    `<project><modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>jars</artifactId><version>1</version>
<build><plugins><plugin><artifactId>maven-dependency-plugin</artifactId><version>3.6.1</version><configuration>
<outputDirectory>.</outputDirectory><artifactItems>${items.join("")}</artifactItems></configuration></plugin></plugins></build></project>`,
  );
  await run("mvn", ["--batch-mode", "--quiet", "dependency:copy"], { cwd: folder });
  writeFileSync(stamp, items.join(""));
  return folder;
}

test.each([
  ["2.11.12", "2.4.8"],
  ["2.12.18", "3.1.3"],
  ["2.13.12", "3.3.4"],
])("each fix compiles on Scala %s with Spark %s", async (scala, sparkVersion) => {
  const programs: string[] = [];
  for (const before of [...KEEPING, ...CHANGING].filter(({ language }) => language === "scala"))
    for (const safety of ["safe", "unsafe"] as const)
      programs.push(...(await fixedBy(before, safety, { sparkVersion })).map(({ code }) => code));
  expect(programs.filter((code) => code.includes("toLocalIterator"))).toHaveLength(2);

  const folder = mkdtempSync(join(tmpdir(), "sparkvet-scala-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const objects = programs.map(
    (code, index) =>
      `object Fixed${index} {\ndef run(spark: org.apache.spark.sql.SparkSession): Unit = {\nimport spark.implicits._\n${code}}\n}\n`,
  );
  writeFileSync(join(folder, "Fixed.scala"), objects.join(""));
  const compiler = [
    "-cp",
    join(await jarsOf(scala, sparkVersion), "*"),
    "scala.tools.nsc.Main",
    "-usejavacp",
    "-nowarn",
  ];
  // These compilers cannot read the class files of the newest Java.
  const complaints = await run(javaOf("3.5.10"), [...compiler, "Fixed.scala"], { cwd: folder }).then(
    () => "",
    (error: { message: string; stdout: string }) => error.message + error.stdout,
  );
  expect(complaints).toBe("");
});
