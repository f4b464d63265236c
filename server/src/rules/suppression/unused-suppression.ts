import { defineRule } from "../rule";

/** It has no check of its own: only the merge of all findings can tell what a comment hides. */

export default defineRule({
  name: "unused-suppression",
  category: "suppression",
  level: "info",
  docs: {
    summary: "A suppression comment that hides nothing, or names no rule.",
    why: "It suggests a problem that is not there, and will hide the next real one on that line.",
    bad: `rows = spark.table("events").take(10)  # sparkvet: ignore[unbounded-collect]`,
    good: `rows = spark.table("events").take(10)`,
    ignoreWhen: "The finding appears only when a caller in another file is checked too.",
    convention: "It is about the tidiness of the code, and makes no claim about Spark.",
  },
});
