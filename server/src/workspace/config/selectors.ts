import { CATEGORIES, findRule, type Rule, RULES } from "../../engine";
import { didYouMean } from "../spelling";

/** The names that stand for several rules. */
export const GROUPS: readonly string[] = ["all", "core", ...CATEGORIES];

/** The rule or group that a user means, under its own name; undefined if there is none. */
export function selectorNamed(written: string): string | undefined {
  const name = written.trim().toLowerCase();
  return GROUPS.includes(name) ? name : findRule(name)?.name;
}

export function unknownSelector(written: string): string {
  const hint = didYouMean(written, [...RULES.map((rule) => rule.name), ...GROUPS]);
  return `unknown rule or category "${written}".${hint || " `sparkvet rules` lists them."}`;
}

/** The selectors that cover a rule, most specific first. */
export function selectorsOf(rule: Rule): string[] {
  return [rule.name, ...(rule.core ? ["core"] : []), rule.category, "all"];
}
