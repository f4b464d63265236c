import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { PLAN_VIEW_REQUEST, type PlanView as Plan, type PlanViewRequest } from "../../server/src/lsp/protocol";
import { reveal } from "./places";
import { isChecked, type Server } from "./server";
import type { Shown, ViewMessage } from "./webview/messages";

const VIEW_TYPE = "sparkvet.plan";
const REDRAW_MILLISECONDS = 200;

/** The address of the file itself, also for a cell of a notebook. */
function fileOf(uri: vscode.Uri): vscode.Uri {
  const owns = (notebook: vscode.NotebookDocument): boolean => notebook.uri.path === uri.path;
  return vscode.workspace.notebookDocuments.find(owns)?.uri ?? uri;
}

/**
 * What to show when the server gives `plan` for the part that is `shown`. Half-typed code and a part that is gone keep
 * the picture as it was.
 */
function afterEdit(shown: Shown, plan: Plan): Shown {
  const isSame = plan.part === shown.plan.part && JSON.stringify(plan.cards) === JSON.stringify(shown.plan.cards);
  if (plan.syntaxErrors > shown.plan.syntaxErrors && !isSame)
    return { ...shown, note: "The code does not parse, so this is the plan from before the edit." };
  if (plan.part === shown.plan.part || shown.plan.cards.length === 0)
    // The page may not have been there yet to hear where the cursor was.
    return { ...shown, plan: { ...plan, atCursor: shown.plan.atCursor }, note: undefined };
  return {
    ...shown,
    plan: { ...shown.plan, parts: plan.parts },
    note: "This is no longer in the code. The plan is from before the edit.",
  };
}

