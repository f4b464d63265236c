import { spawn } from "node:child_process";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import * as lsp from "vscode-languageserver/node";
import { type Status, STATUS_NOTIFICATION } from "../../server/src/lsp/protocol";
import { BIN, type Files, Sandbox } from "../cli/sandbox";

export const EVERYWHERE = lsp.Range.create(0, 0, 10_000, 0);

const CAPABILITIES: lsp.ClientCapabilities = {
  workspace: { applyEdit: true, workspaceEdit: { documentChanges: true } },
  textDocument: {
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix", "source"] } } },
    hover: { contentFormat: ["markdown", "plaintext"] },
    completion: { completionItem: { documentationFormat: ["markdown", "plaintext"] } },
  },
  experimental: { sparkvetStatus: true },
};

/** A minimal editor that talks to the built server over standard input and output. */
export class Editor {
  readonly diagnostics = new Map<string, lsp.Diagnostic[]>();
  readonly connection: lsp.MessageConnection;
  readonly exited: Promise<number | null>;
  status?: Status;
  private readonly documents = new Map<string, TextDocument>();

  private constructor(readonly box: Sandbox) {
    const server = spawn(process.execPath, [BIN, "lsp", "--stdio"], {
      env: box.env,
      stdio: ["pipe", "pipe", "inherit"],
    });
    this.exited = new Promise((resolve) => server.on("exit", resolve));
    this.connection = lsp.createMessageConnection(server.stdout, server.stdin);
    this.connection.onNotification(
      "textDocument/publishDiagnostics",
      ({ uri, diagnostics }: lsp.PublishDiagnosticsParams) => {
        this.diagnostics.set(uri, diagnostics);
      },
    );
    this.connection.onNotification(STATUS_NOTIFICATION, (status: Status) => void (this.status = status));
    this.connection.listen();
    onTestFinished(async () => {
      this.connection.dispose();
      server.kill();
      await this.exited;
    });
  }

  static async start(
    files: Files = {},
    settings: object = {},
    folders = ["."],
    capabilities: object = CAPABILITIES,
  ): Promise<Editor> {
    const editor = new Editor(new Sandbox(files));
    await editor.connection.sendRequest("initialize", {
      processId: process.pid,
      rootUri: null,
      workspaceFolders: folders.map((name) => ({ name, uri: editor.uri(name) })),
      capabilities,
      initializationOptions: { debounce: 0, ...settings },
    });
    editor.notify("initialized", {});
    return editor;
  }

  /** A name with a scheme is an address already. */
  uri(name: string): string {
    return name.includes(":") ? name : pathToFileURL(this.box.path(name)).href;
  }

  notify(method: string, params: object): void {
    void this.connection.sendNotification(method, params);
  }

  request<Result>(method: string, name: string, params: object): Promise<Result> {
    return this.connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: this.uri(name) }, ...params });
  }

  /** Keeps a text for `applied`, and gives it as the protocol sends it. */
  track(name: string, text: string, languageId = "python"): lsp.TextDocumentItem {
    const uri = this.uri(name);
    const version = (this.documents.get(uri)?.version ?? 0) + 1;
    this.documents.set(uri, TextDocument.create(uri, languageId, version, text));
    return { uri, languageId, version, text };
  }

  open(name: string, text = this.box.read(name), languageId = "python"): void {
    this.notify("textDocument/didOpen", { textDocument: this.track(name, text, languageId) });
  }

  change(name: string, text: string): void {
    const { uri, version } = this.track(name, text);
    this.notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [{ text }] });
  }

  changedOnDisk(changes: Record<string, lsp.FileChangeType>): void {
    this.notify("workspace/didChangeWatchedFiles", {
      changes: Object.entries(changes).map(([name, type]) => ({ uri: this.uri(name), type })),
    });
  }

  /** Waits until the diagnostics of a file are these, each as `line rule severity`. */
  async shows(name: string, ...expected: string[]): Promise<lsp.Diagnostic[]> {
    const current = (): lsp.Diagnostic[] | undefined => this.diagnostics.get(this.uri(name));
    const brief = ({ range, code, severity = 0 }: lsp.Diagnostic): string =>
      `${range.start.line + 1} ${code ?? "-"} ${["", "error", "warning", "info"][severity]}`;
    await expect.poll(() => current()?.map(brief), { timeout: 20_000, interval: 10 }).toEqual(expected);
    return current() ?? [];
  }

  actions(name: string, only?: string): Promise<lsp.CodeAction[]> {
    return this.request("codeAction", name, { range: EVERYWHERE, context: { diagnostics: [], only: only && [only] } });
  }

  /** The text after an action, whose edit must be for the current version. */
  applied(action: lsp.CodeAction | undefined): string {
    const [change] = (action?.edit?.documentChanges ?? []) as lsp.TextDocumentEdit[];
    const document = this.documents.get(change?.textDocument.uri ?? "");
    if (!change || !document) throw new Error("the action edits no open text");
    expect(change.textDocument.version).toBe(document.version);
    return TextDocument.applyEdits(document, change.edits);
  }
}
