/** How the session behaves, by its settings and Spark's version. */
import { versionAtLeast } from "../spark/data/environment";
import { mayBeNamed } from "./names";
import type { Plan } from "./plan";

/** The settings that decide whether code is wrong. A file of settings that names no job may give them to any. */
export const DECIDING_SETTINGS =
  /^spark\.sql\.(legacy\.|caseSensitive$|ansi\.|storeAssignmentPolicy$|sources\.(default|partitionOverwriteMode)$)/;

/**
 * Whether `key` may have such a value though no step shows it: by a computed key, a file of settings, or the top level
 * of an imported file.
 */
export function mayBeSetUnseen(plan: Plan, key: string, value = /(?:)/): boolean {
  return (
    plan.possibleSettings.some(
      (each) => mayBeNamed(each.key, key) && (each.value === undefined || value.test(each.value)),
    ) ||
    (!plan.setting(key) && plan.importsMention(new RegExp(key.replaceAll(".", "\\."))))
  );
}

/** Whether some step gives `key` such a value, or one that is only known at run time. */
export function isEverSet(plan: Plan, key: string, value: RegExp): boolean {
  return plan.steps("setting").some((step) => step.key === key && (step.value === undefined || value.test(step.value)));
}

/** Whether ANSI mode is on; undefined if that is not known. */
export function isAnsi(plan: Plan): boolean | undefined {
  const key = "spark.sql.ansi.enabled";
  const setting = plan.setting(key);
  if (setting) return setting.value === undefined ? undefined : setting.value.toLowerCase() !== "false";
  const byDefault = versionAtLeast(plan.environment.sparkVersion, "4.0");
  return byDefault === undefined || mayBeSetUnseen(plan, key, byDefault ? /false/i : /true/i) ? undefined : byDefault;
}

/** Whether a table that names no format may be one with snapshots. */
export function mayDefaultToSnapshots(plan: Plan): boolean {
  return (
    plan.notebook ||
    plan.environment.platform === "databricks" ||
    plan.steps("setting").some(({ key }) => /^spark\.sql\.(sources\.default$|extensions$|catalog\.)/.test(key)) ||
    mayBeSetUnseen(plan, "spark.sql.sources.default")
  );
}
