import type { Machine } from "./machine";
import type { Scope } from "./scope";
import type { Value } from "./values";

/** A parameter with a default is most often left at it. */
function isRequiredParameter(start: Scope, value: Value): boolean {
  const scope = start.chain().find((each) => each.function);
  const parameters = scope?.function?.node.parameterLists.flat() ?? [];
  return parameters.some((each) => !each.default && scope?.variables.get(each.name)?.value === value);
}

/** A frame's columns, collected rows, or whatever an unknown caller passes: nothing in the program keeps it short. */
export function isOpenEnded(m: Machine, source: Value | undefined): boolean {
  if (source?.kind === "library") return !source.path.includes(".");
  if (source?.kind !== "list" && source?.kind !== "unknown") return false;
  if (source.ofColumns || source.collectedBy) return true;
  return m.at.activation.depth === 0 && isRequiredParameter(m.at.scope, source);
}
