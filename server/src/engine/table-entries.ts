import type { Schema } from "../columns/schema";
import { focusOf, type Link, linkTo, rootKey } from "../places/site";
import { callsOf, FOREIGN_ROOT } from "../places/timing";
import { Plan } from "../plan/plan";
import type { Step } from "../plan/steps";
import { grouped } from "../source/groups";
import type { FileAnalysis, TableLookup, TableWrite } from "./analysis";
import { sourcesOf } from "./navigation/origins";

/** A step's place in the checked file: its own, or that of the outermost call which leads to it. */
function placeIn(path: string, { site, timing }: Pick<Step, "site" | "timing">): Link {
  const sites = [site, ...callsOf(timing).map((call) => call.site)].map((each) => focusOf(each.origin.host ?? each));
  return linkTo(sites.find(({ document }) => document.path === path) ?? focusOf(site));
}

function lineageOf(schema: Schema | undefined): TableWrite["sources"] {
  return schema?.output
    .all()
    .flatMap((attribute) =>
      sourcesOf(attribute).flatMap(({ source, name = "" }) =>
        source?.name === undefined ? [] : [[attribute.key, source.name, name] as const],
      ),
    );
}

/** What a plan adds to the index of tables. Code that `isBroken` may write more than we can read. */
export function tableEntries(
  plan: Plan,
  path: string,
  lasting: (root: string) => string,
  isBroken: boolean,
): Pick<FileAnalysis, "writes" | "lookups"> {
  const isOwn = ({ timing }: Pick<Step, "timing">): boolean => timing.root !== FOREIGN_ROOT;
  const writes = plan.tableChanges.filter(isOwn).map((each): TableWrite => {
    const {
      key,
      name,
      change,
      timing: { root },
    } = each;
    const callee = callsOf(each.timing).find((call) => call.name !== undefined)?.callee;
    const within = root !== undefined && callee ? lasting(rootKey(callee.origin, callee.node)) : undefined;
    return {
      key,
      name,
      change: isBroken ? { ...change, open: true } : change,
      at: placeIn(path, each),
      sources: lineageOf(
        plan.storedRows.find(({ site, timing }) => site === each.site && timing === each.timing)?.schema,
      ),
      root: root && lasting(root),
      within,
    };
  });
  const assumed = plan.mentions.flatMap(({ mention: { resolution, reference } }) =>
    resolution.kind === "assumed" && reference.at
      ? { key: resolution.attribute.source?.name, start: reference.at.start }
      : [],
  );
  const byTable = grouped(assumed, ({ key }) => key);
  const lookups = Array.from(
    grouped(plan.tableLookups, ({ key }) => key),
    ([key, all]): TableLookup => {
      const read = all.find((each) => each.reads && isOwn(each));
      return {
        key,
        at: read && placeIn(path, read),
        data: all.find(({ data }) => data)?.data,
        unchecked: new Set(byTable.get(key)?.map(({ start }) => start)).size,
      };
    },
  );
  return { writes, lookups };
}
