import type { Box } from "./layout";

const MARGIN = 16;
const [LEAST_SCALE, MOST_SCALE] = [0.05, 3];
/** The least scale at which a card can be read. */
const READABLE = 0.9;
const DRAG_PIXELS = 4;
const WHEEL_PIXELS_TO_DOUBLE = 300;

export interface Position {
  readonly scale: number;
  readonly left: number;
  readonly top: number;
}

/** Zooms `content`, and scrolls it in `viewport`. `canvas` lies between them, and takes the room of the zoomed content. */
export class Camera {
  private scale = 1;
  private whole: Box = { left: 0, top: 0, width: 0, height: 0 };

  constructor(
    private readonly viewport: HTMLElement,
    private readonly canvas: HTMLElement,
    private readonly content: HTMLElement,
  ) {
    const zoomAtMouse = (event: WheelEvent): void => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(2 ** (-event.deltaY / WHEEL_PIXELS_TO_DOUBLE), event.clientX, event.clientY);
    };
    viewport.addEventListener("wheel", zoomAtMouse, { passive: false });
    let dragged = 0;
    viewport.addEventListener("pointerdown", () => (dragged = 0));
    viewport.addEventListener("pointermove", ({ buttons, pointerType, movementX, movementY, target }) => {
      // The viewport itself is the target on its scroll bars.
      if (buttons !== 1 || pointerType !== "mouse" || target === viewport) return;
      dragged += Math.hypot(movementX, movementY);
      if (dragged > DRAG_PIXELS) this.panBy(-movementX, -movementY);
    });
    const dropClick = (event: MouseEvent): void => {
      if (event.detail > 0 && dragged > DRAG_PIXELS) event.stopPropagation();
    };
    viewport.addEventListener("click", dropClick, { capture: true });
  }

  get position(): Position {
    return { scale: this.scale, left: this.viewport.scrollLeft, top: this.viewport.scrollTop };
  }

  set position({ scale, left, top }: Position) {
    this.resize(this.whole, scale);
    this.viewport.scrollTo(left, top);
  }

  resize(whole: Box, scale = this.scale): void {
    this.whole = whole;
    this.scale = Math.max(LEAST_SCALE, Math.min(MOST_SCALE, scale));
    this.content.style.transform = `scale(${this.scale})`;
    this.canvas.style.width = `${this.scale * whole.width}px`;
    this.canvas.style.height = `${this.scale * whole.height}px`;
  }

  /** All of it if it can be read so, and otherwise the part around `card`. */
  open(card: HTMLElement | undefined): void {
    this.resize(this.whole, this.fittingScale() >= READABLE ? this.fittingScale() : 1);
    card?.scrollIntoView({ block: "center", inline: "center" });
  }

  fit(): void {
    this.resize(this.whole, this.fittingScale());
  }

  /** Moves only if the card is out of sight. */
  show(card: HTMLElement): void {
    card.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** The point of the window at `x` and `y` stays where it is. */
  zoomBy(factor: number, x = innerWidth / 2, y = innerHeight / 2): void {
    const [before, scale] = [this.content.getBoundingClientRect(), this.scale];
    this.resize(this.whole, scale * factor);
    const [after, growth] = [this.content.getBoundingClientRect(), this.scale / scale];
    this.panBy(after.left + growth * (x - before.left) - x, after.top + growth * (y - before.top) - y);
  }

  panBy(right: number, down: number): void {
    this.viewport.scrollBy(right, down);
  }

  private fittingScale(): number {
    const { offsetWidth, offsetHeight } = this.viewport;
    const { width, height } = this.whole;
    // With a pixel to spare, so that rounding brings no scroll bar.
    return Math.min(1, (offsetWidth - 2 * MARGIN - 1) / width, (offsetHeight - 2 * MARGIN - 1) / height);
  }
}
