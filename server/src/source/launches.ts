import type { Launch, LaunchSetting, SettingsUnit, SourceDocument } from "./document";

/** The settings of a unit, each with its place. A command is one statement, since no comment can stand inside it. */
export function settingsOfUnit({ path, text }: SourceDocument, unit: SettingsUnit): LaunchSetting[] {
  const command = /^\S*spark[23]?-submit/.test(text.slice(unit.start, unit.start + 300));
  return unit.entries.map((entry) => ({
    ...entry,
    path,
    statement: command
      ? { start: unit.start, end: unit.end }
      : { start: entry.keySpan.start, end: entry.valueSpan.end },
  }));
}

/** The jobs that a file of settings names. A notebook's settings are for itself. */
export function launchesIn(document: SourceDocument): Launch[] {
  return document.units.flatMap((unit) =>
    unit.language === "settings"
      ? (unit.jobs?.length || document.notebook ? (unit.jobs ?? []) : [""]).map((job) => ({
          job,
          settings: settingsOfUnit(document, unit),
          resource: unit.resource,
        }))
      : [],
  );
}
