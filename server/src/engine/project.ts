import type { TableViews } from "../plan/tables";
import type { KeptRun } from "../runs/summary";
import type { LaunchSetting, SourceDocument } from "../source/document";
import type { Environment } from "../spark/data/environment";

/** All that the engine may know of the files around the one that it checks. Paths are absolute, with forward slashes. */
export interface Project {
  /** Undefined if missing or unreadable. Gives the same object for as long as the file is unchanged. */
  document(path: string): SourceDocument | undefined;
  isFile(path: string): boolean;
  /** Whether its text is an editor's, and not the disk's. */
  hasOverlay?(path: string): boolean;
  /** The folder that imports of `path` are resolved within: its repository or workspace folder. */
  root(path: string): string;
  /** Every Scala file below a root, whether or not it is being checked. */
  scalaFiles(root: string): readonly string[];
  /** If `path` is a notebook of Microsoft Fabric: all those of its project. */
  fabricNotebooks?(path: string): readonly string[];
  environment(path: string): Environment;
  /** The imported runs of the project that the file is in, the newest first. */
  runs?(path: string): readonly KeptRun[];
  /** What the rest of the project tells of the tables that a file looks up. */
  tableViews?(path: string): TableViews | undefined;
  /** The settings that other files start this one with; undefined if none starts it. */
  launchSettings?(path: string): readonly LaunchSetting[] | undefined;
}
