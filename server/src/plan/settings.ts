/** How the session behaves, by its settings and Spark's version. */
import type { Session } from "../columns/session";
import { versionAtLeast } from "../spark/data/environment";
import { whyConditional } from "./guards";
import { mayBeNamed } from "./names";
import { perPlan, type Plan } from "./plan";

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

/** A setting that is off unless it is set; undefined if it may be either. */
function isSwitchedOn(plan: Plan, key: string): boolean | undefined {
  const steps = plan.steps("setting").filter((step) => step.key === key);
  const values = new Set(steps.map(({ value }) => value?.toLowerCase()));
  if (steps.length === 0) return mayBeSetUnseen(plan, key, /true/i) ? undefined : false;
  const isSure =
    values.size === 1 &&
    !values.has(undefined) &&
    (values.has("false") || steps.some(({ timing }) => !whyConditional(timing)));
  return isSure ? values.has("true") : undefined;
}

/** The session as it is after the steps so far. Each setting is looked for when it is first read. */
class SessionSoFar implements Session {
  private readonly known = new Map<string, boolean | undefined>();

  constructor(
    private readonly plan: Plan,
    readonly changes: number,
  ) {}

  private once(key: string, find: () => boolean | undefined): boolean | undefined {
    if (!this.known.has(key)) this.known.set(key, find());
    return this.known.get(key);
  }

  get caseSensitive(): boolean | undefined {
    return this.once("case", () => isSwitchedOn(this.plan, "spark.sql.caseSensitive"));
  }

  get ansi(): boolean | undefined {
    return this.once("ansi", () => isAnsi(this.plan));
  }

  get refusesSelfJoins(): boolean {
    const key = "spark.sql.analyzer.failAmbiguousSelfJoin";
    const isOld = versionAtLeast(this.plan.environment.sparkVersion, "3.0") === false;
    return !isOld && !isEverSet(this.plan, key, /false/i) && !mayBeSetUnseen(this.plan, key, /false/i);
  }
}

const latestSession = perPlan((): { session?: SessionSoFar } => ({}));

export function sessionOf(plan: Plan): Session {
  const latest = latestSession(plan);
  const changes = plan.steps("setting").length + plan.possibleSettings.length;
  if (latest.session?.changes !== changes) latest.session = new SessionSoFar(plan, changes);
  return latest.session;
}

const EVOLVES = "spark.databricks.delta.schema.autoMerge.enabled";

/** Whether the session may let a table take on the columns that are written to it. */
export function mayEvolve(plan: Plan): boolean {
  return isEverSet(plan, EVOLVES, /true/i) || mayBeSetUnseen(plan, EVOLVES, /true/i);
}
