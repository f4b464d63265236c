import { partsOf } from "../../columns/column";
import { refusalsOf } from "../../columns/typing";
import { raw, unsafe } from "../../fixes/intent";
import { locationOf } from "../../places/site";
import { hazardsIn, rowsOf, turnsAnsi } from "../../plan/ansi";
import { columnsIn } from "../../plan/lineage";
import type { Plan } from "../../plan/plan";
import { sessionOf } from "../../plan/settings";
import { quoted } from "../../plan/wording";
import { API_VERSIONS, hasMember } from "../../spark/data/api";
import { isCrossed, targetVersion, versionAtLeast } from "../../spark/data/environment";
import { reportMistakes, respelt } from "../correctness/mistakes";
import { defineRule, type Report } from "../rule";
import { changeOfCall, changeOfSetting } from "./changes";
import { lazyAnalysisIn } from "./connect";
import { lenientFix, spellingOf } from "./lenient";

/** The member that does the same, before and after. */
const SUCCESSORS: Readonly<Record<string, string | undefined>> = {
  to_koalas: "pandas_api",
  to_pandas_on_spark: "pandas_api",
  iteritems: "items",
};

function checkMembers(plan: Plan, report: (finding: Report) => void): void {
  reportMistakes(plan, "missing", report, (step) => {
    const { method: name, mistake } = step;
    const { owner, keyword, onTarget } = mistake;
    const last = API_VERSIONS.findLastIndex((version) => hasMember(owner, name, version, keyword));
    const since = `From Spark ${API_VERSIONS[last + 1] ?? targetVersion(plan.environment) ?? ""} on`;
    const successor = keyword === undefined && Object.hasOwn(SUCCESSORS, name) ? SUCCESSORS[name] : undefined;
    if (!onTarget) return undefined;
    if (owner === "functions.*")
      return {
        message: `${since}, the star import of \`pyspark.sql.functions\` no longer brings ${quoted(name)}. Import it from its own module.`,
      };
    return {
      message: `${since}, ${keyword ? `${name}() has no keyword ${quoted(keyword)}` : `${quoted(name)} is gone`}.${successor ? ` Use ${successor}().` : ""}`,
      fixes: [successor !== undefined && respelt(step, successor, "it does the same")],
    };
  });
  reportMistakes(plan, "old-sql", report, (step) => {
    const { since, effect, instead } = step.mistake;
    return {
      message: `From Spark ${since} on, ${effect}`,
      fixes: [instead !== undefined && respelt(step, instead, "it means the same")],
    };
  });
}

function checkSettings(plan: Plan, report: (finding: Report) => void): void {
  for (const step of plan.steps("setting")) {
    const change = changeOfSetting(step.key, step.value);
    if (!change || !isCrossed(plan.environment, change.since)) continue;
    const { key, value } = change;
    report({
      step,
      at: locationOf(value === undefined ? step.keySite : step.valueSite),
      message: `From Spark ${change.since} on, ${change.effect}`,
      fixes: [
        key !== undefined &&
          step.keyText &&
          versionAtLeast(plan.environment.sparkVersion, "3.2") !== false &&
          unsafe(`Write ${key} (it means the same)`, { kind: "rewrite", at: step.keyText, code: raw(key) }),
        value !== undefined &&
          unsafe(`Write ${value} (it means the same)`, { kind: "set-value", site: step.valueSite, value }),
      ],
    });
  }
  for (const step of plan.steps("write")) {
    const change = changeOfSetting("spark.sql.parquet.compression.codec", step.options.get("compression"));
    if (change && isCrossed(plan.environment, change.since))
      report({ step, message: `From Spark ${change.since} on, ${change.effect}` });
  }
}

function checkExpressions(plan: Plan, report: (finding: Report) => void): void {
  const ansi = turnsAnsi(plan);
  const { caseSensitive, refusesSelfJoins } = sessionOf(plan);
  for (const step of plan.all) {
    const columns = columnsIn(step);
    for (const call of partsOf(...columns)) {
      const change = call.kind === "apply" && !call.custom ? changeOfCall(call, ansi) : undefined;
      if (change && call.kind === "apply" && isCrossed(plan.environment, change.since))
        report({ step, at: call.site, message: `From Spark ${change.since} on, ${change.effect}` });
    }
    const refused = (isAnsi: boolean): ReturnType<typeof refusalsOf> =>
      refusalsOf(columns, rowsOf(step).schema, { caseSensitive, refusesSelfJoins, ansi: isAnsi }, step.site);
    const [refusal] = ansi && columns.length > 0 ? refused(true) : [];
    if (refusal && refused(false).length === 0)
      report({ step, at: refusal.at, message: `From Spark 4.0 on, ANSI mode refuses this. ${refusal.message}` });
  }
  for (const hazard of ansi ? hazardsIn(plan).values() : []) {
    if (!hazard.always) continue;
    const message = `From Spark 4.0 on, ${spellingOf(hazard)} throws on ${hazard.on}.${hazard.kind === "implicit" ? " Give both the same type, or test for null." : ""}`;
    report({ step: hazard.step, at: hazard.call.site, message, fixes: [lenientFix(hazard)] });
  }
}

export default defineRule({
  name: "breaks-on-upgrade",
  category: "upgrade",
  level: "warning",
  docs: {
    summary:
      "Code that works today, and that fails or gives other rows on the version in `upgradeTo`, or on Spark Connect.",
    why: "It flags what breaks whatever the data: a removed method, setting, value or syntax, a literal or a cast that ANSI mode refuses, a build for an old Scala, Java or Python, and code that counts on eager analysis. The page on upgrades lists what is checked.",
    assumes: { sparkVersion: "3.5", upgradeTo: ["4.0"] },
    bad: `result = spark.sql("SELECT name FROM users WHERE age ! IN (18, 19)")`,
    good: `result = spark.sql("SELECT name FROM users WHERE age NOT IN (18, 19)")`,
    ignoreWhen: "A legacy setting on the cluster keeps the old behaviour.",
    fixes:
      "A form that means the same on both versions, where there is one (unsafe: it is not proved for each caller).",
  },
  check(plan, report) {
    if (plan.environment.upgradeTo?.includes("connect")) lazyAnalysisIn(plan).forEach(report);
    if (targetVersion(plan.environment) === undefined) return;
    checkMembers(plan, report);
    checkSettings(plan, report);
    checkExpressions(plan, report);
  },
});
