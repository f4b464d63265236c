import { HOLE } from "../frontends/ir";
import { piecesOf } from "../interpreter/strings";
import type { Value } from "../interpreter/values";
import type { Driver } from "./driver";

/** A name as far as it is known, with a hole for the rest. */
export function partialName(value: Value | undefined): string {
  return value?.kind === "string" ? value.text : HOLE;
}

/** A text that is the same for two names or paths only if they are one, also where parts are known only at run time. */
export function identityOf({ runTimeParts }: Driver, target: Value | undefined): string | undefined {
  if (target?.kind !== "string" && target?.kind !== "unknown") return undefined;
  if (target.kind === "string" && target.cutUp) return undefined;
  let identity = "";
  for (const piece of piecesOf(target)) {
    const part = piece.of ?? piece;
    if (piece.hole === undefined) identity += piece.text;
    else identity += `{${String(runTimeParts.get(part) ?? runTimeParts.set(part, runTimeParts.size).get(part))}}`;
  }
  return identity.includes(HOLE) ? undefined : identity.replace(/\/+$/, "");
}
