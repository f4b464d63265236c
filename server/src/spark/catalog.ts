/** What the names of views and tables stand for while a program runs, and when that is no longer certain. */
import { HOLE } from "../frontends/ir";
import { exclusive, type Timing } from "../places/timing";
import { runsWhenever } from "../plan/guards";
import { mayBeNamed } from "../plan/names";
import type { Plan } from "../plan/plan";
import type { Step } from "../plan/steps";

export const GLOBAL_VIEWS = "global_temp.";

interface View {
  readonly step: Step;
  readonly timing: Timing;
  /** It only stands for the table of its name, which was cached. */
  readonly isTable: boolean;
  mayBeReplaced: boolean;
}

function keyOf(name: string): string {
  return name.toLowerCase().replaceAll("`", "");
}

/** Every name that it is given may hold `HOLE` for a part that is only known at run time. */
export class Catalog {
  /** Some view has a name that we do not know. */
  hasUnseenViews = false;
  /** Where a table with a bare name is looked for. Undefined at the start, and `{n}` if only the run can tell. */
  private database: string | undefined;
  private uses = 0;
  private sessions = 1;
  /** All the definitions of each name, in order, since those of different branches stand side by side. */
  private readonly definitions = new Map<string, View[]>();

  constructor(private readonly plan: Plan) {}

  /** The latest definition of each view. */
  get views(): (readonly [string, Step])[] {
    return [...this.definitions].flatMap(([name, all]) => all.slice(-1).map(({ step }) => [name, step] as const));
  }

  defineView(name: string, step: Step, timing: Timing): void {
    if (name.includes(HOLE)) this.mayReplaceViews(name);
    else this.define(name, { step, timing, isTable: false, mayBeReplaced: this.sessions > 1 });
  }

  /** Later reads of the table come from `step`, which is cached. */
  cacheTable(name: string, step: Step, timing: Timing): void {
    this.define(name, { step, timing, isTable: true, mayBeReplaced: false });
  }

  /** The view that a name stands for at `timing`. Unless it is `certain`, no error may rest on what it holds. */
  view(name: string, timing: Timing): { readonly step: Step; readonly certain: boolean } | undefined {
    const all = this.definitions.get(keyOf(name));
    const view = all?.findLast((each) => !exclusive(each.timing, timing)) ?? all?.at(-1);
    return (
      view && { step: view.step, certain: view.isTable || (!view.mayBeReplaced && runsWhenever(view.timing, timing)) }
    );
  }

  dropView(name: string, timing: Timing): void {
    const all = this.definitions.get(keyOf(name));
    if (all?.every((view) => runsWhenever(timing, view.timing))) this.definitions.delete(keyOf(name));
    else this.mayChangeView(name);
  }

  /** Something that we do not follow may have made a view of such a name. */
  mayReplaceViews(name: string = HOLE): void {
    this.hasUnseenViews = true;
    this.mayChangeView(name);
  }

  /** A table of such a name is altered, renamed or dropped. */
  alterTable(name: string): void {
    this.plan.alteredTables.push({ name: keyOf(name), before: this.plan.all.length });
  }

  /** Code that we cannot see has run in this session. */
  mayChangeAnything(): void {
    this.mayChangeView(HOLE);
    this.alterTable(HOLE);
  }

  /** Each session has views of its own, and we do not tell sessions apart. */
  addSession(): void {
    this.sessions++;
    this.mayChangeView(HOLE);
  }

  /** `USE`, `setCurrentDatabase` and their like for a catalogue. */
  use(name: string): void {
    this.database = name.includes(HOLE) ? `{${String(this.uses++)}}` : keyOf(name);
    for (const [key, all] of this.definitions) if (all.at(-1)?.isTable) this.definitions.delete(key);
  }

  /** What `USE` has put before a table's name, unless that name is whole. A database in it overrules a database alone. */
  databaseOf(table: string | undefined): string | undefined {
    const dots = (table ?? "").split(".").length - 1;
    return dots === 0 || (dots === 1 && /[.{]/.test(this.database ?? "")) ? this.database : undefined;
  }

  private define(name: string, view: View): void {
    if (!this.definitions.get(keyOf(name))?.push(view)) this.definitions.set(keyOf(name), [view]);
  }

  /** The views of such a name may no longer be what they were. */
  mayChangeView(name: string): void {
    const known = name.includes(HOLE) ? this.definitions.keys() : [keyOf(name)];
    for (const key of known)
      if (mayBeNamed(keyOf(name), key)) for (const view of this.definitions.get(key) ?? []) view.mayBeReplaced = true;
  }
}
