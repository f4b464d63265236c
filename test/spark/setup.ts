import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { prepareEnvironment, SPARK_VERSIONS } from "./environments";

export default async function setup(): Promise<void> {
  const java = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin", "java") : "java";
  if (spawnSync(java, ["-version"]).status !== 0) {
    throw new Error("The Spark suite needs JDK 17. Install it, or point JAVA_HOME at it.");
  }
  await Promise.all(SPARK_VERSIONS.map(prepareEnvironment));
}
