/** What a user tells sparkvet from the lightbulb: the size of a source, or that a rule is not wanted. */
import {
  type CodeAction,
  CodeActionKind,
  Command,
  ErrorCodes,
  MessageType,
  Range,
  ResponseError,
  type TextEdit,
} from "vscode-languageserver";
import { findRule, sizeCommentEdit, tableKey } from "../engine";
import type { Finding } from "../engine/finding";
import { ddlOf, faultOfColumns, tablesReadAt } from "../engine/index";
import { listAt, stringAt, valueAt } from "../source/json";
import { hasCells } from "../source/notebook";
import { identityOf } from "../workspace/config/tables";
import { nearestConfigurationFile, updateConfiguration } from "../workspace/config/update";
import { InputError } from "../workspace/errors";
import { readIfPresent, statOf } from "../workspace/files";
import { child, displayPath, parentOf } from "../workspace/paths";
import { digest } from "../workspace/store";
import { readDescribeOutput } from "../workspace/tables/describe";
import { recordTables } from "../workspace/tables/record";
import { partEdits, workspaceEditOf } from "./edits";
import { DESCRIBE_COLUMNS, FORGET_SIZE, GIVE_SIZE, SIZE_ANSWERS, SIZE_FORM, type Source, TURN_OFF } from "./protocol";
import type { Session } from "./session";

const MOST_SOURCES = 3;
/** The protocol has no way to ask for a text, so most editors can only offer a choice. */
const SIZES_TO_PICK = ["1MB", "100MB", "1GB", "10GB", "100GB", "1TB", "10TB"];

/** The sources of unknown size that a finding rests on, each with the place where its size would be kept. */
export function sourcesOf({ analyses, buffers }: Session, { size, path }: Finding): Source[] {
  const sources = new Map<string, Source>();
  for (const { name, path: readIn, offset } of size?.reads ?? []) {
    // `{catalog}.orders` is one table wherever it is read, and `prod.{name}` is any.
    if (name !== undefined && tableKey(name) !== undefined && statOf(path)) {
      sources.set(identityOf(name), { name, path });
      continue;
    }
    const document = analyses.checker.project.document(readIn);
    // The cells of a closed notebook have no address that an edit could go to.
    if (!document || (hasCells(document) && !buffers.at(readIn))) continue;
    const { line } = document.locate({ start: offset, end: offset });
    const reads = [{ path: readIn, offset, stamp: digest(document.text), table: name }];
    sources.set(`${readIn}#${offset}#${name ?? ""}`, { name: name ?? `the read in line ${line}`, path, reads });
  }
  return [...sources.values()];
}

function commandAction(title: string, command: string, argument: object): CodeAction {
  return { title, kind: CodeActionKind.QuickFix, command: Command.create(title, command, argument) };
}

export function sizeActions(session: Session, findings: readonly Finding[]): CodeAction[] {
  const all = findings.flatMap((finding) => sourcesOf(session, finding));
  const sources = [...new Map(all.map((source) => [JSON.stringify(source), source])).values()];
  return sources
    .slice(0, MOST_SOURCES)
    .flatMap((source) =>
      SIZE_ANSWERS.map(({ title, size }) =>
        commandAction(sources.length > 1 ? `${title} (${source.name})` : title, GIVE_SIZE, { ...source, size }),
      ),
    );
}

/** For the tables that are read at an offset. Only a client that can ask for a text gets to describe their columns. */
export async function tableActions(session: Session, path: string, offset: number): Promise<CodeAction[]> {
  const { analyzer } = session.analyses.checker;
  const plan = statOf(path) && analyzer.mayHoldSpark(path) ? await analyzer.inspect(path) : undefined;
  const tables = plan ? tablesReadAt(plan, offset).slice(0, MOST_SOURCES) : [];
  const takesText = Boolean(valueAt(session.client.experimental, "sparkvetAsksForText"));
  return tables.flatMap(({ name, hasSize }) => {
    const action = (title: string, command: string): CodeAction =>
      commandAction(tables.length > 1 ? `${title} (${name})` : title, command, { name, path });
    return [
      ...(takesText ? [action("Describe this table's columns…", DESCRIBE_COLUMNS)] : []),
      ...(hasSize
        ? [action("Change this table's size…", GIVE_SIZE), action("Forget this table's size", FORGET_SIZE)]
        : []),
    ];
  });
}

export function turnOffActions(findings: readonly Finding[]): CodeAction[] {
  const paths = new Map(findings.filter(({ path }) => statOf(path)).map(({ rule, path }) => [rule, path]));
  return [...paths].map(([rule, path]) => commandAction(`Turn off ${rule} for the project`, TURN_OFF, { rule, path }));
}

/** Writes to the disk and not through the editor, since only a saved configuration counts. Gives the file's name. */
function configure(session: Session, path: string, write: (file: string) => void): string {
  const root = session.analyses.checker.project.root(path);
  const file = nearestConfigurationFile(parentOf(path)) ?? child(root, "sparkvet.json");
  const open = session.buffers.at(file)?.parts[0]?.getText();
  if (open !== undefined && open.replaceAll("\r", "") !== (readIfPresent(file) ?? "").replaceAll("\r", ""))
    throw new InputError(`${file} has unsaved changes. Save it, and try again.`);
  write(file);
  session.startOver();
  return displayPath(file, root);
}

