/** From the plan's page to the extension. The other way goes only the plan itself. */
export type ViewMessage = { readonly kind: "ready" } | { readonly kind: "reveal"; readonly step: number };
