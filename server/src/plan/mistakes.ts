/** What is wrong with a call in itself, whatever the columns and the rows. */
import type { Site } from "../places/site";
import type { Owner, ValueKind, WordKind } from "../spark/data/api";
import type { Plan } from "./plan";
import type { MistakeStep } from "./steps";

export type Mistake =
  /** The member, or its keyword, is not there: in the project's version, or `onTarget`, in the one that it moves to. */
  | {
      readonly is: "missing";
      readonly owner: Owner;
      readonly keyword?: string;
      readonly onTarget?: boolean;
      /** It is called by a name that an import binds. */ readonly bare: boolean;
    }
  | { readonly is: "missing-in-sql" }
  | { readonly is: "called-property" }
  /** One of pandas' attributes, which a frame has only if a column is named so. */
  | { readonly is: "pandas-attribute" }
  /** The method takes any keyword, and heeds only others. */
  | { readonly is: "ignored-keyword"; readonly keyword: string }
  /** A frame's member is used on what an action gave. */
  | { readonly is: "after-action"; readonly action: string; readonly site: Site }
  | { readonly is: "too-many"; readonly most: number; readonly owner: Owner }
  | { readonly is: "too-few"; readonly parameter: string }
  | { readonly is: "word"; readonly kind: WordKind; readonly word: string }
  | {
      readonly is: "refused";
      readonly owner: Owner;
      readonly parameter: string;
      readonly given: ValueKind;
      readonly wants?: "column" | "frame";
    }
  /** A function of Python's own is given a column, or else a frame. */
  | { readonly is: "builtin"; readonly onFrame?: boolean }
  /** A function of Spark's is called on an executor. */
  | { readonly is: "on-executor" }
  /** `transform` is given a function that returns nothing. */
  | { readonly is: "no-result"; readonly name: string }
  | { readonly is: "sql"; readonly problem: string; readonly doubt?: string }
  /** Syntax that a version on the way to the target refuses. */
  | { readonly is: "old-sql"; readonly since: string; readonly effect: string; readonly instead?: string }
  | { readonly is: "driver-variable"; readonly read: Site };

export type MistakeOf<Is extends Mistake["is"]> = MistakeStep & { readonly mistake: Extract<Mistake, { is: Is }> };

export function mistakesIn<Is extends Mistake["is"]>(plan: Plan, is: Is): MistakeOf<Is>[] {
  return plan.steps("mistake").filter((step): step is MistakeOf<Is> => step.mistake.is === is);
}
