/** The calls, branches and statements that the steps of an outline run in. */
import { focusOf, locationOf, type Site } from "../places/site";
import { framesOf, outermostOf } from "../places/timing";
import type { Step } from "../plan/steps";
import type { SourceDocument, Span } from "../source/document";
import { isOneOf } from "../source/tags";
import type { OutlineCall, Surroundings } from "./outline";

export function surroundingsOf(steps: Iterable<Step>, document: SourceDocument): Map<number, Surroundings> {
  const calls = new Map<object, OutlineCall>();
  const branches = new Map<object, number>();
  const counts = new Map<string, number>();
  const here = (site: Site): Span | undefined => {
    const { start, end, document: where } = locationOf(site);
    return where === document ? { start, end } : undefined;
  };
  const statementAt = (site: Site): Span[] => {
    const host = site.origin.host ?? site;
    return [here({ ...host, node: host.statement.node }) ?? []].flat();
  };
  const callOf = (site: Site, { node, origin }: Pick<Site, "node" | "origin">, run: object): OutlineCall[] => {
    const name = node.kind === "function" ? node.name : undefined;
    if (name === undefined) return [];
    let call = calls.get(run);
    if (!call) {
      const [at, count] = [focusOf(site), (counts.get(name) ?? 0) + 1];
      const body = here({ ...site, node, origin });
      counts.set(name, count);
      call = { key: `${name} ${count}`, name, path: at.document.path, range: at.document.locate(at), body };
      calls.set(run, call);
    }
    return [call];
  };
  const numberOf = (branch: object): number => {
    if (!branches.has(branch)) branches.set(branch, branches.size);
    return branches.get(branch) ?? 0;
  };
  return new Map(
    [...steps].map((step) => {
      const frames = framesOf(step.timing).reverse();
      const made = frames.filter((frame) => frame.kind === "call");
      const { entry } = outermostOf(step.timing);
      const surroundings: Surroundings = {
        calls: [
          ...(entry ? callOf(entry, entry, entry) : []),
          ...made.flatMap((frame) => callOf(frame.site, frame.callee, frame)),
        ],
        arms: frames.flatMap((frame) =>
          frame.kind === "arm" ? { branch: numberOf(frame.branch), arm: frame.arm } : [],
        ),
        statements: [...made.map(({ site }) => site), step.site].flatMap(statementAt),
        isStoredData: step.kind === "read" && isOneOf(step.from, "table", "path", "jdbc"),
      };
      return [step.id, surroundings];
    }),
  );
}
