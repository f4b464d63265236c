import type { PlanView } from "../../../server/src/lsp/protocol";
import { Camera, type Position } from "./camera";
import { element, isFold } from "./cards";
import { Graph, type Mark } from "./graph";
import type { Shown, ViewMessage } from "./messages";

/** What outlives the page, which VS Code throws away when it is hidden or the window reloads. */
interface State {
  readonly shown?: Shown;
  readonly position: Position;
  readonly mark?: Mark;
}

declare function acquireVsCodeApi(): {
  postMessage(message: ViewMessage): void;
  getState(): State | undefined;
  setState(state: State): void;
};

const GROUPS = { action: "Actions and writes", function: "Functions", frame: "Unused frames", file: "All" };
const ARROWS: Record<string, readonly [number, number] | undefined> = {
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
};
const ZOOM_STEP = 1.25;
const PAN_PIXELS = 80;

const extension = acquireVsCodeApi();
const picker = element("select", "");
const summary = element("span", "summary");
const content = element("div", "graph");
const canvas = element("div", "canvas", content);
const viewport = element("main", "", canvas);
const camera = new Camera(viewport, canvas, content);
const graph = new Graph(
  content,
  (card) => extension.postMessage({ kind: isFold(card) ? "open" : "reveal", key: card.key }),
  save,
);
let shown: Shown | undefined;

function save(): void {
  extension.setState({ shown, position: camera.position, mark: graph.mark });
}

function refocus(): void {
  graph.selectedButton?.focus({ preventScroll: true });
}

function tool(text: string, name: string, run: () => void): HTMLElement {
  const button = element("button", "tool", text);
  button.title = button.ariaLabel = name;
  button.addEventListener("click", run);
  return button;
}

function onKey(event: KeyboardEvent): void {
  if (event.target === picker || event.ctrlKey || event.metaKey || event.altKey) return;
  const [card, arrow] = [graph.selected, ARROWS[event.key]];
  if (arrow && event.shiftKey) camera.panBy(arrow[0] * PAN_PIXELS, arrow[1] * PAN_PIXELS);
  else if (arrow) {
    const next = card && (graph.neighbour(card, arrow) ?? card);
    const button = next && graph.buttons.get(next);
    button?.focus({ preventScroll: true });
    if (button) camera.show(button);
  } else if (event.key === "+" || event.key === "=") camera.zoomBy(ZOOM_STEP);
  else if (event.key === "-") camera.zoomBy(1 / ZOOM_STEP);
  else if (event.key === "0") camera.fit();
  else if (event.key === "Backspace" && card?.unfoldedFrom)
    extension.postMessage({ kind: "fold", key: card.unfoldedFrom });
  else return;
  event.preventDefault();
}

function fillPicker({ parts, part }: PlanView): void {
  const groups = Object.entries(GROUPS).map(([kind, label]) => {
    const options = parts.flatMap((each) => (each.kind === kind ? new Option(each.title, each.key) : []));
    return Object.assign(element("optgroup", "", ...options), { label });
  });
  picker.replaceChildren(...groups.filter((group) => group.childElementCount > 0));
  picker.value = part;
}

function draw(next: Shown): void {
  const [before, { plan }] = [shown, next];
  shown = next;
  document.body.classList.toggle("empty", plan.cards.length === 0);
  summary.textContent = next.note ?? plan.summary;
  fillPicker(plan);
  const isChosen = next.choice !== before?.choice;
  if (!isChosen && JSON.stringify(plan.cards) === JSON.stringify(before.plan.cards)) return;
  const { mark } = graph;
  const hadFocus = document.hasFocus() && viewport.contains(document.activeElement);
  const [place, position] = [graph.selectedButton?.getBoundingClientRect(), camera.position];
  if (plan.cards.length === 0) return content.replaceChildren();
  camera.resize(graph.draw(plan.cards));
  if (isChosen || !mark) {
    graph.select(plan.cards.find(({ key }) => key === plan.atCursor) ?? plan.cards.at(-1));
    camera.open(graph.selectedButton);
  } else {
    graph.select(graph.find(mark, plan.opened.join() === before.plan.opened.join()));
    camera.position = position;
    // The cards may have moved, and the selected one stays where the eye is.
    const now = graph.selectedButton?.getBoundingClientRect();
    if (place && now) camera.panBy(now.left - place.left, now.top - place.top);
  }
  if (hadFocus) refocus();
}

function restore({ shown: kept, position, mark }: State): void {
  if (!kept) return;
  draw(kept);
  if (mark) graph.select(graph.find(mark, true));
  camera.position = position;
}

picker.ariaLabel = "Action or function";
picker.addEventListener("change", () => extension.postMessage({ kind: "show", part: picker.value }));
summary.role = "status";
viewport.ariaLabel = "Plan. Arrows go from step to step, Enter opens one, and Backspace folds it again.";
document.body.append(
  element(
    "header",
    "",
    picker,
    tool("−", "Zoom out (-)", () => camera.zoomBy(1 / ZOOM_STEP)),
    tool("+", "Zoom in (+)", () => camera.zoomBy(ZOOM_STEP)),
    tool("Fit", "Fit (0)", () => camera.fit()),
    tool("Unfold", "Unfold all", () => extension.postMessage({ kind: "show", part: shown?.plan.part, opened: "all" })),
    tool("Fold", "Fold all", () => extension.postMessage({ kind: "show", part: shown?.plan.part })),
    summary,
  ),
  viewport,
);
document.addEventListener("keydown", onKey);
window.addEventListener("message", ({ data }: MessageEvent<Shown>) => {
  draw(data);
  save();
});
// On a return from the editor, VS Code gives the focus to the page as a whole.
window.addEventListener("focus", () =>
  setTimeout(() => document.hasFocus() && document.activeElement === document.body && refocus()),
);
viewport.addEventListener("scroll", save);
new ResizeObserver(save).observe(canvas);
const state = extension.getState();
summary.textContent = "Open a Spark job to see its plan.";
if (state) restore(state);
extension.postMessage({ kind: "ready" });
