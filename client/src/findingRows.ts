/** The rows of the side bar's three lists. */
import * as vscode from "vscode";
import type { Overview, Place } from "../../server/src/lsp/protocol";

type Finding = Overview["findings"][number];
export type Grouping = "rule" | "file";

export interface Row extends vscode.TreeItem {
  readonly children?: readonly Row[];
  readonly source?: Overview["sources"][number];
  readonly run?: Overview["runs"][number];
  readonly rule?: string;
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

function opening(place: Place | undefined): vscode.Command | undefined {
  return place && { title: "Open", command: "sparkvet.reveal", arguments: [place] };
}

function iconOf(severity: Finding["severity"]): vscode.ThemeIcon {
  const colours = { error: "problemsErrorIcon", warning: "problemsWarningIcon", info: "problemsInfoIcon" };
  return new vscode.ThemeIcon(severity, new vscode.ThemeColor(`${colours[severity]}.foreground`));
}

function findingRow({ rule, severity, message, file, line, place }: Finding, by: Grouping): Row {
  return {
    label: by === "rule" ? `${file.slice(file.lastIndexOf("/") + 1)}, ${line}` : `${rule}, ${line}`,
    description: message,
    tooltip: `${file}, ${line}\n${message}`,
    iconPath: iconOf(severity),
    command: opening(place),
  };
}

/** The group with most errors comes first, then that with most warnings. */
export function findingRows(findings: readonly Finding[], by: Grouping): Row[] {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) {
    const group = groups.get(finding[by]) ?? [];
    group.push(finding);
    groups.set(finding[by], group);
  }
  const tallied = [...groups].map(([name, members]) => {
    const [errors = 0, warnings = 0, infos = 0] = ["error", "warning", "info"].map(
      (level) => members.filter(({ severity }) => severity === level).length,
    );
    return { name, members, errors, warnings, infos };
  });
  return tallied
    .sort((a, b) => b.errors - a.errors || b.warnings - a.warnings || b.infos - a.infos)
    .map(({ name, members, errors, warnings, infos }) => ({
      id: `${by} ${name}`,
      label: name.slice(name.lastIndexOf("/") + 1),
      description: [
        Object.entries({ error: errors, warning: warnings, info: infos })
          .flatMap(([level, number]) => (number > 0 ? count(number, level) : []))
          .join(", "),
        name.slice(0, Math.max(name.lastIndexOf("/"), 0)),
      ]
        .filter(Boolean)
        .join(" · "),
      tooltip: name,
      iconPath: iconOf(members[0]?.severity ?? "info"),
      collapsibleState: vscode.TreeItemCollapsibleState.Collapsed,
      contextValue: by,
      rule: members[0]?.rule,
      children: members.map((finding) => findingRow(finding, by)),
    }));
}

export function sourceRows(sources: Overview["sources"]): Row[] {
  return sources.map((source) => ({
    label: source.name,
    description: count(source.findings, "finding"),
    iconPath: new vscode.ThemeIcon("database"),
    command: opening(source.place),
    source,
  }));
}

export function runRows(runs: Overview["runs"]): Row[] {
  return runs.map((run) => ({
    run,
    label: run.name,
    description: run.shown ? `on the lines; ${run.description}` : run.description,
    tooltip: `${run.name}: ${run.description}.${run.place ? " Click for its costliest line." : ""}`,
    iconPath: new vscode.ThemeIcon(run.shown ? "eye" : "history"),
    command: opening(run.place),
  }));
}
