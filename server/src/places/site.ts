import type { Node } from "../frontends/ir";
import type { Language, Range, SourceDocument, Span } from "../source/document";

export interface Location extends Span {
  readonly document: SourceDocument;
  /** The text here is not the code itself (an escape, an interpolation), so it must not be edited. */
  readonly approximate?: boolean;
}

/** The code that is being run: a code unit, or SQL inside a string. */
export interface Origin {
  readonly language: Language;
  /** Absent for SQL inside a string, whose pieces can come from several files. */
  readonly document?: SourceDocument;
  /** For SQL inside a string: the call that runs it. */
  readonly host?: Site;
  locate(span: Span): Location;
}

/** A statement, and the statements around it. */
export interface Statement {
  readonly node: Node;
  readonly origin: Origin;
  /** The statements of its block, itself included. */
  readonly siblings: readonly Node[];
  /** The statement that holds its block; for a function's body, the statement that made the call. */
  readonly parent?: Statement;
  /** Tells apart the runs of one block, as when a function is called twice. */
  readonly block: object;
  /** Its value is used: the last of a Scala block, or of a cell. */
  readonly yieldsValue: boolean;
}

/** A place in the user's code. Rules pass it on to findings and fixes, and never look into `node`. */
export interface Site {
  readonly node: Node;
  readonly origin: Origin;
  readonly statement: Statement;
}

/** The part of a site that a finding marks: a call's name, an operator, or else all of it. */
export function focusOf({ node, origin }: Site): Location {
  let named = node;
  while (named.kind === "call") named = named.callee;
  if (named.kind === "member" || named.kind === "function") return origin.locate(named.nameSpan);
  if (named.kind === "clause") return origin.locate(named.keywords);
  return origin.locate(named.kind === "binary" ? named.operatorSpan : named);
}

export function locationOf(site: Site): Location {
  return site.origin.locate(site.node);
}

export function siteAt(site: Site, node: Node): Site {
  return { node, origin: site.origin, statement: site.statement };
}

/** Names a function or class across analyses. */
export function rootKey(origin: Origin, node: Node): string {
  return `${origin.locate(node).document.path}#${String(node.start)}`;
}

/** The statement that stands for a whole file or function, when nothing encloses it. */
export function outermostStatement(origin: Origin, node: Node, parent?: Statement, block: object = node): Statement {
  return { node, origin, siblings: [node], parent, block, yieldsValue: true };
}

/** `offset` is where the program's own positions begin in the document. */
export function originOf(document: SourceDocument, language: Language, offset = 0): Origin {
  return {
    language,
    document,
    locate: ({ start, end }) => ({ document, start: start + offset, end: end + offset, approximate: false }),
  };
}

/** A place as plain data, for what is kept beyond one analysis. */
export interface Link {
  readonly path: string;
  readonly range: Range;
}

export function linkTo(at: Location): Link {
  return { path: at.document.path, range: at.document.locate(at) };
}
