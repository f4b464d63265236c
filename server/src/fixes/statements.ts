/** Changes that add, remove or reshape whole statements. */
import { descendantsOf, narrowedTo } from "../frontends/children";
import type { Node } from "../frontends/ir";
import type { Site, Statement } from "../places/site";
import { isOneOf } from "../source/tags";
import { need, type Draft } from "./draft";
import { lineEndOf, lineStartAt, marginBefore, newlineOf } from "./layout";
import { memberAt, Printer } from "./print";

const GIVES_NOTHING =
  /^(show|display|save|saveAsTable|insertInto|parquet|csv|json|orc|text|jdbc|foreach|foreachPartition|append|create|createOrReplace|overwritePartitions)$/;

function trailerOf(draft: Draft, end: number): string {
  const rest = draft.text.slice(end, lineEndOf(draft.text, end));
  return need(/^[\s;]*((#|\/\/|--).*)?$/.test(rest) && rest);
}

export function removeStatement(draft: Draft, { node, origin, siblings }: Statement): void {
  const { text } = draft;
  const { start, end } = draft.exact(origin.locate(node.bracketed ?? node));
  need(marginBefore(text, start));
  const trailer = trailerOf(draft, end);
  const comment = /(#|\/\/).*/.exec(trailer)?.[0];
  const lineEnd = end + trailer.length;
  const removed = (draft.removed.get(siblings) ?? 0) + 1;
  if (origin.language === "python") draft.removed.set(siblings, removed);
  if (siblings.length === removed && origin.language === "python") draft.replace({ start, end }, "pass");
  else if (comment !== undefined) draft.replace({ start, end: lineEnd - comment.length }, "");
  else if (lineEnd < text.length)
    draft.replace({ start: lineStartAt(text, start), end: lineEnd + (text.startsWith("\r\n", lineEnd) ? 2 : 1) }, "");
  else draft.replace({ start: Math.max(lineStartAt(text, start) - newlineOf(text).length, 0), end: lineEnd }, "");
}

function addAfter(draft: Draft, { node, origin }: Statement, line: string): void {
  const { text } = draft;
  const { start, end } = draft.exact(origin.locate(node.bracketed ?? node));
  const margin = need(marginBefore(text, start));
  const trailer = trailerOf(draft, end);
  if (origin.language === "sql" && !trailer.trimStart().startsWith(";")) draft.insert(end, ";");
  draft.insert(end + trailer.length, newlineOf(text) + margin + line);
}

function ancestors(statement: Statement): Statement[] {
  const chain = [statement];
  for (const each of chain) if (each.parent) chain.push(each.parent);
  return chain;
}

/** Only the names of Spark's own actions and of the printers tell that: the project's `save` can give anything. */
function givesNothing(node: Node, runs: readonly Site[]): boolean {
  const callee = node.kind === "call" ? node.callee : node;
  if (callee.kind === "name") return /^(display|print|println)$/.test(callee.name);
  if (callee.kind === "member") return GIVES_NOTHING.test(callee.name) && runs.some((run) => run.node === node);
  return node.kind === "bind";
}

/** The statement of `own`'s block after which all of `sites` have run. */
function lastUse(draft: Draft, own: Statement, sites: readonly Site[]): Statement {
  const lifted = sites.map((site) =>
    need(
      ancestors(site.statement).find(
        (each) => each.block === own.block && each.origin.language === own.origin.language,
      ),
    ),
  );
  const startOf = (statement: Statement): number => draft.exact(statement.origin.locate(statement.node)).start;
  const last = lifted.reduce((a, b) => (startOf(b) > startOf(a) ? b : a), own);
  const { node, origin } = last;
  const isStatement =
    origin.language === "python"
      ? isOneOf(node.kind, "branch", "loop", "try", "opaque")
      : origin.language === "sql" || (node.kind === "loop" && !node.yields);
  // What comes after a `return` never runs, and what comes after a block's value takes its place.
  need(
    node.kind !== "jump" &&
      (!last.yieldsValue || isStatement || givesNothing(node, sites)) &&
      last.siblings !== own.parent?.siblings,
  );
  need(last.siblings.length > 1 || origin.language === "sql" || draft.document.notebook);
  return last;
}

function plainName(draft: Draft, node: Node): string | undefined {
  return node.kind === "name" || (node.kind === "member" && node.object.kind === "name")
    ? draft.text.slice(node.start, node.end)
    : undefined;
}

/** The jumps that leave `own`'s block after it, and before the end of `last`. Each must be a statement of a block. */
function exitsBetween(own: Statement, last: Statement): Node[] {
  const between = own.siblings.filter(({ start }) => start > own.node.start && start <= last.node.start);
  const within = (enters: (node: Node) => boolean): Node[] =>
    between.flatMap((node) => (enters(node) ? descendantsOf(node, enters) : []));
  const nodes = within(({ kind }) => kind !== "function" && kind !== "class");
  const outsideLoops = new Set(within(({ kind }) => !isOneOf(kind, "function", "class", "loop")));
  const exits = nodes.filter(
    (node) =>
      node.kind === "jump" &&
      (node.jump === "return" || (isOneOf(node.jump, "break", "continue") && outsideLoops.has(node))),
  );
  need(exits.every((exit) => nodes.some((node) => node.kind === "block" && node.body.includes(exit))));
  return exits;
}

/** Adds `line` after the last of `uses`, and before each early way out. */
function addAtEnds(draft: Draft, own: Statement, uses: readonly Site[], line: string): void {
  const last = lastUse(draft, own, uses);
  for (const exit of own.origin.language === "sql" ? [] : exitsBetween(own, last)) {
    // What is returned may itself be a use.
    need(!uses.some((use) => ancestors(use.statement).some(({ node }) => node === exit)));
    const { start } = draft.exact(own.origin.locate(exit));
    draft.insert(start, line + newlineOf(draft.text) + need(marginBefore(draft.text, start)));
  }
  addAfter(draft, last, line);
}

/** Releases what `name` holds after `own`, under a new name if the old one is bound again in between. */
function releaseVariable(draft: Draft, own: Statement, name: string, uses: readonly Site[]): void {
  const last = lastUse(draft, own, uses);
  const between = (node: Node): boolean => node.end > own.node.end && node.start < last.node.end;
  const rebound = draft.programs.some((program) =>
    descendantsOf(narrowedTo(program.body, { start: own.node.end, end: last.node.end }), between).some((node) => {
      const target =
        between(node) && node.start >= own.node.end && (node.kind === "bind" || node.kind === "loop")
          ? node.target
          : undefined;
      return (target ? descendantsOf(target) : []).some((part) => plainName(draft, part) === name);
    }),
  );
  let holder = name;
  if (rebound) {
    const isScala = own.origin.language === "scala";
    holder = name.slice(name.lastIndexOf(".") + 1) + (isScala ? "Cached" : "_cached");
    // Several of these fixes can be applied at once, so each cache of the file has its own name.
    const earlier = draft.text.slice(0, own.node.start).match(/\.(cache|persist)\b/g)?.length ?? 0;
    if (earlier > 0) holder += String(earlier + 1);
    while (draft.text.includes(holder)) holder += "2";
    addAfter(draft, own, `${isScala ? "val " : ""}${holder} = ${name}`);
  }
  addAtEnds(draft, own, uses, `${holder}.unpersist()`);
}

function boundName(draft: Draft, site: Site): string | undefined {
  const { node } = site.statement;
  return node.kind === "bind" && node.value === site.node ? plainName(draft, node.target) : undefined;
}

export function release(draft: Draft, site: Site, after: readonly Site[], table: string | undefined): void {
  const { host } = site.origin;
  const own = (host ?? site).statement;
  if (table === undefined) {
    const receiver = plainName(draft, memberAt(site).object);
    const replaced = own.node.kind === "bind" && plainName(draft, own.node.target) === receiver;
    releaseVariable(draft, own, need(boundName(draft, site) ?? (!replaced && receiver)), after);
    return;
  }
  need(/^[\w.]+$/.test(table));
  if (own.origin.language === "sql") addAtEnds(draft, own, after, `UNCACHE TABLE ${table};`);
  else {
    const owner = draft.locate(host ?? site, memberAt(host ?? site).object);
    addAtEnds(
      draft,
      own,
      after,
      draft.quote(owner) + (host ? `.sql("UNCACHE TABLE ${table}")` : `.uncacheTable("${table}")`),
    );
  }
}

/** An aggregate's site is its `groupBy`, and the frame comes from the call after that. */
function frameCall(site: Site): Site {
  const { node } = site.statement;
  const value = node.kind === "bind" ? node.value : undefined;
  const follows = value?.kind === "call" && value.callee.kind === "member" && value.callee.object === site.node;
  return follows && /^(groupBy|groupby|rollup|cube)$/.test(memberAt(site).name) ? { ...site, node: value } : site;
}

export function cacheAndRelease(draft: Draft, made: Site, after: readonly Site[]): void {
  const site = frameCall(made);
  const name = need(site.origin.language !== "sql" && boundName(draft, site));
  need(site.node.kind === "call" && site.node.form !== "infix");
  draft.insert(draft.locate(site).end, ".cache()");
  releaseVariable(draft, site.statement, name, after);
}

/** Whether the function or module around `loop` reads a name anywhere but in code that binds it for itself. */
function isReadOutside(draft: Draft, loop: Node, name: string): boolean {
  const isName = (node: Node): boolean => node.kind === "name" && node.name === name;
  const binds = (target: Node | undefined): boolean => target !== undefined && descendantsOf(target).some(isName);
  const holdsLoop = (node: Node): boolean => node.start <= loop.start && loop.end <= node.end;
  const hasItsOwn = (node: Node): boolean =>
    node.kind === "loop"
      ? binds(node.target) && (node === loop || !holdsLoop(node))
      : node.kind === "comprehension"
        ? node.clauses.some(({ target }) => binds(target))
        : node.kind === "function" && node.parameterLists.flat().some((parameter) => parameter.name === name);
  const modules = draft.programs.filter(({ language }) => language === "python").map(({ body }) => body);
  const around = modules
    .flatMap((body) => descendantsOf(body, holdsLoop))
    .findLast((node) => node.kind === "function" && holdsLoop(node));
  return (around ? [around] : modules).some((scope) => descendantsOf(scope, (node) => !hasItsOwn(node)).some(isName));
}

/** Python's `for c in cols: df = df.withColumn(name, value)`, and Scala's `cols.foldLeft(df)((d, c) => d.withColumn(…))`. */
export function foldLoop(draft: Draft, site: Site, loopSite: Site): void {
  const quote = (node: Node): string => draft.quote(draft.locate(site, node.bracketed ?? node));
  const call = need(site.node.kind === "call" && site.node);
  const { object } = memberAt(site);
  const [name, value] = call.arguments.map((argument) =>
    need(argument.name === undefined && !argument.spread && argument.value),
  );
  const carrier = need(object.kind === "name" && object.name);
  const readsCarrier = [need(name), need(value)].some((part) =>
    descendantsOf(part).some((node) => node.kind === "name" && node.name === carrier),
  );
  const loop = loopSite.node;
  const only = (body: Node | undefined): Node | undefined =>
    body?.kind === "block" && body.body.length === 1 ? body.body[0] : body;
  if (loop.kind === "loop" && site.origin.language === "python") {
    const bind = only(loop.body);
    need(
      bind?.kind === "bind" &&
        bind.value === call &&
        plainName(draft, bind.target) === carrier &&
        loopSite.statement.node === loop,
    );
    const targets = descendantsOf(need(loop.target)).flatMap((node) => (node.kind === "name" ? node.name : []));
    // A comprehension keeps its variable to itself.
    need(!targets.some((target) => isReadOutside(draft, loop, target)));
    const source = need(loop.source);
    const items =
      source.kind === "branch" || (source.kind === "sequence" && !/^[[({]/.test(quote(source)))
        ? `(${quote(source)})`
        : quote(source);
    draft.replace(
      draft.locate(loopSite),
      `${carrier} = ${carrier}.withColumns({${quote(need(name))}: ${quote(need(value))} for ${quote(need(loop.target))} in ${items}})`,
    );
    return;
  }
  const fold = need(loop.kind === "call" && site.origin.language === "scala" && !readsCarrier && loop);
  const outer = need(
    descendantsOf(loopSite.statement.node).find((node) => node.kind === "call" && node.callee === fold),
  );
  const step = need(outer.kind === "call" && outer.arguments[0]?.value);
  const [accumulator, item] = need(step.kind === "function" && only(step.body) === call && step.parameterLists[0]);
  need(accumulator?.name === carrier);
  const pairs = `${quote(memberAt(loopSite).object)}.map(${need(item).name} => (${quote(need(name))}, ${quote(need(value))}))`;
  // A plain Map would lose the order of the new columns.
  draft.replace(
    draft.locate(site, outer),
    `${new Printer(draft, site).print({ kind: "source", site: { ...site, node: need(fold.arguments[0]).value } }, true)}.withColumns(scala.collection.immutable.ListMap(${pairs}.toSeq: _*))`,
  );
}
