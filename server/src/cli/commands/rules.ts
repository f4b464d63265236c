import { CATEGORIES, RULES } from "../../engine";
import { InputError } from "../../workspace/errors";
import { Arguments } from "../arguments";
import { painter, print } from "../terminal";

export function rules(args: readonly string[]): number {
  const options = new Arguments(args, { values: ["--format"] });
  if (options.positionals.length > 0)
    throw new InputError("`rules` lists all rules; for one, run `sparkvet explain RULE`.");
  if (options.choice("--format", ["text", "json"]) === "json") {
    const list = RULES.map(({ name, category, core = false, level, aliases = [], docs }) => {
      return { name, category, core, level, aliases, summary: docs.summary, fixable: docs.fixes !== undefined };
    });
    print(`${JSON.stringify(list, null, 2)}\n`);
    return 0;
  }
  const paint = painter();
  const width = Math.max(...RULES.map((rule) => rule.name.length));
  const groups = CATEGORIES.map((category) => {
    const lines = RULES.filter((rule) => rule.category === category).map(
      (rule) => `${rule.core ? "*" : " "} ${rule.name.padEnd(width)}  ${rule.level.padEnd(7)}  ${rule.docs.summary}`,
    );
    return [paint("bold", category), ...lines].join("\n");
  });
  print(`${groups.join("\n\n")}\n\n* also in the category "core"\n`);
  return 0;
}
