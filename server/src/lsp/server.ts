import { pathToFileURL } from "node:url";
import {
  CodeActionKind,
  Command,
  type Connection,
  DidChangeWatchedFilesNotification,
  ErrorCodes,
  ResponseError,
  type ServerCapabilities,
  TextDocumentSyncKind,
  WorkspaceEdit,
} from "vscode-languageserver";
import { valueAt } from "../source/json";
import { reasonOf } from "../workspace/errors";
import type { Installation } from "../workspace/installation";
import { codeActions } from "./actions";
import { describeTable, forgetSize, giveSize, turnOff } from "./answers";
import { pathOf } from "./buffers";
import { completeColumn } from "./completion";
import { resolveFix } from "./fixing";
import { hover } from "./hover";
import { definition, highlights, prepareRename, references, rename } from "./navigation";
import { overviewOf } from "./overview";
import { planOf, planViewOf, shuffleHints } from "./plan";
import { readPreferences } from "./preferences";
import {
  APPLY_EDIT,
  CHECK_WORKSPACE,
  COMPARE_RUNS,
  DESCRIBE_COLUMNS,
  FIX_ALL,
  FIX_NOTEBOOK,
  FORGET_SIZE,
  GIVE_SIZE,
  IMPORT_RUN,
  OVERVIEW_REQUEST,
  PLAN_REQUEST,
  PLAN_VIEW_REQUEST,
  type PlanViewRequest,
  REMOVE_RUN,
  SHOW_RUN,
  STATUS_NOTIFICATION,
  TURN_OFF,
} from "./protocol";
import { compareRuns, importRun, measurementHints, removeKeptRun, showRun } from "./runs";
import { Session } from "./session";
import { completeSetting } from "./settings";

const COMMANDS = [
  CHECK_WORKSPACE,
  IMPORT_RUN,
  REMOVE_RUN,
  COMPARE_RUNS,
  SHOW_RUN,
  GIVE_SIZE,
  FORGET_SIZE,
  DESCRIBE_COLUMNS,
  TURN_OFF,
];

const CAPABILITIES: ServerCapabilities = {
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
  notebookDocumentSync: { notebookSelector: [{ notebook: "jupyter-notebook" }] },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, FIX_ALL, FIX_NOTEBOOK], resolveProvider: true },
  hoverProvider: true,
  inlayHintProvider: true,
  completionProvider: { triggerCharacters: [".", '"', "'"] },
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  executeCommandProvider: { commands: COMMANDS, workDoneProgress: true },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

const FOR_COMMANDS_ONLY: ServerCapabilities = {
  codeActionProvider: true,
  executeCommandProvider: { commands: [...COMMANDS, APPLY_EDIT], workDoneProgress: true },
};

function foldersOf(uris: readonly string[]): string[] {
  return uris.filter((uri) => uri.startsWith("file:")).map(pathOf);
}

