import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { type Plan, PLAN_REQUEST } from "../../server/src/lsp/protocol";
import { isChecked, type Server } from "./server";
import type { ViewMessage } from "./webview/messages";

const REDRAW_MILLISECONDS = 200;

/** The "Show Plan" panel. It follows the active editor and its edits. */
export class PlanView implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private source?: vscode.Uri;
  private sourceColumn?: vscode.ViewColumn;
  private plan: Plan | null = null;
  private timer?: NodeJS.Timeout;
  private request = 0;
  private readonly subscriptions = [
    vscode.window.onDidChangeActiveTextEditor(() => this.follow()),
    vscode.workspace.onDidChangeTextDocument(({ document }) => isChecked(document) && this.redrawSoon()),
    vscode.languages.onDidChangeDiagnostics(() => this.redrawSoon()),
  ];

  constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
  ) {}

  show(): void {
    this.follow();
    if (!this.source)
      return void vscode.window.showInformationMessage("Open a Python, Scala or SQL file to see its plan.");
    if (this.panel) return this.panel.reveal(undefined, true);
    const [scripts, styles] = [
      vscode.Uri.joinPath(this.extension, "dist"),
      vscode.Uri.joinPath(this.extension, "client", "media"),
    ];
    const panel = vscode.window.createWebviewPanel(
      "sparkvet.plan",
      "Spark Plan",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableForms: false, localResourceRoots: [scripts, styles] },
    );
    const { webview } = panel;
    const script = webview.asWebviewUri(vscode.Uri.joinPath(scripts, "plan-view.js"));
    const style = webview.asWebviewUri(vscode.Uri.joinPath(styles, "plan.css"));
    webview.html = pageOf(script.toString(), style.toString(), webview.cspSource);
    webview.onDidReceiveMessage((message: ViewMessage) =>
      message.kind === "ready" ? this.redraw() : this.reveal(message.step),
    );
    panel.onDidDispose(() => (this.panel = undefined));
    this.panel = panel;
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(...this.subscriptions).dispose();
    this.panel?.dispose();
  }

  private follow(): void {
    const editor = vscode.window.activeTextEditor;
    const notebook = vscode.window.activeNotebookEditor;
    if (editor && isChecked(editor.document))
      [this.source, this.sourceColumn] = [editor.document.uri, editor.viewColumn];
    else if (notebook) [this.source, this.sourceColumn] = [notebook.notebook.uri, notebook.viewColumn];
    this.redrawSoon();
  }

  private redrawSoon(): void {
    clearTimeout(this.timer);
    if (this.panel) this.timer = setTimeout(() => void this.redraw(), REDRAW_MILLISECONDS);
  }

  private async redraw(): Promise<void> {
    const request = ++this.request;
    try {
      const client = await this.server.ready();
      const plan = await client.sendRequest<Plan | null>(PLAN_REQUEST, { uri: this.source?.toString() });
      if (request !== this.request || !this.panel) return;
      this.plan = plan;
      this.panel.title = plan ? `Plan: ${plan.name}` : "Spark Plan";
      await this.panel.webview.postMessage(plan);
    } catch {
      // The server is restarting; its diagnostics will bring the next redraw.
    }
  }

  /** The page names only a step, so it can open nothing but what the plan holds. */
  private async reveal(id: number): Promise<void> {
    const location = this.plan?.steps.find((step) => step.id === id)?.location;
    if (!location) return;
    const { start, end } = location.range;
    const selection = new vscode.Range(start.line, start.character, end.line, end.character);
    await vscode.window.showTextDocument(vscode.Uri.parse(location.uri), {
      selection,
      viewColumn: this.sourceColumn ?? vscode.ViewColumn.One,
    });
  }
}

/** Holds none of the user's text: that arrives as data, and the script sets it as text. */
function pageOf(script: string, style: string, source: string): string {
  const nonce = randomUUID();
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${source}; script-src 'nonce-${nonce}'">
<link rel="stylesheet" href="${style}">
<title>Spark Plan</title>
</head>
<body><script nonce="${nonce}" src="${script}"></script></body>
</html>`;
}
