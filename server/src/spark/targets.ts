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

/** A name or path, with the values that are configured for its parts. Each other part goes by its origin, as in `{lake}`. */
export function filledName({ plan }: Driver, target: Value): string {
  const parts = piecesOf(target).map(({ text, hole, of }) => {
    if (hole === undefined) return text.replaceAll(HOLE, "{}");
    const names = [(of?.kind === "unknown" && of.setting) || hole, hole].map((name) => name.toLowerCase());
    return names.map((name) => plan.environment.variables?.get(name)).find(Boolean) ?? `{${names[0] ?? ""}}`;
  });
  return parts.join("");
}

/** What every job of a project calls a table or path. Undefined if its last part, or the origin of a part, is not known. */
export function keyOfTarget(m: Driver, target: Value | undefined): string | undefined {
  if (target?.kind !== "string" || target.cutUp) return undefined;
  const name = filledName(m, target)
    .replaceAll("`", "")
    .replace(/^delta\.(?=.*\/)/i, "")
    .replace(/(?<!\/)\/+$/, "");
  const isPath = name.includes("/");
  const key = isPath
    ? name
        .replace(/^s3[an]:/, "s3:")
        .replace(/^(file|dbfs):\/+/, "/")
        .replace(/^\.\//, "")
    : [m.catalog.databaseOf(name) ?? [], name]
        .flat()
        .join(".")
        .toLowerCase()
        .replace(/^((spark_catalog|hive_metastore)\.)?((default|live)\.)?/, "");
  const last = key.slice(key.lastIndexOf(isPath ? "/" : ".") + 1);
  return /\{\d*\}|\*/.test(key) || !/^\w|\}.*[a-z]{3}/i.test(last.replace(/^\{[^}]*\}\.\w+$/, "")) ? undefined : key;
}
