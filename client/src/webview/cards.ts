import type { PlanView } from "../../../server/src/lsp/protocol";

export type Card = PlanView["cards"][number];

const SEVERITIES = ["error", "warning", "info"];
const MOST_RULES = 3;
const MOST_COLUMNS = 3;

/** Strings become text nodes, so nothing in the user's code is ever read as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  created.className = className;
  created.append(...children);
  return created;
}

export function isFold({ steps }: Card): boolean {
  return steps.length > 1;
}

function badgesOf(card: Card): HTMLElement[] {
  const { shuffles, actions, cached, streaming } = card;
  const counted = (count: number, noun: string): string => (count > 1 ? `${count} ${noun}s` : noun);
  const badges = {
    shuffle: shuffles > 0 && counted(shuffles, "shuffle"),
    action: isFold(card) && actions > 0 && counted(actions, "action"),
    cached: cached && "cached",
    streaming: streaming && "streaming",
  };
  return Object.entries(badges).flatMap(([name, text]) => (text ? element("span", `badge ${name}`, text) : []));
}

/** Such as `+ price, total` and `− cost`. */
function columnsOf({ added, dropped }: Card, most: number): string[] {
  return Object.entries({ "+": added, "−": dropped }).flatMap(([sign, names]) =>
    names.length > 0 ? `${sign}\u00a0${names.slice(0, most).join(", ")}${names.length > most ? ", …" : ""}` : [],
  );
}

export function buttonFor(card: Card): HTMLButtonElement {
  const findings = card.findings.toSorted((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
  const rules = findings.filter(({ rule }, index) => findings.findIndex((other) => other.rule === rule) === index);
  const size =
    card.size === "unknown size" || card.size.endsWith("when it ran") || card.actions > 0 ? undefined : card.size;
  const variable = card.label.endsWith(` ${card.variable ?? ""}`) ? undefined : card.variable;
  const facts = [isFold(card) && `${card.steps.length} steps`, variable, card.where, size].filter(Boolean).join(" · ");
  const button = element(
    "button",
    `step ${card.kind} ${isFold(card) ? "fold" : ""} ${findings[0]?.severity ?? ""}`,
    element("span", "label", card.label, ...badgesOf(card)),
    element("span", "facts", facts),
    ...columnsOf(card, MOST_COLUMNS).map((text) => element("span", "facts columns", text)),
    ...card.measured.slice(0, 2).map((text) => element("span", "facts measured", text)),
    ...rules.slice(0, MOST_RULES).map(({ severity, rule }) => element("span", `finding ${severity}`, rule)),
    ...(rules.length > MOST_RULES ? [element("span", "facts", `and ${rules.length - MOST_RULES} more`)] : []),
  );
  button.title = [
    card.label,
    facts,
    ...columnsOf(card, Infinity),
    ...card.measured,
    ...findings.map(({ message }) => message),
  ].join("\n");
  if (isFold(card)) button.setAttribute("aria-expanded", "false");
  return button;
}