async function addSizeComments(session: Session, reads: readonly unknown[], size: string): Promise<string> {
  const changes: Record<string, TextEdit[]> = {};
  const places: string[] = [];
  for (const read of reads) {
    const path = stringAt(read, "path") ?? "";
    const document = await session.analyses.withFresh(path, () => session.analyses.checker.project.document(path));
    if (!document || digest(document.text) !== stringAt(read, "stamp"))
      throw new InputError(`${path} has changed since the question was asked. Try again.`);
    const edit = sizeCommentEdit(document, Number(valueAt(read, "offset")), size, stringAt(read, "table"));
    if (!edit) throw new InputError(`${path} has no place for a size comment.`);
    const file = session.buffers.at(path);
    const { uri, range } = session.buffers.locate(path, document.locate(edit));
    places.push(
      `${displayPath(path, session.analyses.checker.project.root(path))}, line ${document.locate(edit).line}`,
    );
    const made = file
      ? workspaceEditOf(file, partEdits(file, document, [edit]), false).changes
      : { [uri]: [{ range: Range.create(range.start, range.start), newText: edit.text }] };
    for (const [address, edits] of Object.entries(made ?? {})) (changes[address] ??= []).push(...edits);
  }
  const { applied, failureReason } = await session.applyEdit({ changes });
  if (!applied) throw new InputError(`the editor did not add the size comment. ${failureReason ?? ""}`.trim());
  const [uri] = Object.keys(changes);
  // An edit of a file that is not open would wait in a tab that nobody sees.
  if (uri !== undefined && session.client.window?.showDocument?.support)
    await session.connection.window.showDocument({ uri, selection: changes[uri]?.[0]?.range });
  return places.join(" and ");
}

async function telling(session: Session, work: () => Promise<string | undefined> | string): Promise<void> {
  try {
    const done = await work();
    if (done !== undefined) session.tell(MessageType.Info, done);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    session.tell(MessageType.Error, `Sparkvet: ${error.message}`);
  }
}

async function pickSize({ connection }: Session, name: string): Promise<string | undefined> {
  const choices = SIZES_TO_PICK.map((title) => ({ title }));
  return (await connection.window.showInformationMessage(`About how large is ${name} on disk?`, ...choices))?.title;
}

export function giveSize(session: Session, answer: unknown): Promise<void> {
  const [name, path, reads] = [stringAt(answer, "name"), stringAt(answer, "path"), listAt(answer, "reads")];
  if (name === undefined || path === undefined)
    throw new ResponseError(ErrorCodes.InvalidParams, `${GIVE_SIZE} takes { name, path, size }.`);
  return telling(session, async () => {
    const size = (stringAt(answer, "size") ?? (await pickSize(session, name)))?.trim();
    if (size === undefined) return undefined;
    if (!SIZE_FORM.test(size)) throw new InputError(`"${size}" is no size. Write one such as 50GB.`);
    if (reads.length > 0)
      return `Gave ${name} as ${size} in a comment in ${await addSizeComments(session, reads, size)}. Save the file to keep it.`;
    return `Recorded ${name} as ${size} in ${configure(session, path, (file) => recordTables(file, [[name, { size }]]))}.`;
  });
}

function tableIn(request: unknown, command: string): { name: string; path: string } {
  const [name, path] = [stringAt(request, "name"), stringAt(request, "path")];
  if (name === undefined || path === undefined)
    throw new ResponseError(ErrorCodes.InvalidParams, `${command} takes { name, path }.`);
  return { name, path };
}

export function forgetSize(session: Session, request: unknown): Promise<void> {
  const { name, path } = tableIn(request, FORGET_SIZE);
  return telling(session, () => {
    const file = configure(session, path, (each) => recordTables(each, [[name, { size: undefined, rows: undefined }]]));
    const stays = session.analyses.checker.project.environment(path).table(name)?.bytes !== undefined;
    return stays
      ? `${name} still has a size, from a pattern or from a file that ${file} extends.`
      : `Took the size of ${name} out of ${file}.`;
  });
}

/** From DDL, or from what `printSchema` or `DESCRIBE` printed. */
function columnsIn(text: string): string {
  const fault = faultOfColumns(text);
  if (fault === undefined) return text.trim().replace(/\s+/g, " ");
  try {
    const [{ columns } = {}] = readDescribeOutput(text);
    if (columns) return ddlOf(columns);
  } catch {
    // Most likely it is meant to be DDL.
  }
  throw new InputError(`this is not the output of printSchema or DESCRIBE, and as DDL it is wrong: ${fault}.`);
}

export function describeTable(session: Session, request: unknown): Promise<void> {
  const { name, path } = tableIn(request, DESCRIBE_COLUMNS);
  return telling(session, () => {
    const columns = columnsIn(stringAt(request, "text") ?? "");
    return `Recorded the columns of ${name} in ${configure(session, path, (file) => recordTables(file, [[name, { columns }]]))}.`;
  });
}

export function turnOff(session: Session, request: unknown): Promise<void> {
  const [rule, path] = [findRule(stringAt(request, "rule") ?? "")?.name, stringAt(request, "path")];
  if (rule === undefined || path === undefined)
    throw new ResponseError(ErrorCodes.InvalidParams, `${TURN_OFF} takes { rule, path }.`);
  const write = (file: string): void =>
    updateConfiguration(file, () => [{ keys: ["rules"], values: { [rule]: "off" } }]);
  return telling(session, () => {
    const file = configure(session, path, write);
    const stays = session.analyses.checker.project.configurations.levels()(rule, path) !== "off";
    return `Turned off ${rule} in ${file}${stays ? ', but an entry under "overrides" still turns it on for this file' : ""}.`;
  });
}
