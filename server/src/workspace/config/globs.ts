import picomatch from "picomatch";

export type PathTest = (relativePath: string) => boolean;

/** As in `.gitignore`: a glob with no inner slash matches at any depth, a folder covers its content, `!` takes back. */
export function pathTest(globs: readonly string[]): PathTest {
  const tests = globs.map((written) => {
    const glob = written
      .replace(/^!/, "")
      .replaceAll("\\", "/")
      .replace(/(?<!\/)\/+$/, "");
    const anchored = glob.includes("/") ? glob.replace(/^\.?\//, "") || "**" : `**/${glob === "." ? "*" : glob || "*"}`;
    return { negated: written.startsWith("!"), matches: picomatch([anchored, `${anchored}/**`], { dot: true }) };
  });
  return (path) => tests.findLast((test) => test.matches(path))?.negated === false;
}
