import * as vscode from "vscode";
import {
  LanguageClient,
  RevealOutputChannelOn,
  State,
  type StaticFeature,
  TransportKind,
} from "vscode-languageclient/node";
import { EXPLAIN, type Status, STATUS_NOTIFICATION } from "../../server/src/lsp/protocol";
import type { ClosedNotebooks } from "./closedNotebooks";
import { asking } from "./questions";
import type { StatusItem } from "./status";

const LANGUAGES = ["python", "scala", "sql", "spark-sql", "databricks-sql", "jinja-sql", "shellscript"];

/** Not `git:` and the like: old revisions in a diff view need no squiggles. */
const DOCUMENTS = [
  ...["file", "untitled", "vscode-vfs"].flatMap((scheme) => LANGUAGES.map((language) => ({ scheme, language }))),
  // On save, VS Code asks the first cell for the fixes of the notebook, and that is often a heading.
  ...[...LANGUAGES, "markdown", "raw"].map((language) => ({ notebook: "jupyter-notebook", language })),
  { scheme: "file", pattern: "**/spark-defaults*.{conf,conf.template}" },
  // By name, since other extensions give these files languages of their own.
  { scheme: "file", pattern: "**/*.{sql,hql,zpln,json,yml,yaml}" },
];

const OUR_ADDITIONS: StaticFeature = {
  fillClientCapabilities: (capabilities) =>
    (capabilities.experimental = { sparkvetStatus: true, sparkvetExplain: true, sparkvetAsksForText: true }),
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

export function isChecked(document: vscode.TextDocument): boolean {
  return LANGUAGES.includes(document.languageId) && document.uri.scheme !== "git";
}

/** The language server's process. After a crash the client library starts it again, unless it keeps crashing. */
export class Server {
  private readonly statuses = new vscode.EventEmitter<Status>();
  /** Fires whenever the server has news. */
  readonly onStatus = this.statuses.event;
  private client?: LanguageClient;
  private starting: Promise<void> = Promise.resolve();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly output: vscode.LogOutputChannel,
    private readonly status: StatusItem,
    private readonly closedNotebooks: ClosedNotebooks,
  ) {}

  /** Starts the server again if it has stopped. Throws if it cannot run. */
  async ready(): Promise<LanguageClient> {
    await this.starting;
    if (!this.client || this.client.state === State.Stopped) await this.restart();
    if (!this.client) throw new Error("Sparkvet's server is not running. Its output channel says why.");
    return this.client;
  }

  restart(): Promise<void> {
    this.starting = this.starting.then(async () => {
      await this.stop();
      const client = this.createClient();
      try {
        await client.start();
        this.client = client;
      } catch (error) {
        this.output.error(`The server did not start: ${String(error)}`);
      }
    });
    return this.starting;
  }

  async stop(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    // A server that has crashed or hangs cannot be shut down politely; the library then ends its process.
    await client?.dispose().catch(() => undefined);
  }

  private createClient(): LanguageClient {
    const client = new LanguageClient(
      "sparkvet",
      "Sparkvet",
      { module: this.context.asAbsolutePath("dist/sparkvet.js"), args: ["lsp"], transport: TransportKind.stdio },
      {
        documentSelector: DOCUMENTS,
        diagnosticCollectionName: "sparkvet",
        outputChannel: this.output,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        initializationOptions: () => vscode.workspace.getConfiguration().get("sparkvet"),
        synchronize: { configurationSection: "sparkvet" },
        middleware: { executeCommand: asking, handleDiagnostics: this.closedNotebooks.handleDiagnostics },
        markdown: { isTrusted: { enabledCommands: [EXPLAIN] } },
      },
    );
    client.registerFeature(OUR_ADDITIONS);
    client.onNotification(STATUS_NOTIFICATION, (status: Status) => {
      this.status.show(status);
      this.statuses.fire(status);
    });
    client.onDidChangeState(({ newState }) => {
      this.closedNotebooks.clear();
      this.status.show(newState === State.Stopped ? "stopped" : { indexing: true });
    });
    return client;
  }
}
