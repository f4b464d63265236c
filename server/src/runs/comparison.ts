/** Two runs side by side, each on the code as it is now. */
import { grouped } from "../source/groups";
import { actualCluster } from "./cluster/actual";
import type { Place } from "./places";
import { type Cost, type Output, type Report, type ReportLine, totalCost } from "./report";
import type { Run } from "./summary";

/** A side is absent where that run has nothing. */
export interface Change<Side> {
  readonly before?: Side;
  readonly after?: Side;
}

export interface LineChange extends Change<Cost>, Omit<Place, "stale"> {
  readonly labels: readonly string[];
}

export interface Comparison {
  readonly before: Report;
  readonly after: Report;
  /** In each list, the largest change of time comes first. */
  readonly outputs: readonly (Change<Output> & { readonly name: string })[];
  readonly lines: readonly LineChange[];
  readonly settings: readonly (Change<string> & { readonly name: string })[];
}

function byChange<Item extends Change<Cost>>(items: Item[]): Item[] {
  const size = ({ before, after }: Item): number => Math.abs((after?.taskTime ?? 0) - (before?.taskTime ?? 0));
  return items.sort((a, b) => size(b) - size(a));
}

/** With the values that the code set while it ran, but not those that a stream sets for itself. */
function settingsOf(run: Run): Map<string, string | undefined> {
  const made = [run.settings, ...run.steps.map(({ settings = {}, looped }) => (looped ? {} : settings))].flatMap(
    Object.entries<string>,
  );
  const values = [...grouped(made, ([name]) => name)].map(
    ([name, all]) => [name, [...new Set(all.map(([, value]) => value))].join(", ")] as const,
  );
  const { cores, nodeType } = actualCluster(run);
  return new Map([["Spark", run.sparkVersion], ["cores", cores?.toString()], ["nodes", nodeType], ...values]);
}

export function compare(before: Report, after: Report): Comparison {
  const keyOf = ({ path, cell, line, removed }: ReportLine): string => [path, cell, line, removed].join();
  const linesOf = ({ lines, removed }: Report): ReportLine[] => [...lines, ...removed];
  const earlier = new Set(linesOf(before));
  const lines = [...grouped([...linesOf(after), ...earlier], keyOf).values()].flatMap((all): LineChange[] => {
    if (!all[0]) return [];
    const { path, cell, line, removed, labels } = all[0];
    const [old, recent] = [true, false].map((isOld) => all.filter((each) => earlier.has(each) === isOld));
    const costOf = (own: readonly Cost[] = []): Cost | undefined => (own.length > 0 ? totalCost(own) : undefined);
    return [{ path, cell, line, removed, labels, before: costOf(old), after: costOf(recent) }];
  });
  const named = ({ outputs }: Report, name: string): Output | undefined => outputs.find((each) => each.name === name);
  const outputs = [...new Set([...after.outputs, ...before.outputs].map(({ name }) => name))];
  const [old, recent] = [settingsOf(before.run), settingsOf(after.run)];
  const settings = [...new Set([...old.keys(), ...recent.keys()])].map((name) => ({
    name,
    before: old.get(name),
    after: recent.get(name),
  }));
  return {
    before,
    after,
    outputs: byChange(outputs.map((name) => ({ name, before: named(before, name), after: named(after, name) }))),
    lines: byChange(lines),
    settings: settings.filter((each) => each.before !== each.after),
  };
}
