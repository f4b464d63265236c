/** Definitions, references, highlights and renaming of columns. */
import {
  type DocumentHighlight,
  type Location,
  LSPErrorCodes,
  type Range,
  type ReferenceParams,
  type RenameParams,
  ResponseError,
  type TextDocumentPositionParams,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import {
  highlightsIn,
  namedAt,
  namedNearby,
  type Neighbours,
  referencesOf,
  renamingOf,
  type Trace,
  traceColumn,
} from "../engine/index";
import type { Span } from "../source/document";
import { grouped } from "../source/groups";
import { hasCells } from "../source/notebook";
import { analysesOf } from "../workspace/checker";
import { offsetIn } from "./buffers";
import { Session } from "./session";

type Place = Pick<Parameters<typeof highlightsIn>[0], "document"> & Span;

function located({ buffers }: Session, { document, ...span }: Place): Location {
  return buffers.locate(document.path, document.locate(span));
}

function neighboursOf({ analyses }: Session, path: string): Neighbours {
  const users = analysesOf(analyses.outcomes.values()).flatMap((analysis) =>
    analysis.uses.map((use) => [use.path, analysis.path] as const),
  );
  const byUsed = grouped(users, ([used]) => used);
  return {
    inspect: (each) => analyses.checker.analyzer.inspect(each),
    usersOf: (each) => byUsed.get(each)?.map(([, user]) => user) ?? [],
    tables: analyses.tablesFor(path),
  };
}

/** Undefined unless a column's name is there. The whole project is brought up to date only if one is. */
async function withTrace<Result>(
  session: Session,
  { textDocument: { uri }, position }: TextDocumentPositionParams,
  answer: (trace: Trace, project: Neighbours) => Result,
): Promise<Result | undefined> {
  const cursor = await session.withChecked(uri, ({ file, document }) => {
    const offset = offsetIn(file, document, uri, position);
    const isInCode = /^\w?$/.test(document.text.charAt(offset)) || /\w/.test(document.text.charAt(offset - 1));
    return isInCode && session.analyses.checker.analyzer.mayHoldSpark(file.path) ? { file, offset } : undefined;
  });
  if (!cursor) return undefined;
  const { file, offset } = cursor;
  await session.scanned();
  return session.analyses.withAllFresh(async () => {
    const project = neighboursOf(session, file.path);
    const trace = session.buffers.at(file.path) === file ? await traceColumn(project, file.path, offset) : undefined;
    return trace?.own.length ? answer(trace, project) : undefined;
  });
}

export async function definition(
  session: Session,
  params: TextDocumentPositionParams,
): Promise<Location[] | undefined> {
  const { uri } = params.textDocument;
  const near = await session.withChecked(uri, async ({ file, document }) => {
    const plan = await session.analyses.checker.analyzer.inspect(file.path);
    return plan && namedNearby(plan, offsetIn(file, document, uri, params.position));
  });
  const links = near === "elsewhere" ? await withTrace(session, params, namedAt) : near;
  return links?.map(({ path, range }) => session.buffers.locate(path, range));
}

export function references(session: Session, params: ReferenceParams): Promise<Location[] | undefined> {
  return withTrace(session, params, (trace) =>
    referencesOf(trace, params.context.includeDeclaration).map((at) => located(session, at)),
  );
}

export function highlights(
  session: Session,
  { textDocument: { uri }, position }: TextDocumentPositionParams,
): Promise<DocumentHighlight[] | undefined> {
  return session.withChecked(uri, async ({ file, document }) => {
    const { analyzer } = session.analyses.checker;
    const plan = analyzer.mayHoldSpark(file.path) ? await analyzer.inspect(file.path) : undefined;
    const places = (plan ? highlightsIn(plan, offsetIn(file, document, uri, position)) : []).map((at) =>
      located(session, at),
    );
    return places.length > 0 ? places.flatMap((place) => (place.uri === uri ? { range: place.range } : [])) : undefined;
  });
}

function refused(reason: string): ResponseError {
  return new ResponseError(
    LSPErrorCodes.RequestFailed,
    `This column cannot be renamed. ${reason.replaceAll("](", "] (")}`,
  );
}

/** Throws, with the reason, for a column that cannot be renamed. */
async function renamingAt(
  session: Session,
  params: TextDocumentPositionParams,
  to?: string,
): Promise<{ name: string; places: Location[]; tables: readonly string[] } | undefined> {
  return withTrace(session, params, (trace, { tables }) => {
    const renaming = renamingOf(trace, tables, to);
    if (typeof renaming === "string") throw refused(renaming);
    const closed = renaming.places.find(({ document }) => hasCells(document) && !session.buffers.at(document.path));
    if (closed)
      throw refused(`Open ${closed.document.path} first, since the cells of a closed notebook cannot be edited.`);
    return { ...renaming, places: renaming.places.map((at) => located(session, at)) };
  });
}

export async function prepareRename(
  session: Session,
  params: TextDocumentPositionParams,
): Promise<{ range: Range; placeholder: string } | undefined> {
  const { name = "", places = [] } = (await renamingAt(session, params)) ?? {};
  const { line, character } = params.position;
  const here = places.find(
    ({ uri, range: { start, end } }) =>
      uri === params.textDocument.uri &&
      start.line === line &&
      start.character <= character &&
      character <= end.character,
  );
  return here && { range: here.range, placeholder: name };
}

export async function rename(session: Session, params: RenameParams): Promise<WorkspaceEdit | undefined> {
  const { newName } = params;
  const renaming = await renamingAt(session, params, newName);
  if (!renaming) return undefined;
  const { name, places, tables } = renaming;
  const edits = Array.from(
    grouped(places, ({ uri }) => uri),
    ([uri, own]): [string, TextEdit[]] => [uri, own.map(({ range }) => ({ range, newText: newName }))],
  );
  const versions = new Map(
    session.buffers
      .paths()
      .flatMap((path) => session.buffers.at(path)?.parts.map(({ uri, version }) => [uri, version] as const) ?? []),
  );
  const warning = `This changes the stored columns of ${tables.join(", ")}. Rows that are there keep \`${name}\` until they are written anew.`;
  if (
    tables.length > 0 &&
    !(await session.connection.window.showWarningMessage(warning.replaceAll("](", "] ("), { title: "Rename" }))
  )
    return { changes: {} };
  if (!session.client.workspace?.workspaceEdit?.documentChanges) return { changes: Object.fromEntries(edits) };
  return {
    documentChanges: edits.map(([uri, own]) => ({
      textDocument: { uri, version: versions.get(uri) ?? null },
      edits: own,
    })),
  };
}
