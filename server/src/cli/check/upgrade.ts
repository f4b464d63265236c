import type { FileAnalysis } from "../../engine";
import type { Finding, RuleLevels } from "../../engine/finding";
import { buildFilesIn } from "../../workspace/builds";
import { oldPinsIn } from "../../workspace/old-builds";
import { below, child, parentOf, upwards } from "../../workspace/paths";
import type { Upgrade } from "../report";
import type { Targets } from "../targets";

/** The findings in the build files beside and above the checked files, within the folders that were named. */
export function buildFindings({ project, files }: Targets, levels: RuleLevels): Map<string, Finding[]> {
  const moving = files.filter((path) => project.environment(path).upgradeTo?.length);
  const folders = new Set([...new Set(moving.map(parentOf))].flatMap(upwards));
  const named = [...folders].filter((folder) =>
    project.options.folders.some((top) => below(top, folder) !== undefined),
  );
  return new Map(
    named.flatMap((folder) =>
      [...buildFilesIn(folder)].flatMap(([name, text]) => {
        const path = child(folder, name);
        const level = project.configurations.isExcluded(path) ? "off" : levels("breaks-on-upgrade", path);
        const found =
          level === "off"
            ? []
            : oldPinsIn(path, text, project.environment(path), level === "default" ? "warning" : level);
        return found.length > 0 ? [[path, found] as const] : [];
      }),
    ),
  );
}

/** `findings` are all that stand, the hidden ones too: a baseline makes no job ready. */
export function upgradeOf(
  { project }: Targets,
  analyses: readonly FileAnalysis[],
  findings: readonly Finding[],
): Upgrade | undefined {
  const moving = analyses.filter(({ path, usesSpark }) => usesSpark && project.environment(path).upgradeTo?.length);
  if (moving.length === 0) return undefined;
  return {
    targets: [...new Set(moving.flatMap(({ path }) => project.environment(path).upgradeTo ?? []))].sort(),
    findings,
    jobs: moving.map(({ path, touches }) => ({ path, files: [path, ...touches] })),
  };
}
