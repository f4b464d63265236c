import { areSiblings, nearestName, slipsBetween } from "../../columns/names";
import { sqlFunctionNames, sqlFunctionSince } from "../../columns/signatures";
import type { MistakeOf } from "../../plan/mistakes";
import type { Plan } from "../../plan/plan";
import { quoted } from "../../plan/wording";
import { hasMember, isPandasMember, membersOf, type Owner } from "../../spark/data/api";
import { versionAtLeast } from "../../spark/data/environment";
import { defineRule, type Report } from "../rule";
import { platformDoubt, reportMistakes, respelt, versionNote } from "./mistakes";
import { ON_DATABRICKS, sparksWay } from "./other-dialects";

/** What Databricks, Synapse, Fabric and Spark's connectors add to Spark's classes. */
const PLATFORMS_OWN =
  /^(display\w*|synapsesql|mssql|lakehouse|excel|avro|delta|xml|clusterBy\w*|table|to_koalas|ai_\w+|h3_\w+|st_\w+|dbutils|serverless|.*(cassandra|mongo|hbase|snowflake).*)$/i;
/** A library with such a name may add methods when it is imported. */
const EXTENDS_SPARK =
  /^[ \t]*(?:from|import)\s+(?!pyspark\b(?!_)|delta\b)[\w.]*(?:extension|monkey|patch|quinn|pyspark_|_spark\b)/m;
const GIVES: Readonly<Record<string, string>> = { toPandas: "a pandas frame", count: "a number" };

type Finding = Omit<Report, "step"> | undefined;

/** It holds unless some file of the project adds the name. */
function unlessAdded(name: string, finding: Omit<Report, "step">): Finding {
  return { ...finding, pending: [name.toLowerCase(), finding.message] };
}

function subjectOf(owner: Owner): string {
  return owner === "functions" || owner === "types" ? `\`pyspark.sql.${owner}\`` : `Spark's ${owner}`;
}

function missingMember(plan: Plan, step: MistakeOf<"missing">): Finding {
  const { method: name, mistake } = step;
  const { owner } = mistake;
  const version = plan.environment.sparkVersion;
  const note = versionNote(plan, owner, name);
  const asFunction = owner === "Column" && hasMember("functions", name, version) ? `F.${name}(column)` : undefined;
  const way = note ? undefined : (sparksWay(owner, name) ?? asFunction);
  const near = note || way ? undefined : nearestName(name, membersOf(owner, version));
  const isExplained = Boolean(note ?? way ?? near) || isPandasMember(name);
  const isOwn = PLATFORMS_OWN.test(name) && !(note && plan.environment.platform === "spark");
  const mayBeAdded = plan.importsMention(new RegExp(`\\.${name}\\s*=[^=]|setattr`));
  // Other makers' builders have methods of their own.
  if (isOwn || mayBeAdded || (!near && owner === "Builder")) return undefined;
  if (!isExplained && step.site.origin.document && EXTENDS_SPARK.test(step.site.origin.document.text)) return undefined;
  const better = near ?? (way && /^\w+$/.test(way) ? way : undefined);
  const advice = note ?? (way ? `Spark uses ${way}.` : near ? `Did you mean ${quoted(near)}?` : undefined);
  const isHosted = plan.notebook || (plan.environment.platform ?? "spark") !== "spark";
  return unlessAdded(name, {
    message: `${subjectOf(owner)} has no ${quoted(name)}, so this raises.${advice ? ` ${advice}` : ""}`,
    doubt: platformDoubt(plan, note !== undefined) || (!isExplained && isHosted && "the platform may add it"),
    fixes: [better !== undefined && !step.mistake.bare && respelt(step, better)],
  });
}

function missingInSql(plan: Plan, step: MistakeOf<"missing-in-sql">): Finding {
  const { method: name } = step;
  const { platform, sparkVersion } = plan.environment;
  const since = sqlFunctionSince(name);
  const mayBeDatabricks = platform === "databricks" || (platform === undefined && plan.notebook);
  if (mayBeDatabricks && (since !== undefined || ON_DATABRICKS.test(name))) return undefined;
  const way = sparksWay("sql", name);
  const isSlip = (other: string): boolean =>
    slipsBetween(name, other) === 1 &&
    !areSiblings(name, other) &&
    versionAtLeast(sparkVersion, sqlFunctionSince(other) ?? "0") !== false;
  const near = way || since || name.length < 5 ? undefined : sqlFunctionNames().find(isSlip);
  const advice = since
    ? `It came with Spark ${since}, and this project is on ${sparkVersion ?? ""}.`
    : way
      ? `Spark uses ${way}.`
      : near && `Did you mean ${quoted(near)}?`;
  if (!advice || plan.importsMention(new RegExp(`["']${name}["']`, "i"))) return undefined;
  const better = near ?? (way && /^\w+$/.test(way) ? way : undefined);
  return unlessAdded(name, {
    message: `Spark SQL has no function ${quoted(name)}. ${advice}`,
    doubt: "a catalogue or a cluster's library may define it",
    fixes: [better !== undefined && respelt(step, better)],
  });
}

export default defineRule({
  name: "unknown-method",
  category: "correctness",
  level: "error",
  raises: true,
  docs: {
    summary:
      "A method or function that Spark does not have: an invented one, pandas', another dialect's, or a later version's.",
    why: "Python finds that out only when it reaches the line. Names are held against the project's version of PySpark, from 3.0 on, or against all versions if that is not known. An SQL function is a warning, and only if it is another dialect's, a later version's or one slip from Spark's. Names that the project adds to Spark's classes or registers are left alone, and so is Scala, whose compiler says it.",
    bad: `users = spark.table("users")
users.filter(users.email.notna()).show()`,
    good: `users = spark.table("users")
users.filter(users.email.isNotNull()).show()`,
    ignoreWhen: "A library or the platform adds the name to Spark.",
    fixes: "The nearest real name, or Spark's word for it (unsafe: the line now runs).",
  },
  check(plan, report) {
    reportMistakes(
      plan,
      "missing",
      report,
      (step) => !step.mistake.onTarget && !step.mistake.keyword && missingMember(plan, step),
    );
    reportMistakes(plan, "called-property", report, ({ method }) => ({
      message: `In Python ${quoted(method)} is a property, and calling it raises. Leave out the brackets.`,
    }));
    reportMistakes(plan, "pandas-attribute", report, ({ method }) => ({
      message: `Spark's DataFrame has no ${quoted(method)}. Use ${method === "shape" ? "count() and len(df.columns)" : "filter(), select() or take()"}.`,
      doubt: "a column may have that name",
    }));
    reportMistakes(plan, "missing-in-sql", report, (step) => missingInSql(plan, step));
    reportMistakes(plan, "after-action", report, ({ method, mistake: { action, site } }) =>
      action === "show"
        ? undefined
        : {
            message: `${action}() gives ${GIVES[action] ?? "a list"}, which has no ${quoted(method)}. Use it on Spark's frame.`,
            evidence: [[site, "it stops being Spark's frame here"]],
          },
    );
  },
  settle: ([name = "", message], { added }) => (added.has(name) || added.has("*") ? undefined : message),
});
