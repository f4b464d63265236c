import * as fc from "fast-check";
import { mutate, mutation } from "./mutations";

/** An edit that is undone takes broken code back to valid code, as typing does. */
export const session = fc.array(fc.tuple(mutation, fc.boolean(), fc.nat()), { minLength: 2, maxLength: 6 });

export function* versionsOf(files, edits) {
  const current = { ...files };
  for (const [change, undo, index] of edits) {
    const name = Object.keys(current)[index % Object.keys(current).length];
    const before = current[name];
    for (const text of [mutate(before, change), ...(undo ? [before] : [])]) {
      current[name] = text;
      yield { name, text, all: current };
    }
  }
}
