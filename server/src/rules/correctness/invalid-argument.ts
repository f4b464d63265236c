import { nearestName } from "../../columns/names";
import { quoted } from "../../plan/wording";
import { acceptedWords, signaturesOf } from "../../spark/data/api";
import { defineRule } from "../rule";
import { isBuiltin, KIND_NAMES, platformDoubt, reportMistakes, respelt, versionNote } from "./mistakes";
import { sparksWay } from "./other-dialects";

export default defineRule({
  name: "invalid-argument",
  category: "correctness",
  level: "error",
  raises: true,
  docs: {
    summary:
      "A keyword that the method lacks, too many or too few arguments, or a join type, save mode or output mode that Spark does not know.",
    why: "Spark raises when it reaches the line. Keywords are held against the project's version of PySpark, or against all versions if that is not known.",
    bad: `spark.table("events").join(spark.table("users"), "user_id", "left_join").show()`,
    good: `spark.table("events").join(spark.table("users"), "user_id", "left").show()`,
    ignoreWhen: "The platform's build of Spark takes it.",
    fixes: "The nearest real keyword or word (unsafe: the line now runs).",
  },
  check(plan, report) {
    reportMistakes(plan, "missing", report, (step) => {
      const { owner, keyword, onTarget } = step.mistake;
      if (keyword === undefined || onTarget) return undefined;
      const note = versionNote(plan, owner, step.method, keyword);
      const way = sparksWay("keyword", keyword);
      const names = signaturesOf(owner, step.method, plan.environment.sparkVersion).at(-1)?.names ?? [];
      const keywords = names.filter((name) => !name.startsWith("*"));
      const near = note || way ? undefined : nearestName(keyword, keywords);
      const listed =
        keywords.length > 0
          ? `It takes ${keywords.slice(0, 8).join(", ")}${keywords.length > 8 ? ", …" : "."}`
          : "It takes none.";
      const isOption = /Reader|Writer/.test(owner) && plan.environment.platform === "databricks" && !near;
      return {
        message: `${step.method}() has no keyword ${quoted(keyword)}, so this raises. ${note ?? way ?? (near ? `Did you mean ${quoted(near)}?` : listed)}`,
        doubt: platformDoubt(plan, note !== undefined || isOption),
        fixes: [near !== undefined && step.at && respelt(step, near)],
      };
    });
    reportMistakes(plan, "too-many", report, ({ method, mistake: { most, owner } }) =>
      isBuiltin(owner, method)
        ? undefined
        : {
            message: `${method}() takes ${most === 0 ? "no arguments" : `at most ${String(most)} argument${most === 1 ? "" : "s"}`}, so this raises.`,
          },
    );
    reportMistakes(plan, "ignored-keyword", report, ({ method, mistake }) => ({
      message: `${method}() has no keyword ${quoted(mistake.keyword)}. Give the columns as arguments, and the order by \`ascending\` or desc().`,
      doubt: "Spark ignores the keyword, and raises only if no column is given",
    }));
    reportMistakes(plan, "too-few", report, ({ method, mistake }) => ({
      message: `${method}() needs its argument ${quoted(mistake.parameter)}, so this raises.`,
    }));
    reportMistakes(plan, "refused", report, ({ method, mistake: { given, wants, parameter } }) =>
      wants || given === "c"
        ? undefined
        : { message: `${method}() cannot take ${KIND_NAMES[given]} as ${quoted(parameter)}, so this raises.` },
    );
    reportMistakes(plan, "word", report, (step) => {
      const { kind, word } = step.mistake;
      const words = acceptedWords(kind);
      const stem = word
        .toLowerCase()
        .replace(/[\s_-]*join$/, "")
        .trim()
        .replace(/[\s-]+/g, "_");
      const near = words.includes(stem) ? stem : nearestName(word, words);
      const advice = /^(upsert|merge)$/i.test(word)
        ? "Use `MERGE INTO`."
        : `It knows ${words.filter((each) => !each.includes("_")).join(", ")}.`;
      return {
        message: `Spark knows no ${kind} ${quoted(word)}, so this raises. ${near ? `Did you mean ${quoted(near)}?` : advice}`,
        fixes: [near !== undefined && step.at && respelt(step, near)],
      };
    });
  },
});
