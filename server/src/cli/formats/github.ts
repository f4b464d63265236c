import { RANK } from "../../engine";
import { displayPath } from "../../workspace/paths";
import type { Report } from "../report";
import { printable } from "../terminal";
import { placeOf } from "./text";

const COMMANDS = { error: "error", warning: "warning", info: "notice" };

/** Unescaped, a line break in a name would let the checked code issue workflow commands of its own. */
function escaped(text: string, special: RegExp): string {
  return printable(text.replace(special, (character) => encodeURIComponent(character)));
}

/**
 * Workflow commands, which GitHub Actions shows as annotations on a pull request. It shows only ten of a level, and logs
 * only the message of the rest, so the worst come first and each message names its place and rule.
 */
export function formatGithub({ cwd, findings }: Report): string {
  return findings
    .toSorted((a, b) => RANK[b.severity] - RANK[a.severity])
    .map(({ rule, severity, path, range, message }) => {
      const { line, endLine, column, endColumn, cell } = range;
      // GitHub accepts columns only within one line, and knows nothing of cells.
      const place =
        cell !== undefined ? {} : { line, endLine, ...(line === endLine ? { col: column, endColumn } : {}) };
      const properties = Object.entries({ file: displayPath(path, cwd), ...place, title: `sparkvet (${rule})` })
        .map(([key, value]) => `${key}=${escaped(String(value), /[%\r\n:,]/g)}`)
        .join(",");
      const text = `${placeOf(displayPath(path, cwd), range)}: ${rule}: ${message}`;
      return `::${COMMANDS[severity]} ${properties}::${escaped(text, /[%\r\n]/g)}\n`;
    })
    .join("");
}
