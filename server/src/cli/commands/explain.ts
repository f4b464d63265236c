import { findRule, RULES } from "../../engine";
import { InputError } from "../../workspace/errors";
import { didYouMean } from "../../workspace/spelling";
import { Arguments } from "../arguments";
import { rulePage } from "../manual";
import { painter, print } from "../terminal";

export function explain(args: readonly string[]): number {
  const name = new Arguments(args, {}).only("explain RULE");
  const rule = findRule(name.toLowerCase());
  if (!rule) {
    const hint = didYouMean(
      name,
      RULES.map((known) => known.name),
    );
    throw new InputError(`unknown rule "${name}".${hint || " `sparkvet rules` lists them."}`);
  }
  const paint = painter();
  print(rulePage(rule).replace(/^# .*|(?<=\n\n)## .*/g, (heading) => paint("bold", heading)));
  return 0;
}
