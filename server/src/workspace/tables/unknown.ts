import type { FileAnalysis } from "../../engine/index";
import type { Finding } from "../../engine/finding";
import { identityOf } from "../config/tables";

/** A table or path without a size, and how many findings rest on it. */
export interface UnknownSource {
  /** As a key under `tables`: `*` stands for what is known only at run time. */
  readonly name: string;
  /** It has such a part, so it cannot be measured by its name. */
  readonly varies: boolean;
  readonly findings: number;
  /** How many uses of names its columns would let us check. */
  readonly mentions: number;
}

/** Undefined if too little of it is written out to tell it from other sources. */
function keyOf(source: string): string | undefined {
  const key = source.replace(/(\$?\{[^{}]*\})+/g, "*");
  const written = key.replace(/^\w+:\/+|\.(csv|json|parquet|orc|avro|txt|gz)$/g, "");
  return /[\p{L}\p{N}]/u.test(written) ? key : undefined;
}

/** Whether an entry under `tables` would settle it. */
export function restsOnUnknownSource({ size }: Finding): boolean {
  return size?.sources.some((source) => keyOf(source) !== undefined) ?? false;
}

/** Those that settle most findings come first. */
export function unknownSources(findings: readonly Finding[], analyses: readonly FileAnalysis[] = []): UnknownSource[] {
  const byTable = new Map<string, { name: string; varies: boolean; findings: Set<Finding>; mentions: number }>();
  const sourceOf = (written: string): ReturnType<typeof byTable.get> => {
    const name = keyOf(written);
    if (name !== undefined && !byTable.has(identityOf(name)))
      byTable.set(identityOf(name), { name, varies: name !== written, findings: new Set(), mentions: 0 });
    return name === undefined ? undefined : byTable.get(identityOf(name));
  };
  for (const finding of findings)
    for (const written of finding.size?.sources ?? []) sourceOf(written)?.findings.add(finding);
  for (const { key, unchecked } of analyses.flatMap(({ lookups = [] }) => lookups)) {
    const source = unchecked > 0 ? sourceOf(key) : undefined;
    if (source) source.mentions += unchecked;
  }
  return [...byTable.values()]
    .map((source) => ({ ...source, findings: source.findings.size }))
    .sort((a, b) => b.findings - a.findings || b.mentions - a.mentions || (a.name < b.name ? -1 : 1));
}
