import type { Location, Site } from "../../places/site";
import type { Mistake } from "../../plan/mistakes";
import type { Step } from "../../plan/steps";
import type { Driver } from "../driver";
import { addStep, type Called } from "../steps";

/** `at` is what to mark, if not the call's name. */
export function noteMistake(
  m: Driver,
  call: Called & { readonly frame?: Step },
  mistake: Mistake,
  at?: Site | Location,
): void {
  addStep(m, "mistake", call, [], { mistake, at, frame: call.frame });
}