/** Connects each message of the protocol to the part that answers it. */
export function serve(connection: Connection, installation: Installation): void {
  const session = new Session(connection, installation);
  let folders: string[] = [];
  const logFailure = (error: unknown): void =>
    connection.console.warn(`The editor refused a request: ${reasonOf(error)}`);
  const takesLiterals = (): boolean => session.client.textDocument?.codeAction?.codeActionLiteralSupport !== undefined;

  connection.onInitialize((params) => {
    const client = (session.client = params.capabilities);
    const root = params.rootUri ?? (params.rootPath && pathToFileURL(params.rootPath).href);
    folders = foldersOf(params.workspaceFolders?.map((folder) => folder.uri) ?? (root ? [root] : []));
    session.preferences = readPreferences(params.initializationOptions);
    if (valueAt(client.experimental, "sparkvetStatus")) {
      session.onStatus = (status) => void connection.sendNotification(STATUS_NOTIFICATION, status);
    }
    // The kinds of action may be named only to a client that takes literals.
    const capabilities = takesLiterals() ? CAPABILITIES : { ...CAPABILITIES, ...FOR_COMMANDS_ONLY };
    const renameProvider = client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true;
    return {
      capabilities: { ...capabilities, renameProvider },
      serverInfo: { name: "sparkvet", version: installation.version },
    };
  });

  connection.onInitialized(() => {
    const { client } = session;
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      // Everything, because a folder that is renamed or deleted matches no pattern of file names.
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: "**/*" }] })
        .catch(logFailure);
    }
    if (client.workspace?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        const gone = foldersOf(removed.map((folder) => folder.uri));
        folders = [
          ...folders.filter((folder) => !gone.includes(folder)),
          ...foldersOf(added.map((folder) => folder.uri)),
        ];
        session.reload(folders);
      });
    }
    session.reload(folders);
  });

  connection.onDidChangeConfiguration(({ settings }) => {
    const { client } = session;
    const apply = (section: unknown): void => {
      if (!section) return;
      session.setPreferences(readPreferences(section, session.preferences));
      session.refreshHints();
    };
    const pushed = valueAt(settings, "sparkvet");
    if (pushed || !client.workspace?.configuration) apply(pushed);
    else connection.workspace.getConfiguration("sparkvet").then(apply, logFailure);
  });
  connection.onDidChangeWatchedFiles(({ changes }) => session.filesChanged(changes));
  connection.onShutdown(() => session.stop());

  const versioned = (): boolean => session.client.workspace?.workspaceEdit?.documentChanges === true;
  connection.onCodeActionResolve((action) => resolveFix(session, action, versioned()));
  connection.onCodeAction(async (params) => {
    const actions =
      (await session.withChecked(params.textDocument.uri, (checked) =>
        codeActions(session, checked, params, versioned()),
      )) ?? [];
    return takesLiterals()
      ? actions
      : actions.flatMap(
          ({ title, edit, command }) =>
            command ?? (session.client.workspace?.applyEdit ? Command.create(title, APPLY_EDIT, edit) : []),
        );
  });
  connection.onHover((params) =>
    session.withChecked(params.textDocument.uri, (checked) => hover(session, checked, params)),
  );
  connection.languages.inlayHint.on((params) =>
    session.withChecked(params.textDocument.uri, async (checked) => [
      ...(await shuffleHints(session, checked, params)),
      ...(await measurementHints(session, checked, params)),
    ]),
  );
  connection.onRequest(
    PLAN_REQUEST,
    async ({ uri }: { uri: string }) => (await session.withChecked(uri, (checked) => planOf(session, checked))) ?? null,
  );
  connection.onRequest(
    PLAN_VIEW_REQUEST,
    async (request: PlanViewRequest) => (await planViewOf(session, request)) ?? null,
  );
  connection.onRequest(OVERVIEW_REQUEST, () => session.analyses.exclusively(() => overviewOf(session)));
  connection.onDefinition((params) => definition(session, params));
  connection.onReferences((params) => references(session, params));
  connection.onDocumentHighlight((params) => highlights(session, params));
  connection.onPrepareRename((params) => prepareRename(session, params));
  connection.onRenameRequest((params) => rename(session, params));
  connection.onCompletion((params) => {
    const file = session.buffers.owning(params.textDocument.uri);
    const formats = session.client.textDocument?.completion?.completionItem?.documentationFormat;
    if (!file || !session.preferences.enable) return [];
    return completeSetting(file, params, formats) ?? completeColumn(session, file, params);
  });

  connection.onExecuteCommand(async ({ command, arguments: given }, token, progress) => {
    if (command === APPLY_EDIT) {
      const edit: unknown = given?.[0];
      if (!WorkspaceEdit.is(edit)) throw new ResponseError(ErrorCodes.InvalidParams, `${command} takes an edit.`);
      return session.applyEdit(edit);
    }
    if (command === GIVE_SIZE) return giveSize(session, given?.[0]);
    if (command === FORGET_SIZE) return forgetSize(session, given?.[0]);
    if (command === DESCRIBE_COLUMNS) return describeTable(session, given?.[0]);
    if (command === TURN_OFF) return turnOff(session, given?.[0]);
    if (command === REMOVE_RUN) return removeKeptRun(session, given?.[0]);
    if (command === COMPARE_RUNS) return compareRuns(session, given?.[0]);
    if (command === SHOW_RUN) return showRun(session, given?.[0]);
    const controller = new AbortController();
    if (token.isCancellationRequested) controller.abort();
    token.onCancellationRequested(() => controller.abort());
    if (command === IMPORT_RUN) return importRun(session, folders, given?.[0], controller.signal, progress);
    if (command !== CHECK_WORKSPACE) throw new ResponseError(ErrorCodes.InvalidParams, `Unknown command: ${command}`);
    progress.begin("Sparkvet", 0, "Finding files", true);
    let reported = -1;
    const summary = await session.checkWorkspace(controller.signal, (done, total) => {
      const percentage = Math.floor((100 * done) / total);
      if (percentage > reported) progress.report((reported = percentage), `${done} of ${total} files`);
    });
    progress.done();
    return summary;
  });
  connection.listen();
}
