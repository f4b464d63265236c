import { field, readYaml } from "../source/data";
import { remembering } from "../source/strings";
import { readIfPresent } from "./files";
import { child, upwards } from "./paths";

/** The variables of Databricks' asset bundles. */

function variablesIn(text: string): [string, string][] {
  const [bundle] = readYaml(text);
  const targets = (field(bundle, "targets")?.entries ?? []).map(({ value }) => value);
  const target = targets.length === 1 ? targets[0] : targets.find((each) => field(each, "default")?.text === "true");
  return [bundle, target].flatMap((data) =>
    (field(data, "variables")?.entries ?? []).flatMap(({ key, value }): [string, string][] => {
      const given = value.text ?? field(value, "default")?.text;
      return key.text && given && !given.includes("${") ? [[key.text.toLowerCase(), given]] : [];
    }),
  );
}

export class Bundles {
  private readonly inFolder = remembering((folder) => {
    const text = readIfPresent(child(folder, "databricks.yml")) ?? readIfPresent(child(folder, "databricks.yaml"));
    return text === undefined ? null : variablesIn(text);
  });

  /** Those of the nearest bundle, as its default target has them. */
  variablesFor(start: string, root: string): [string, string][] {
    return (
      upwards(start)
        .filter((folder) => folder.length >= root.length)
        .map(this.inFolder)
        .find(Boolean) ?? []
    );
  }
}
