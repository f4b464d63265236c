import type { Site } from "./site";

/** One run of a loop. */
export interface LoopRun {
  readonly site: Site;
  /** The most rounds that it can have, where its source comes from a literal. */
  readonly rounds?: number;
  /** It is not known to go through items: a `while` that retries, polls or converges, or what may be an `Option`. */
  readonly conditional: boolean;
  /** Each of its rounds is run by itself, with its own item. */
  readonly unrolled?: boolean;
  /** No item comes twice, as with a frame's column names. */
  readonly distinct?: boolean;
  /** It goes through the names of a frame's columns. */
  readonly overNames?: boolean;
  /** The name of what it goes through. */
  readonly sourceName?: string;
  /** A condition has picked its items, so it may have far fewer rounds than the most. */
  readonly thinned?: boolean;
  /** It goes through a range in strides, so its rounds are batches. */
  readonly batched?: boolean;
  /** The steps with this id or a higher one were made in or after the loop. */
  readonly firstStep: number;
}

/** The conditions of a branch. */
export interface Test {
  /** Whether a name or a string in them matches. */
  asks(names: RegExp): boolean;
  /** One of them is computed from the names of columns. */
  readonly onNames: boolean;
  /** One of them compares nothing, so whatever decides it is elsewhere. */
  isFlag(): boolean;
}

export type Frame =
  | {
      readonly kind: "arm";
      readonly branch: object;
      readonly arm: number;
      readonly test: Test;
      /** Set where the conditions are decided. */
      readonly runs?: "always" | "never";
      /** In a loop: the length of the list that its condition looks an item up in. */
      readonly atMost?: number;
      /** In a loop: its condition rules out only a few items. */
      readonly mostRounds?: boolean;
    }
  | { readonly kind: "loop"; readonly loop: LoopRun }
  /** A `try` that `probes` is short, and there to find out whether its body fails. */
  | { readonly kind: "try"; readonly catches: boolean; readonly probes: boolean }
  | { readonly kind: "handler" | "finally" }
  /** The code runs at some later time than where it stands: in "a generator", "a thread" or "a stream". */
  | { readonly kind: "deferred"; readonly by: string }
  | {
      readonly kind: "call";
      readonly site: Site;
      readonly name?: string;
      readonly callee: Pick<Site, "node" | "origin">;
      /** Its arguments have ruled out some of the function's code. */
      partial?: boolean;
    };

/** When a step runs: the branches, loops and calls that it is in, innermost first. */
export interface Timing {
  readonly frame?: Frame;
  readonly outer?: Timing;
  /** The latest branch at this level that could have returned early. */
  readonly passed?: { readonly test: Test; readonly earlier?: Timing["passed"] };
  /** The function that was entered without a known caller; absent for a file's own top level. */
  readonly root?: string;

  /** On a root's outermost timing: a service calls it for each request. */
  readonly served?: boolean;
  /** On a root's outermost timing: the function's definition. */
  readonly entry?: Site;
}

export function outermostOf(timing: Timing): Timing {
  let outermost = timing;
  while (outermost.outer) outermost = outermost.outer;
  return outermost;
}

export function framesOf(timing: Timing): Frame[] {
  const frames: Frame[] = [];
  for (let at: Timing | undefined = timing; at?.frame; at = at.outer) frames.push(at.frame);
  return frames;
}

export function loopsOf(timing: Timing): LoopRun[] {
  return framesOf(timing).flatMap((frame) => (frame.kind === "loop" ? [frame.loop] : []));
}

/** The calls that led here, innermost first. */
export function callsOf(timing: Timing): Extract<Frame, { kind: "call" }>[] {
  return framesOf(timing).filter((frame) => frame.kind === "call");
}

/** No run of the program is known to do both. */
export function exclusive(a: Timing, b: Timing): boolean {
  if (a === b) return false;
  if (a.root !== b.root && a.root !== undefined && b.root !== undefined) return true;
  const arms = new Map<object, number>();
  for (const frame of framesOf(a)) if (frame.kind === "arm") arms.set(frame.branch, frame.arm);
  return framesOf(b).some((frame) => frame.kind === "arm" && (arms.get(frame.branch) ?? frame.arm) !== frame.arm);
}

/** What has the timing `later` is sure to run after what has the timing `earlier`, each time that we run it. */
export function runsOnceAfter(earlier: Timing, later: Timing): boolean {
  if (earlier.root !== later.root) return false;
  for (let at: Timing | undefined = later; at; at = at.outer) {
    // A list that a call made and gave back is as good as one made here.
    const shared = levelLike(earlier, at);
    if (shared) return shared.passed === at.passed;
    const { frame } = at;
    const isSure =
      frame?.kind === "call" ||
      (frame?.kind === "arm" && frame.runs === "always") ||
      (frame?.kind === "loop" && frame.loop.unrolled);
    if (!isSure || at.passed) return false;
  }
  return false;
}

/** The level of `timing` that is in the same frame as `like`. */
function levelLike(timing: Timing, like: Timing): Timing | undefined {
  let at: Timing | undefined = timing;
  while (at && at.frame !== like.frame) at = at.outer;
  return at;
}

/** The root of what another file does at its top level. That file's own analysis reports on it. */
export const FOREIGN_ROOT = "foreign";
