/** The cards of a plan and the lines between them, and which card is selected. */
import { buttonFor, type Card, isFold } from "./cards";
import { type Box, type Layout, layOut } from "./layout";

const SVG = "http://www.w3.org/2000/svg";

/** Tells a card again after an edit, which changes the keys of cards and the ids of steps. */
export interface Mark {
  readonly label: string;
  /** Among the cards with its label. */
  readonly twin: number;
  readonly index: number;
  readonly step: number;
}

export class Graph {
  readonly buttons = new Map<Card, HTMLElement>();
  selected?: Card;
  private layout?: Layout;

  constructor(
    private readonly root: HTMLElement,
    private readonly onClick: (card: Card) => void,
    private readonly onSelect: () => void,
  ) {}

  get cards(): Card[] {
    return [...this.buttons.keys()];
  }

  get selectedButton(): HTMLElement | undefined {
    return this.selected && this.buttons.get(this.selected);
  }

  get mark(): Mark | undefined {
    const { cards, selected } = this;
    if (!selected) return undefined;
    const { label, steps } = selected;
    const twin = cards.filter((card) => card.label === label).indexOf(selected);
    return { label, twin, index: cards.indexOf(selected), step: steps[0] ?? -1 };
  }

  /** After a fold was opened or closed, its steps lead to its heir. After an edit, only its label or its place can. */
  find({ label, twin, index, step }: Mark, afterEdit: boolean): Card | undefined {
    const { cards } = this;
    const alike = cards.filter((card) => card.label === label);
    const heir = afterEdit ? (alike[twin] ?? alike.at(-1)) : cards.find(({ steps }) => steps.includes(step));
    return heir ?? cards[index] ?? cards.at(-1);
  }

  select(card: Card | undefined): void {
    this.selected = card;
    for (const [each, button] of this.buttons) {
      button.ariaCurrent = each === card ? "step" : null;
      button.tabIndex = each === card ? 0 : -1;
    }
  }

  /** Gives the room that it takes. */
  draw(cards: readonly Card[]): Box {
    const { buttons } = this;
    buttons.clear();
    for (const card of cards) {
      const button = buttonFor(card);
      button.addEventListener("click", () => this.onClick(card));
      button.addEventListener("focus", () => {
        this.select(card);
        this.onSelect();
      });
      buttons.set(card, button);
    }
    const edges = document.createElementNS(SVG, "svg");
    this.root.replaceChildren(edges, ...buttons.values());
    const layout = (this.layout = layOut(cards, (card) => {
      const { offsetWidth = 0, offsetHeight = 0 } = buttons.get(card) ?? {};
      return { width: offsetWidth, height: offsetHeight };
    }));
    for (const [{ key }, { style }] of buttons) {
      const { left = 0, top = 0 } = layout.boxes.get(key) ?? {};
      [style.left, style.top] = [`${left}px`, `${top}px`];
    }
    for (const { to, path } of layout.edges) {
      const edge = edges.appendChild(document.createElementNS(SVG, "path"));
      edge.setAttribute("d", path);
      if (to.shuffles > 0 && !isFold(to)) edge.setAttribute("class", "shuffle");
    }
    return layout.whole;
  }

  /** Up and down follow the rows; left and right go to the nearest card on that side. */
  neighbour(from: Card, [right, down]: readonly [number, number]): Card | undefined {
    const middleOf = ({ key }: Card): [number, number] => {
      const { left = 0, top = 0, width = 0, height = 0 } = this.layout?.boxes.get(key) ?? {};
      return [left + width / 2, top + height / 2];
    };
    const [x, y] = middleOf(from);
    const distanceOf = (card: Card): number => Math.abs(middleOf(card)[0] - x) + 4 * Math.abs(middleOf(card)[1] - y);
    const liesThere = (card: Card): boolean =>
      down === 0
        ? (middleOf(card)[0] - x) * right > 1
        : down < 0
          ? from.inputs.includes(card.key)
          : card.inputs.includes(from.key);
    return this.cards.filter(liesThere).sort((a, b) => distanceOf(a) - distanceOf(b))[0];
  }
}
