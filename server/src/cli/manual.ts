import type { Rule } from "../engine";

/** The content of `bench/gains.json`. */
export interface Gains {
  readonly method: string;
  readonly rules: Readonly<Record<string, { readonly ratio: number; readonly workload: string }>>;
}

/** Put in by the build. */
declare const SPARKVET_GAINS: Gains;

function sentence(text: string): string {
  return text.trim().replace(/(?<![.!?])$/, ".");
}

function gainOf(rule: Rule, gains: Gains): string | undefined {
  const gain = gains.rules[rule.name];
  if (!gain) return undefined;
  const ratio = `The flagged code took ${gain.ratio.toFixed(1)} times as long as the fixed code.`;
  return `${ratio} Workload: ${sentence(gain.workload)}\n\n${sentence(gains.method)}`;
}

/** A rule's page in Markdown: `explain` prints it, and `docs/rules` holds it. */
export function rulePage(rule: Rule, gains: Gains = SPARKVET_GAINS): string {
  const { docs, name } = rule;
  const language = docs.language ?? "python";
  const code = (text: string): string => `\`\`\`${language}\n${text.trim()}\n\`\`\``;
  const comment = { python: "#", properties: "#", scala: "//", sql: "--" }[language];
  const level =
    rule.level === "off" ? `off by default; turn it on with \`--select ${name}\` or in \`rules\`` : rule.level;
  const aliases = rule.aliases?.length ? ` Also known as: ${rule.aliases.join(", ")}.` : "";
  const assumes = docs.assumes ? `With \`${JSON.stringify(docs.assumes)}\` in the configuration:\n\n` : "";
  const sections = {
    Why: docs.why,
    "Convention, not fact": docs.convention,
    Bad: assumes + code(docs.bad),
    Good: code(docs.good),
    Fixes: docs.fixes,
    "Measured gain": gainOf(rule, gains),
    "When to ignore it": `${docs.ignoreWhen.trim()}\n\n${code(`${comment} sparkvet: ignore[${name}] your reason`)}`,
  };
  return `${[
    `# ${name}`,
    sentence(docs.summary),
    `Category: ${rule.category}${rule.core ? ", core" : ""}. Level: ${level}.${aliases}`,
    ...Object.entries(sections).flatMap(([title, body]) => (body ? [`## ${title}`, body.trim()] : [])),
  ].join("\n\n")}\n`;
}
