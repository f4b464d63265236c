import type { Node, Program } from "../frontends/ir";
import type { SourceDocument, TextEdit } from "../source/document";
import {
  addArgument,
  addCallBefore,
  reduceByKey,
  removeCall,
  renameCall,
  setNumber,
  streamRows,
  takeFrom,
  unwrap,
  wrapArgument,
} from "./calls";
import { columnLogic } from "./column-logic";
import { Draft, need, Unfixable } from "./draft";
import type { Change, Proposal } from "./intent";
import { castOperand, makeLenient } from "./lenient";
import { Printer } from "./print";
import { addSetting, setValue } from "./settings";
import { cacheAndRelease, foldLoop, release } from "./statements";

export type ProgramsOf = (document: SourceDocument) => readonly Program[];

function make(draft: Draft, change: Change): void {
  switch (change.kind) {
    case "replace":
      draft.replace(draft.locate(change.site), new Printer(draft, change.site).print(change.code));
      break;
    case "rewrite": {
      const { at, code } = change;
      const { start, end } = draft.exact(at);
      const language = draft.document.units.find((unit) => unit.start <= start && start <= unit.end)?.language;
      const node = { kind: "opaque", start, end, children: [] } as const;
      const origin = {
        language: language === "scala" || language === "sql" ? language : "python",
        locate: () => at,
      } as const;
      const statement = { node, origin, siblings: [], block: node, yieldsValue: false };
      draft.replace(at, new Printer(draft, { node, origin, statement }).print(code));
      break;
    }
    case "take-from":
      takeFrom(draft, change.site, change.at, change.frame);
      break;
    case "rename-call":
      renameCall(draft, change.site, change.name, change.operands);
      break;
    case "remove-call":
      removeCall(draft, change.site);
      break;
    case "call-before":
      addCallBefore(draft, change.site, change.name, change.operands);
      break;
    case "add-argument":
      addArgument(draft, change.site, change.name, change.code);
      break;
    case "wrap-argument":
      wrapArgument(draft, change.site, change.position, change.name);
      break;
    case "unwrap":
      unwrap(draft, change.site, change.outer);
      break;
    case "count-rows":
      renameCall(draft, change.site, "count", []);
      // An array's length is an Int, and a count is a Long.
      if (change.site.origin.language === "scala") draft.insert(change.site.node.end, ".toInt");
      unwrap(draft, change.site, change.outer);
      break;
    case "stream-rows":
      streamRows(draft, change.site, change.loop, change.rdd);
      break;
    case "set-number":
      setNumber(draft, change.site, change.from, change.to);
      break;
    case "test-empty":
      if (!change.asksEmpty)
        draft.insert(draft.locate(change.outer).start, change.site.origin.language === "scala" ? "!" : "not ");
      renameCall(draft, change.site, "isEmpty", []);
      if (change.outer.node !== change.site.node) unwrap(draft, change.site, change.outer);
      break;
    case "reduce-by-key":
      reduceByKey(draft, change.site, change.reduction);
      break;
    case "set-value":
      setValue(draft, change.site, change.value);
      break;
    case "add-setting":
      addSetting(draft, change.site, change.key, change.value);
      break;
    case "release":
      release(draft, change.site, change.after, change.table);
      break;
    case "cache":
      cacheAndRelease(draft, change.site, change.after);
      break;
    case "fold-loop":
      foldLoop(draft, change.site, change.loop);
      break;
    case "cast-operand":
      castOperand(draft, change.call, change.operand, change.type);
      break;
    case "lenient":
      makeLenient(draft, change.call, change.hasTryCast);
      break;
    case "column-logic":
      columnLogic(draft, change.site);
      break;
    case "null-test": {
      const { site, operand, isNull } = change;
      const printer = new Printer(draft, site);
      const on = { kind: "source", site: operand } as const;
      const text =
        site.origin.language === "sql"
          ? `${printer.print(on)} ${isNull ? "IS NULL" : "IS NOT NULL"}`
          : printer.print({ kind: "method", on, name: isNull ? "isNull" : "isNotNull", operands: [] });
      draft.replace(draft.locate(site), text);
    }
  }
}

function mayBeRemoved(statement: Node): boolean {
  const call = statement.kind === "bind" ? statement.value : statement;
  return call?.kind === "call" && call.callee.kind === "member" && call.callee.object.kind === "name";
}

/** Turns what a fix wants into edits of `document`; undefined if any part of it cannot be done there. */
export function realize(
  { changes, ...proposal }: Proposal,
  document: SourceDocument,
  programsOf: ProgramsOf,
): (Omit<Proposal, "changes"> & { edits: TextEdit[]; blocks: number[] }) | undefined {
  const draft = new Draft(document, programsOf(document));
  try {
    for (const change of changes) make(draft, change);
    const edits = draft.finish();
    // Code that does not parse may not mean what we took it to.
    const errors = draft.programs.flatMap((program) => (program.language === "sql" ? [] : program.errors));
    need(edits.length > 0);
    need(edits.every((edit) => !errors.some((error) => error.start <= edit.end && edit.start <= error.end)));
    // Each of several fixes would count on the others' statements to keep the block from being empty.
    const blocks = [...draft.removed.keys()]
      .filter((block) => block.every(mayBeRemoved))
      .map(([first]) => first?.start ?? 0);
    return { ...proposal, edits, blocks };
  } catch (error) {
    if (error instanceof Unfixable) return undefined;
    throw error;
  }
}
