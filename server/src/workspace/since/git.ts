/** Asks Git about commits. None of these commands writes, runs a filter or a hook, or reaches the network. */
import { spawnSync } from "node:child_process";
import { codeOf, InputError, reasonOf } from "../errors";
import { statOf } from "../files";
import { absolute, child, upwards } from "../paths";

export interface TreeEntry {
  /** From the top of the repository. */
  readonly path: string;
  readonly kind: "file" | "link" | "submodule";
  readonly id: string;
  /** Undefined where the content is not in this clone. */
  readonly size?: number;
}

const KINDS: Readonly<Record<string, TreeEntry["kind"]>> = { "120000": "link", "160000": "submodule" };
const FETCH_HISTORY =
  "Run `git fetch --unshallow`, or check out with `fetch-depth: 0` (GitHub) or `GIT_DEPTH: 0` (GitLab).";

export class Repository {
  private constructor(readonly top: string) {}

  static around(folder: string): Repository {
    const top = upwards(folder).find((each) => statOf(child(each, ".git")));
    if (top !== undefined) return new Repository(absolute(top));
    throw new InputError(
      `--since needs a Git repository, and ${folder} is in none. Without Git, accept the old findings with --write-baseline.`,
    );
  }

  /** The last commit that `HEAD` shares with `ref`. */
  mergeBase(ref: string): string {
    const isShallow = this.text("rev-parse", "--is-shallow-repository") === "true";
    const commit = this.commitOf(ref);
    if (commit === undefined) {
      const hint = this.commitOf(`origin/${ref}`)
        ? `Did you mean origin/${ref}?`
        : isShallow
          ? `It is a shallow clone. ${FETCH_HISTORY}`
          : "Check the name, or fetch it.";
      throw new InputError(`--since: this repository has no commit named "${ref}". ${hint}`);
    }
    const base = this.text("merge-base", commit, "HEAD");
    if (base !== undefined) return base;
    throw new InputError(
      `--since: HEAD shares no commit with "${ref}"${isShallow ? ` in this shallow clone. ${FETCH_HISTORY}` : "."}`,
    );
  }

  entriesOf(commit: string): TreeEntry[] {
    const listing = this.run(["ls-tree", "-r", "-z", "--long", "--full-tree", commit])?.toString() ?? "";
    return listing.split("\0").flatMap((line) => {
      const [, mode = "", id = "", size = "", path] = /^(\d+) \w+ (\w+) +(\S+)\t([^]+)$/.exec(line) ?? [];
      if (path === undefined) return [];
      return { path, kind: KINDS[mode] ?? "file", id, size: /^\d+$/.test(size) ? Number(size) : undefined };
    });
  }

  /** In the order of `ids`. */
  contentsOf(ids: readonly string[]): Buffer[] {
    const output = this.run(["cat-file", "--batch"], ids.join("\n")) ?? Buffer.alloc(0);
    let at = 0;
    return ids.map((id) => {
      const start = output.indexOf("\n", at) + 1;
      const size = Number(/ blob (\d+)\n/.exec(output.toString("latin1", at, start))?.[1]);
      if (Number.isNaN(size)) throw new InputError(`--since: Git cannot read the object ${id}.`);
      at = start + size + 1;
      return output.subarray(start, start + size);
    });
  }

  private commitOf(ref: string): string | undefined {
    return this.text("rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`);
  }

  private text(...args: string[]): string | undefined {
    return this.run(args)?.toString().trim();
  }

  /** Undefined where Git's answer is a plain no. */
  private run(args: readonly string[], input?: string): Buffer | undefined {
    const { status, stdout, stderr, error } = spawnSync("git", args, {
      cwd: this.top,
      input,
      maxBuffer: Infinity,
      // A partial clone would fetch what it lacks.
      env: { ...process.env, GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "none" },
    });
    if (error)
      throw new InputError(`--since needs git${codeOf(error) === "ENOENT" ? " on the PATH." : `: ${reasonOf(error)}`}`);
    if (status === 0 || (status === 1 && stderr.length === 0)) return status === 0 ? stdout : undefined;
    const said = stderr.toString().trim().split("\n");
    const isPartial = said.some((line) => /promisor|lazy fetch/.test(line));
    throw new InputError(
      `--since: git ${args[0] ?? ""} failed: ${isPartial ? "this partial clone lacks that commit's files. Clone without --filter." : said.join(" ")}`,
    );
  }
}
