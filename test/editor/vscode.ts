import { execFileSync, spawn } from "node:child_process";
import * as fs from "node:fs";
import { delimiter, join } from "node:path";
import { downloadAndUnzipVSCode, resolveCliPathFromVSCodeExecutablePath } from "@vscode/test-electron";
import { _electron, type Browser, chromium, type Page } from "playwright-core";
import manifest from "../../package.json";
import { HOME } from "../cli/sandbox";

/** A real VS Code with the packaged extension installed and a folder open. */
export interface RunningEditor {
  readonly page: Page;
  close(): Promise<void>;
}

const VSIX = join(HOME, `sparkvet-${manifest.version}.vsix`);
const CODE_SERVER = "code-server@4.151.0";
const VIEWPORT = { width: 1400, height: 860 };

function program(variable: string, ...names: string[]): string {
  const candidates = names.flatMap((name) =>
    (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
  );
  const found = process.env[variable] ?? candidates.find((path) => fs.existsSync(path));
  if (!found) throw new Error(`The editor test needs ${names[0]}: install it, or set ${variable} to its path.`);
  return found;
}

/** VS Code's own server build, which the npm package of code-server carries. Nothing is compiled. */
function installServer(): string {
  const cache = join(HOME, ".cache/vscode");
  const vscode = join(cache, "node_modules/code-server/lib/vscode");
  const stamp = join(cache, `${CODE_SERVER}.installed`);
  if (!fs.existsSync(stamp)) {
    fs.mkdirSync(cache, { recursive: true });
    fs.writeFileSync(join(cache, "package.json"), '{ "private": true }\n');
    const install = (cwd: string, ...args: string[]): unknown =>
      execFileSync("npm", ["install", "--prefix", cwd, "--ignore-scripts", "--no-audit", "--no-fund", ...args], {
        cwd,
      });
    install(cache, CODE_SERVER);
    install(vscode, "--omit=dev");
    install(join(vscode, "extensions"), "--omit=dev");
    fs.writeFileSync(stamp, "");
  }
  return join(vscode, "out/server-main.js");
}

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({
    executablePath: program("CHROMIUM", "chromium", "chromium-browser", "google-chrome"),
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
}

async function startInBrowser(folder: string, data: string, env: NodeJS.ProcessEnv): Promise<RunningEditor> {
  const command = [installServer(), "--server-data-dir", data];
  execFileSync(process.execPath, [...command, "--install-extension", VSIX], { env, stdio: "pipe" });
  const options = ["--host", "127.0.0.1", "--port", "0", "--without-connection-token", "--telemetry-level", "off"];
  // In a process group of its own, so that its extension hosts end with it.
  const server = spawn(process.execPath, [...command, ...options], {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const stop = (): void => void (server.pid && server.exitCode === null && process.kill(-server.pid, "SIGKILL"));
  try {
    const port = await new Promise<string>((resolve, reject) => {
      server.stdout.on("data", (chunk: Buffer) => {
        const listening = /listening on (\d+)/.exec(chunk.toString())?.[1];
        if (listening) resolve(listening);
      });
      server.on("exit", (code) => reject(new Error(`VS Code's server exited with ${code}`)));
    });
    const browser = await launchBrowser();
    const page = await browser.newPage({ viewport: VIEWPORT, colorScheme: "dark" });
    await page.goto(`http://127.0.0.1:${port}/?folder=${encodeURIComponent(folder)}`);
    return { page, close: () => browser.close().finally(stop) };
  } catch (error) {
    stop();
    throw error;
  }
}

async function startOnDesktop(folder: string, data: string, env: NodeJS.ProcessEnv): Promise<RunningEditor> {
  const executablePath = await downloadAndUnzipVSCode("stable");
  const profile = ["--user-data-dir", join(data, "data"), "--extensions-dir", join(data, "extensions")];
  execFileSync(resolveCliPathFromVSCodeExecutablePath(executablePath), [...profile, "--install-extension", VSIX]);
  const args = [...profile, "--skip-welcome", "--disable-updates", "--disable-telemetry", folder];
  const application = await _electron.launch({ executablePath, args, env: env as Record<string, string> });
  return { page: await application.firstWindow(), close: () => application.close() };
}

/** The folder is left untrusted, since the extension has to work there too. */
export async function startEditor(folder: string, data: string, settings: object): Promise<RunningEditor> {
  const all = {
    "security.workspace.trust.startupPrompt": "never",
    "security.workspace.trust.banner": "never",
    "workbench.startupEditor": "none",
    "workbench.colorTheme": "Default Dark Modern",
    "extensions.ignoreRecommendations": true,
    "chat.disableAIFeatures": true,
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "workbench.editor.useModal": "off",
    "editor.minimap.enabled": false,
    "files.autoSave": "off",
    ...settings,
  };
  for (const scope of ["User", "Machine"]) {
    fs.mkdirSync(join(data, "data", scope), { recursive: true });
    fs.writeFileSync(join(data, "data", scope, "settings.json"), JSON.stringify(all));
  }
  const env = { ...process.env, EXTENSIONS_GALLERY: "{}", SPARKVET_CACHE_DIR: join(data, "cache") };
  const editor = await (process.env.SPARKVET_EDITOR === "desktop" ? startOnDesktop : startInBrowser)(folder, data, env);
  editor.page.setDefaultTimeout(60_000);
  return editor;
}