/** The "Show Plan" panel. It opens at the cursor, follows edits, and goes along to a file that is no part of its plan. */
export class PlanView implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private source?: string;
  private sourceColumn?: vscode.ViewColumn;
  private shown?: Shown;
  private wish: Omit<PlanViewRequest, "uri"> = {};
  /** The user has asked for another plan than the one shown. */
  private isChosen = false;
  private lastActive?: string;
  /** Since the last look at the active editor. */
  private tabs = { opened: false, closed: false };
  private timer?: NodeJS.Timeout;
  private request = 0;
  private readonly subscriptions = [
    vscode.window.onDidChangeActiveTextEditor(() => this.redrawSoon()),
    vscode.window.tabGroups.onDidChangeTabs(({ opened, closed }) => {
      this.tabs.opened ||= opened.length > 0;
      this.tabs.closed ||= closed.length > 0;
      this.redrawSoon();
    }),
    vscode.workspace.onDidChangeTextDocument(({ document }) => isChecked(document) && this.redrawSoon()),
    vscode.languages.onDidChangeDiagnostics(() => this.redrawSoon()),
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
      deserializeWebviewPanel: (panel, state?: { shown?: Shown }) => Promise.resolve(this.revive(panel, state?.shown)),
    }),
  ];

  constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
  ) {}

  show(): void {
    // From the walkthrough or the side bar, the code is in sight but not active.
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    this.goTo(activeTextEditor ?? visibleTextEditors.find(({ document }) => isChecked(document)));
    this.tabs = { opened: false, closed: false };
    if (this.source === undefined)
      return void vscode.window.showInformationMessage("Open a Python, Scala or SQL file to see its plan.");
    this.redrawSoon();
    if (this.panel) return this.panel.reveal(undefined, true);
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, "Spark Plan", beside));
  }

  /** The panel stays, so that VS Code brings it back after a reload. */
  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private revive(panel: vscode.WebviewPanel, shown: Shown | undefined): void {
    if (this.panel) return void panel.dispose();
    [this.shown, this.source] = [shown, shown?.source];
    this.wish = { part: shown?.plan.part, opened: shown?.plan.opened };
    this.lastActive = vscode.window.visibleTextEditors[0]?.document.uri.path;
    this.adopt(panel);
  }

  private adopt(panel: vscode.WebviewPanel): void {
    const scripts = vscode.Uri.joinPath(this.extension, "dist");
    const styles = vscode.Uri.joinPath(this.extension, "client", "media");
    const { webview } = panel;
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [scripts, styles] };
    const script = webview.asWebviewUri(vscode.Uri.joinPath(scripts, "plan-view.js"));
    const style = webview.asWebviewUri(vscode.Uri.joinPath(styles, "plan.css"));
    webview.html = pageOf(script.toString(), style.toString(), webview.cspSource);
    webview.onDidReceiveMessage((message: ViewMessage) => this.receive(message));
    panel.onDidDispose(() => ([this.panel, this.shown] = [undefined, undefined]));
    this.panel = panel;
  }

  private goTo(editor: vscode.TextEditor | undefined): void {
    const notebook = vscode.window.activeNotebookEditor;
    const inCode = editor && isChecked(editor.document) ? editor : undefined;
    const source = inCode?.document.uri ?? notebook?.notebook.uri;
    if (!source) return;
    const cursor = inCode?.selection.active;
    [this.source, this.lastActive, this.isChosen] = [source.toString(), source.path, true];
    this.sourceColumn = inCode?.viewColumn ?? notebook?.viewColumn;
    this.wish = { position: cursor && { line: cursor.line, character: cursor.character } };
  }

  /** A file that the plan has a step in leaves it as it is, and so does one that comes forward as another is closed. */
  private follow(): void {
    const { activeTextEditor: editor, activeNotebookEditor: notebook } = vscode.window;
    const active = (editor && isChecked(editor.document) ? editor.document : notebook?.notebook)?.uri.path;
    const isUncovered = this.tabs.closed && !this.tabs.opened;
    this.tabs = { opened: false, closed: false };
    if (active === undefined || active === this.lastActive) return;
    this.lastActive = active;
    const own = [this.source, ...(this.shown?.plan.cards.map(({ place }) => place.uri) ?? [])];
    if (!isUncovered && !own.some((uri) => uri && vscode.Uri.parse(uri).path === active)) this.goTo(editor);
  }

  private redrawSoon(): void {
    clearTimeout(this.timer);
    if (!this.panel) return;
    this.timer = setTimeout(() => {
      this.follow();
      void this.redraw();
    }, REDRAW_MILLISECONDS);
  }

  private async ask(source: string): Promise<Plan | null> {
    const client = await this.server.ready();
    const ask = (wish: PlanView["wish"]): Promise<Plan | null> =>
      client.sendRequest<Plan | null>(PLAN_VIEW_REQUEST, { uri: source, ...wish });
    const [plan, before] = [await ask(this.wish), this.isChosen ? undefined : this.shown?.plan];
    if (!plan || !before || plan.part === before.part || plan.parts.length !== before.parts.length) return plan;
    // Its key is gone and its place is not: the table that it writes, or its function, has another name.
    const heir = plan.parts[before.parts.findIndex(({ key }) => key === before.part)];
    if (!heir || plan.syntaxErrors > before.syntaxErrors || before.parts.some(({ key }) => key === heir.key))
      return plan;
    if (this.shown) this.shown = { ...this.shown, plan: { ...before, part: heir.key } };
    return ask((this.wish = { ...this.wish, part: heir.key }));
  }

  private async redraw(): Promise<void> {
    const [request, { source }] = [++this.request, this];
    if (source === undefined) return;
    // If the server is restarting, its diagnostics will bring the next redraw.
    const plan = await this.ask(source).catch(() => null);
    if (request !== this.request || !this.panel) return;
    if (plan && this.shown && !this.isChosen) this.shown = afterEdit(this.shown, plan);
    else if (plan) {
      const file = fileOf(vscode.Uri.parse(source)).toString();
      [this.source, this.isChosen] = [file, false];
      this.shown = { source: file, plan, choice: (this.shown?.choice ?? 0) + 1 };
    }
    if (!this.shown) return;
    if (!this.isChosen) this.wish = { part: this.shown.plan.part, opened: this.shown.plan.opened };
    this.panel.title = `Plan: ${this.shown.plan.name}`;
    await this.panel.webview.postMessage(this.shown);
  }

  private async receive(message: ViewMessage): Promise<void> {
    const { cards = [], opened = [], part } = this.shown?.plan ?? {};
    if (message.kind === "reveal") {
      // The page names only a card, so it can open nothing but what the plan holds.
      const place = cards.find(({ key }) => key === message.key)?.place;
      if (!place) return;
      const own = this.panel?.viewColumn;
      const column = this.sourceColumn ?? vscode.ViewColumn.One;
      await reveal(place, { viewColumn: column === own ? vscode.ViewColumn.Beside : column, preserveFocus: true });
      // Opening a file in another group takes the keyboard out of the page, even with `preserveFocus`.
      return this.panel?.reveal(undefined, false);
    }
    if (message.kind === "show") {
      this.isChosen ||= message.part !== part;
      this.wish = { part: message.part, opened: message.opened };
    } else if (message.kind !== "ready") {
      const others = opened.filter((key) => key !== message.key);
      this.wish = { ...this.wish, opened: message.kind === "open" ? [...others, message.key] : others };
    }
    return this.redraw();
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
