import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import {
  createMessageConnection,
  type MessageConnection,
  type PublishDiagnosticsParams,
} from "vscode-languageserver/node";
import { MEMORY_PROBE } from "./scaling";
import { SPARKVET } from "./timing";

export interface Memory {
  readonly heapUsed: number;
  readonly rss: number;
}

/** An editor that types into one file of the real server, with the debounce off. */
export class Typist {
  private readonly server: ChildProcess;
  private readonly connection: MessageConnection;
  private uri = "";
  private version = 0;
  private onPublished?: () => void;

  constructor(entry: string = SPARKVET[1]) {
    this.server = spawn(process.execPath, ["--expose-gc", ...MEMORY_PROBE, entry, "lsp", "--stdio"], {
      stdio: ["pipe", "pipe", "inherit", "ipc"],
    });
    const { stdout, stdin } = this.server;
    if (!stdout || !stdin) throw new Error("The server did not start");
    this.connection = createMessageConnection(stdout, stdin);
    this.connection.onNotification("textDocument/publishDiagnostics", ({ uri, version }: PublishDiagnosticsParams) => {
      if (uri === this.uri && version === this.version) this.onPublished?.();
    });
    this.connection.listen();
  }

  /** The server starts to check `workspace` at once, in the background. */
  async open(path: string, text: string, workspace?: string): Promise<void> {
    await this.connection.sendRequest("initialize", {
      processId: process.pid,
      rootUri: null,
      workspaceFolders: workspace === undefined ? [] : [{ name: "corpus", uri: pathToFileURL(workspace).href }],
      capabilities: {},
      initializationOptions: { debounce: 0 },
    });
    await this.connection.sendNotification("initialized", {});
    this.uri = pathToFileURL(path).href;
    await this.timed("textDocument/didOpen", {
      textDocument: { uri: this.uri, languageId: path.endsWith(".scala") ? "scala" : "python", version: 0, text },
    });
  }

  /** Replaces `length` characters. Gives the milliseconds until that version's diagnostics are in. */
  edit(line: number, column: number, length: number, text: string): Promise<number> {
    const range = { start: { line, character: column }, end: { line, character: column + length } };
    const textDocument = { uri: this.uri, version: ++this.version };
    return this.timed("textDocument/didChange", { textDocument, contentChanges: [{ range, text }] });
  }

  /** The milliseconds that a request about a place takes. */
  async ask(method: string, line: number, character: number): Promise<number> {
    const start = performance.now();
    await this.connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: this.uri },
      position: { line, character },
    });
    return performance.now() - start;
  }

  /** Resolves once the server has read its workspace. */
  async settled(): Promise<void> {
    await this.connection.sendRequest("workspace/executeCommand", { command: "sparkvet.server.checkWorkspace" });
  }

  /** After a garbage collection. */
  async memory(): Promise<Memory> {
    this.server.send("memory");
    return ((await once(this.server, "message")) as [Memory])[0];
  }

  async close(): Promise<void> {
    const exited = once(this.server, "exit");
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    await exited;
    this.connection.dispose();
  }

  private async timed(method: string, params: object): Promise<number> {
    const published = new Promise<void>((resolve) => (this.onPublished = resolve));
    const start = performance.now();
    await this.connection.sendNotification(method, params);
    await published;
    return performance.now() - start;
  }
}
