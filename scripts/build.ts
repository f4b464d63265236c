import { chmodSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build, type BuildOptions } from "esbuild";
import grammars from "../grammars/grammars.json";
import manifest from "../package.json";
import { writeAtomically } from "../server/src/workspace/atomic";
import { digest } from "../server/src/workspace/store";
import { readGains } from "./gains";
import { noticesFor } from "./notices";
import { NODE_OF_VS_CODE, NODE_OF_WHEEL } from "./runtimes";

const home = join(__dirname, "..");

/** Others may be running `dist/` right now, so a file is replaced in one step, and only if it differs. */
function publish(path: string, content: Buffer | string): void {
  const target = join(home, path);
  if (existsSync(target) && readFileSync(target).equals(Buffer.from(content))) return;
  writeAtomically(target, content, { durable: false });
}

async function bundle(entry: string, options: BuildOptions = {}): Promise<{ code: string; packages: string[] }> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: home,
    entryPoints: [entry],
    bundle: true,
    platform: "node",
    target: `node${NODE_OF_VS_CODE}`,
    format: "cjs",
    // jsonc-parser's default entry hides its imports from bundlers.
    mainFields: ["module", "main"],
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 500,
    legalComments: "none",
    // The launcher runs bundles as scripts, which have no `import()`.
    supported: { "dynamic-import": false },
    // Its ES module declares a `require` of its own, which would hide the one that stands in for `import()`.
    alias: { "web-tree-sitter": join(home, "node_modules/web-tree-sitter/web-tree-sitter.cjs") },
    logLevel: "error",
    // The loaders of the grammars ask for their own address, though they are handed their bytes.
    define: { "import.meta.url": '"file:///sparkvet.js"', SPARKVET_GAINS: JSON.stringify(readGains(home)) },
    ...options,
    write: false,
    metafile: true,
  });
  const packages = Object.keys(metafile.inputs).flatMap(
    (input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [],
  );
  return { code: outputFiles[0]?.text ?? "", packages };
}

async function main(): Promise<void> {
  mkdirSync(join(home, "dist"), { recursive: true });
  const grammarPackages = Object.entries(grammars).map(([name, source]) => {
    publish(`grammars/${name}.wasm`, readFileSync(join(home, "node_modules", source.package, source.file)));
    return `node_modules/${source.package}`;
  });
  const bundles = await Promise.all([
    bundle("server/src/cli/main.ts", { target: `node${NODE_OF_WHEEL}` }),
    bundle("server/src/lsp/main.ts"),
    bundle("server/src/launcher.ts", { banner: { js: "#!/usr/bin/env node" } }),
    bundle("client/src/extension.ts", { external: ["vscode"] }),
    bundle("client/src/webview/main.ts", { platform: "browser", format: "iife", target: "es2023" }),
  ]);
  const [cli, server, launcher, extension, view] = bundles;
  // The launcher takes the version and the key of every cache from this first line.
  const header = `//${manifest.version} ${digest(cli.code + server.code + JSON.stringify(manifest.devDependencies))}\n`;
  // The launcher reads a script faster if all of it is ASCII. esbuild escapes the rest, except in tagged templates.
  const script = (code: string): string => `${header}(function (module, require, __filename, __dirname) {${code}\n})`;
  publish("dist/cli.js", script(cli.code));
  publish("dist/server.js", script(server.code));
  publish("dist/sparkvet.js", launcher.code);
  chmodSync(join(home, "dist/sparkvet.js"), 0o755);
  publish("dist/extension.js", extension.code);
  publish("dist/plan-view.js", view.code);
  // The grammar of the Scala project's own extension, so that it does not matter which of the two VS Code takes.
  publish("dist/scala.tmLanguage.json", readFileSync(join(home, "node_modules/tm-grammars/grammars/scala.json")));
  const packages = ["node_modules/tm-grammars", ...grammarPackages, ...bundles.flatMap((built) => built.packages)];
  publish("dist/THIRD-PARTY-NOTICES.txt", noticesFor(packages.map((folder) => join(home, folder))));
}

main().catch((error: unknown) => {
  // esbuild has printed its own errors already.
  if (!(error instanceof Error && "errors" in error)) console.error(error);
  process.exitCode = 1;
});
