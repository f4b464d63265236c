import { spawnSync } from "node:child_process";
import { javaOf, prepareEnvironment, SPARK_VERSIONS } from "./environments";

export default async function setup(): Promise<void> {
  if (spawnSync(javaOf("4.3.0"), ["-version"]).status !== 0) {
    throw new Error("The Spark suite needs JDK 25. Install it, or point JAVA_HOME at it.");
  }
  await Promise.all(SPARK_VERSIONS.map(prepareEnvironment));
}
