import { CATEGORIES, RULES } from "../server/src/engine";
import { rulePage } from "../server/src/cli/manual";
import { readGains } from "./gains";
import { configurationSchema } from "./schema";

function ruleIndex(): string {
  const tables = CATEGORIES.map((category) => {
    const rows = RULES.filter((rule) => rule.category === category).map(({ name, core, level, docs }) => {
      const cells = [
        `[${name}](${name}.md)${core ? " (core)" : ""}`,
        level,
        docs.fixes ? "yes" : "",
        docs.summary.replaceAll("|", "\\|"),
      ];
      return `| ${cells.join(" | ")} |`;
    });
    return [`## ${category}`, "", "| Rule | Level | Fix | Flags |", "| --- | --- | --- | --- |", ...rows].join("\n");
  });
  const introduction = `An **error** fails or gives wrong results, a **warning** is costly at scale, an **info** is worth a look and does
not fail CI, and a rule that is **off** is opt-in. \`sparkvet explain RULE\` prints a rule's page. \`npm run docs\`
generates these pages from the rules' source.`;
  return `${["# Rules", introduction, ...tables].join("\n\n")}\n`;
}

/** The files that are made from the rules, by their path in the repository. */
export function generatedFiles(home: string): Map<string, string> {
  const gains = readGains(home);
  return new Map([
    ["schema/sparkvet.schema.json", `${JSON.stringify(configurationSchema(), null, 2)}\n`],
    ["docs/rules/README.md", ruleIndex()],
    ...RULES.map((rule) => [`docs/rules/${rule.name}.md`, rulePage(rule, gains)] as const),
  ]);
}
