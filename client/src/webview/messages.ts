import type { PlanView, PlanViewRequest } from "../../../server/src/lsp/protocol";

/** From the plan's page to the extension. */
export type ViewMessage =
  | { readonly kind: "ready" }
  | { readonly kind: "reveal" | "open" | "fold"; readonly key: string }
  | ({ readonly kind: "show" } & Pick<PlanViewRequest, "part" | "opened">);

/** From the extension to the page, which keeps it for the time after a reload. */
export interface Shown {
  /** The address of the plan's file. */
  readonly source: string;
  readonly plan: PlanView;
  /** Counts the times that the user asked for a plan. Anything else leaves zoom, scroll and selection alone. */
  readonly choice: number;
  /** Why the plan is not that of the code as it is now. */
  readonly note?: string;
}
