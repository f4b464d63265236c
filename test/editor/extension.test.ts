import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FrameLocator, Locator } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import manifest from "../../package.json";
import { BIN, COUNTED, HOME, ipynb, LEN_COLLECT, PRELUDE } from "../cli/sandbox";
import { type RunningEditor, startEditor } from "./vscode";
import { Workbench } from "./workbench";

const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "sparkvet-editor-")));
const folder = join(scratch, "pipelines");
const read = (name: string): string => fs.readFileSync(join(folder, name), "utf8");
const write = (name: string, text: string): void => fs.writeFileSync(join(folder, name), text);
const HOSTILE = "<img src=x onerror=alert(1)>";

let editor: RunningEditor | undefined;
let bench: Workbench;
const find = (selector: string, hasText?: string | RegExp): Locator => bench.page.locator(selector, { hasText });
const webview = (): FrameLocator => bench.page.frameLocator("iframe.webview:visible").frameLocator("#active-frame");
const row = (text: string | RegExp): Locator => find(".sidebar .monaco-list-row", text).first();

beforeAll(async () => {
  fs.cpSync(join(HOME, "examples"), folder, { recursive: true });
  write("sparkvet.json", read("sparkvet.json").replace(/.*\$schema.*\n/, ""));
  write(
    "jobs/buckets.py",
    `${PRELUDE}spark.sql("CREATE TABLE t (id INT) USING orc CLUSTERED BY (id) INTO 12 BUCKETS")\n`,
  );
  fs.rmSync(join(folder, ".sparkvet"), { recursive: true });
  write("jobs/on_save.py", LEN_COLLECT);
  write("jobs/markup.py", `${PRELUDE}df = spark.table("${HOSTILE}")\n`);
  write("jobs/unclosed.py", `${PRELUDE}x = = 1\n`);
  write("jobs/cluster.yml", "spark_conf:\n  spark.executor.memory: 1.5g\n");
  write("jobs/sized.py", `${PRELUDE}rows = spark.table("shop.parcels").collect()\n`);
  write("jobs/unsized.py", `${PRELUDE}rows = spark.table("crm.depots").collect()\n`);
  write("notebooks/on_save.ipynb", ipynb(["# Title", PRELUDE, LEN_COLLECT.slice(PRELUDE.length)]));
  write("notebooks/closed.ipynb", ipynb([PRELUDE, ...Array(30).fill("x = 1"), 'y = 2\nspark.table("far").collect()']));
  editor = await startEditor(folder, join(scratch, "vscode"), {
    "notebook.codeActionsOnSave": { "notebook.source.fixAll": "explicit" },
    "editor.codeActionsOnSave": { "source.fixAll.sparkvet": "explicit" },
  });
  bench = new Workbench(editor.page);
  await find(".statusbar-item", "Sparkvet").waitFor({ timeout: 180_000 });
});

afterEach(async ({ task }) => {
  if (task.result?.state === "fail") await bench.screenshotFailure(task.name);
  await bench.page.keyboard.press("Escape");
});

afterAll(async () => {
  await editor?.close();
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});

it("is packaged in under 8 MB", () => {
  expect(fs.statSync(join(HOME, `sparkvet-${manifest.version}.vsix`)).size).toBeLessThan(8_000_000);
});

it("shows a squiggle, explains it, and marks shuffles", async () => {
  await bench.open("daily_revenue.py");
  await find(".squiggly-warning").first().waitFor();
  await expect.poll(() => bench.text()).toMatch(/\)\s*shuffle/);
  const hover = find(".monaco-hover:visible").first();
  await bench.goTo(20, 25);
  await bench.command("Show or Focus Hover");
  await expect.poll(() => hover.textContent()).toMatch(/sparkvet.?unbounded-collect[^]*When to ignore it/);
  await bench.screenshot("finding");
});

it("opens a rule's page, rendered, from its finding", async () => {
  await bench.goTo(20, 25);
  await bench.command("Show or Focus Hover");
  await find(".monaco-hover a", "unbounded-collect").first().click();
  await webview().locator("h1", { hasText: "unbounded-collect" }).waitFor();
});

it("says what it could not check in the file in front, and marks settings in YAML", async () => {
  const notice = find(".statusbar-item", "not all checked");
  await bench.open("unclosed.py");
  await notice.waitFor();
  await bench.open("cluster.yml");
  await find(".squiggly-error").first().waitFor();
  await notice.waitFor({ state: "hidden" });
});

it("draws the action at the cursor, fitted and folded, and works by keyboard and in each theme", async () => {
  await bench.open("daily_revenue.py");
  await bench.command("View: Toggle Primary Side Bar Visibility");
  await bench.goTo(27, 1);
  await bench.command("Sparkvet: Show Plan");
  const view = webview();
  const card = (hasText: string): Locator => view.locator(".step", { hasText }).first();
  const isFitted = (): Promise<boolean> =>
    view
      .locator(".step")
      .evaluateAll((cards) =>
        cards
          .map((each) => each.getBoundingClientRect())
          .every(
            ({ left, top, right, bottom }) => left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight,
          ),
      );
  await card("write mart.revenue").waitFor();
  expect([await isFitted(), await card("collect").count()]).toEqual([true, 0]);
  expect(await view.locator("meta[http-equiv]").getAttribute("content")).toContain("default-src 'none'");
  await card("join").click();
  await find(".editor-group-container .active-line-number", "23").waitFor();
  await bench.screenshot("plan");

  const focused = (): Promise<string> => view.locator(".step:focus").innerText();
  await card("read prod.events").press("ArrowDown");
  expect(await focused()).toContain("2 steps");
  await bench.page.keyboard.press("Enter");
  await expect.poll(focused).toContain("where on event_date");
  await bench.page.keyboard.press("Backspace");
  await expect.poll(focused).toContain("2 steps");
  for (let times = 0; times < 4; times++) await bench.page.keyboard.press("+");
  expect(await isFitted()).toBe(false);
  await bench.page.keyboard.press("0");
  expect(await isFitted()).toBe(true);
  await view.locator("select").selectOption({ label: "collect, line 20" });
  await view.locator(".finding", { hasText: "unbounded-collect" }).waitFor();

  for (const [theme, kind, isLight] of [
    ["Light Modern", "light", true],
    ["Dark High Contrast", "high-contrast", false],
    ["Dark Modern", "dark", false],
  ] as const) {
    await bench.theme(theme);
    await view.locator(`body.vscode-${kind}`).waitFor();
    const [text, ground] = await card("collect").evaluate((each) => {
      const { color, backgroundColor } = getComputedStyle(each);
      return [color, backgroundColor].map((colour) => Number(/\d+/.exec(colour)?.[0]));
    });
    expect(isLight ? ground - text : text - ground).toBeGreaterThan(150);
  }

  await bench.command("View: Focus First Editor Group");
  await bench.goTo(1, 1);
  await bench.page.keyboard.press("ControlOrMeta+P");
  await find(".quick-input-box input").fill("markup.py");
  await find(".quick-input-list .monaco-list-row", "markup.py").first().click();
  await view.locator(".step", { hasText: HOSTILE }).waitFor();
  expect(await view.locator("img").count()).toBe(0);
  await bench.goTo(4, 1);
  await bench.page.keyboard.insertText("df = df.repartition(8)");
  await view.locator(".badge.shuffle").waitFor();
  await bench.save();
  await bench.command("View: Toggle Primary Side Bar Visibility");
});

it("applies a quick fix", async () => {
  await bench.open("daily_revenue.py");
  await find(".squiggly-warning").first().waitFor();
  await bench.goTo(20, 25);
  await bench.choose(await bench.quickFix(/Count the rows/));
  await expect.poll(() => bench.text()).toContain("{purchases.count()}");
  await bench.save();
  expect(read("jobs/daily_revenue.py")).toContain("{purchases.count()}");
});

it("asks for a table's size, and turns a rule off, from the lightbulb", async () => {
  await bench.open("sized.py");
  await bench.clickSquiggle("warning");
  const entry = await bench.quickFix(/Enter its size/);
  expect(await find(".action-widget .monaco-list-row").nth(-2).textContent()).toContain("drops the rest");
  expect(await find(".action-widget .monaco-list-row").last().textContent()).toContain("Describe this table");
  await bench.screenshot("quick-fix");
  await bench.choose(entry);
  await find(".quick-input-title", "shop.parcels").waitFor();
  await find(".quick-input-box input").fill("3MB");
  await bench.page.keyboard.press("Enter");
  await expect.poll(() => find(".squiggly-warning").count()).toBe(0);
  expect(JSON.parse(read("sparkvet.json")).tables["shop.parcels"]).toEqual({ size: "3MB" });

  await bench.open("cluster.yml");
  await bench.clickSquiggle("error");
  await bench.choose(await bench.quickFix(/Turn off invalid-config-value/));
  await expect.poll(() => find(".squiggly-error").count()).toBe(0);
  expect(JSON.parse(read("sparkvet.json")).rules["invalid-config-value"]).toBe("off");
  await bench.goTo(2, 12);
  await bench.command("Show or Focus Hover");
  await find(".monaco-hover:visible", "The JVM heap of one executor").waitFor();
  await bench.command("Notifications: Clear All Notifications");
});

it("applies a fix inside an SQL string", async () => {
  await bench.open("buckets.py");
  await bench.clickSquiggle("warning");
  await bench.choose(await bench.quickFix(/16 buckets/));
  await expect.poll(() => bench.text()).toContain('INTO 16 BUCKETS")');
  await bench.save();
});

it("applies safe fixes on save", async () => {
  await bench.open("on_save.py");
  await bench.clickSquiggle("warning");
  await bench.page.keyboard.press("ControlOrMeta+S");
  await expect.poll(() => read("jobs/on_save.py")).toBe(COUNTED);
});

it("checks and fixes a notebook", async () => {
  await bench.open("churn.ipynb");
  await expect.poll(() => find(".squiggly-info").count()).toBe(2);
  await bench.clickSquiggle("info");
  await bench.choose(await bench.quickFix(/Take only/));
  await expect.poll(() => bench.text()).toContain("lapsed.take(20)");
  await expect.poll(() => find(".squiggly-info").count()).toBe(1);
  await bench.save();
});

it("colours and checks Scala with no other extension, also after a restart", async () => {
  await bench.open("Sessions.scala");
  await find(".squiggly-warning").first().waitFor();
  const colourOf = (word: string) => find(".view-line span span", word).first().getAttribute("class");
  await expect.poll(async () => (await colourOf("import")) === (await colourOf("apache"))).toBe(false);
  await bench.command("Sparkvet: Restart Server");
  await bench.open("orders.sql");
  await expect.poll(() => find(".squiggly-warning, .squiggly-error").count()).toBe(2);
});

it("imports an event log, and shows its numbers beside the lines", async () => {
  await bench.command("View: Close All Editors");
  await bench.command("Sparkvet: Import Event Log");
  await find(".quick-input-list .monaco-list-row", "A file").click();
  await find(".quick-input-list .monaco-list-row", "..").first().waitFor();
  await find(".quick-input-box input").fill(join(folder, "logs/customer_orders.gz"));
  await find(".quick-input-list .monaco-list-row", "customer_orders.gz").waitFor();
  await bench.page.keyboard.press("Enter");
  await find(".notification-list-item", /Imported customer_orders.*100% of its task time/).waitFor();
  await expect.poll(() => bench.text()).toMatch(/"customer_id"\).*\(\d+%\) · 400,000 rows/);
  // Longer than the 43 characters at which VS Code cuts a line's hints by default.
  expect(await bench.text()).toMatch(/"customer_id"\).{36,}shuffled/);
  await find(".squiggly-info").first().waitFor();
  await bench.command("Notifications: Clear All Notifications");
  await bench.screenshot("measured");
  await bench.command("Sparkvet: Show Plan");
  await webview().locator(".step", { hasText: "join on" }).locator(".measured", { hasText: "400,000 rows" }).waitFor();
});

it("removes a run", async () => {
  const kept = (): string[] => fs.readdirSync(join(folder, ".sparkvet/runs"));
  const [name] = kept();
  const summary = fs.readFileSync(join(folder, ".sparkvet/runs", name));
  await bench.command("Sparkvet: Remove a Run");
  await find(".quick-input-list .monaco-list-row", "customer_orders").click();
  await expect.poll(kept).toEqual([]);
  // Later tests show it.
  fs.writeFileSync(join(folder, ".sparkvet/runs", name), summary);
});

it.skipIf(process.platform === "win32")("recovers from a crashed server (skipped on Windows)", async () => {
  // Only the server of this test runs from the scratch folder.
  const servers = (): number[] =>
    execFileSync("ps", ["-ww", "-eo", "pid,args"], { encoding: "utf8" })
      .split("\n")
      .filter((line) => line.includes(scratch) && line.includes("sparkvet.js lsp"))
      .map((line) => parseInt(line, 10));
  await expect.poll(servers).toHaveLength(1);
  const [crashed] = servers();
  if (!crashed) throw new Error("The server is not running.");
  process.kill(crashed, "SIGKILL");
  await expect.poll(() => servers().filter((pid) => pid !== crashed)).toHaveLength(1);
  await bench.open("Sessions.scala");
  await find(".squiggly-warning").first().waitFor();
});

it("lists the findings of unopened files, and follows a deletion", async () => {
  await bench.command("Sparkvet: Check Workspace");
  await find(".notification-list-item", /Sparkvet checked \d+ files/).waitFor();
  await bench.command("View: Toggle Maximized Panel");
  await find(".markers-panel .monaco-list-row", "spark-defaults.conf").first().waitFor();
  fs.rmSync(join(folder, "conf"), { recursive: true });
  await expect.poll(() => find(".markers-panel .monaco-list-row", "spark-defaults.conf").count()).toBe(0);
});

it("opens the right cell of a closed notebook from the Problems panel", async () => {
  await bench.command("View: Close All Editors");
  await bench.command("View: Toggle Maximized Panel");
  await find(".markers-panel-container input, .viewpane-filter input").first().fill("`far`");
  await find(".markers-panel .monaco-list-row", "Cell 32, line 2").first().click();
  await expect.poll(() => bench.text()).toContain('spark.table("far")');
  await bench.command("View: Toggle Panel Visibility");
});

it("groups findings in the side bar, takes a size there, and hides what the baseline has", async () => {
  await bench.open("customer_orders.py");
  await bench.command("Sparkvet: Focus on Findings View");
  await row("unbounded-collect").click();
  await row("customer_orders-").waitFor();
  await bench.screenshot("workspace");
  await row("unsized.py, line 3").click();
  await find(".tab.active", "unsized.py").waitFor();

  const source = find('[aria-label="Sources of Unknown Size"] .monaco-list-row', "crm.depots");
  await source.hover();
  await source.locator(".action-label").click();
  await find(".quick-input-list .monaco-list-row", "This table is small").click();
  await source.waitFor({ state: "detached" });

  await bench.command("Sparkvet: Group Findings by File");
  await row("orders.sql").waitFor();
  const check = [BIN, "check", "--no-cache", "--write-baseline", "sparkvet-baseline.json"];
  execFileSync(process.execPath, check, { cwd: folder, stdio: "pipe" });
  write("jobs/fresh.py", LEN_COLLECT);
  await bench.command("Sparkvet: Show Only Findings New Since the Baseline");
  await row("fresh.py").waitFor();
  await row("orders.sql").waitFor({ state: "detached" });
});

it("walks a new user from an example to a fix, a size and a run", async () => {
  await bench.command("View: Close All Editors");
  await bench.command("Welcome: Open Walkthrough...");
  await find(".quick-input-list .monaco-list-row", "Get started with Sparkvet").click();
  await find(".getting-started-step .monaco-button", /^Open the Example$/).click();
  await expect.poll(() => find(".squiggly-warning").count()).toBe(2);
  for (const [left, title] of [/Count the rows/, /This table is small/].entries()) {
    await bench.clickSquiggle("warning");
    await bench.choose(await bench.quickFix(title));
    await expect.poll(() => find(".squiggly-warning").count()).toBe(1 - left);
  }
  await bench.save();
  await find(".getting-started-step", "See what a real run cost").click();
  await find(".getting-started-step .monaco-button", "Import the Example's Run").click();
  await find(".notification-list-item", /Imported customer_orders.*100% of its task time/).waitFor();
  await expect.poll(() => bench.text()).toContain("400,000 rows");
  for (const step of ["Fix a finding", "Say what is large"])
    await find(".getting-started-step", step).locator(".codicon-getting-started-step-checked").waitFor();
  await find(".getting-started-step", "Follow a column").click();
  await find(".getting-started-step .monaco-button", "Open the Example on Columns").click();
  await find(".squiggly-warning").first().waitFor();
});

it("follows a column from a reader to its writer, completes it, and renames it in both", async () => {
  // An earlier test has put its finding in the baseline.
  await bench.command("Sparkvet: Show All Findings");
  await bench.open("fares_by_day.py");
  await bench.clickSquiggle("warning");
  await bench.choose(await bench.quickFix(/Change to fare_usd/));
  await find(".squiggly-warning").waitFor({ state: "detached" });
  await bench.save();

  await bench.goTo(9, 42);
  await bench.command("Show or Focus Hover");
  await find(".monaco-hover", /fare_usd.*decimal\(9,2\).*cents.*landing/s)
    .first()
    .waitFor();
  await bench.screenshot("columns");
  await bench.page.keyboard.press("Escape");

  await bench.goTo(11, 1);
  await bench.page.keyboard.type('daily.select("', { delay: 50 });
  await find(".suggest-widget .monaco-list-row", "takings").waitFor();
  await bench.page.keyboard.press("Escape");
  await bench.command("File: Revert File");

  await bench.goTo(9, 42);
  await bench.page.keyboard.press("F2");
  await bench.page.locator(".rename-box input").fill("paid");
  await bench.page.keyboard.press("Enter");
  await find(".notification-list-item .monaco-button", "Rename").click();
  await expect.poll(() => bench.text()).toContain('F.sum("paid")');
  await bench.goTo(9, 42);
  await bench.page.keyboard.press("F12");
  await find(".tab.active", "clean_trips.py").waitFor();
  await expect.poll(() => bench.text()).toContain('.alias("paid")');
  await bench.command("File: Save All");
});

it("has a details page with nothing that could be broken", async () => {
  await bench.command("View: Close All Editors");
  await bench.command("View: Show Extensions");
  await find(".extension-list-item", "Sparkvet").first().click();
  await webview().locator("h1", { hasText: "Sparkvet" }).waitFor();
  expect(await webview().locator("img, a[href]:not([href^='#'])").count()).toBe(0);
});

it("follows a configuration above the opened folder", async () => {
  await bench.command("Sparkvet: Show All Findings");
  fs.rmSync(join(folder, "sparkvet.json"));
  await bench.open("unsized.py");
  await find(".squiggly-warning").waitFor();
  write("../sparkvet.json", '{ "rules": { "unbounded-collect": "error" } }');
  await find(".squiggly-error").waitFor();
  fs.rmSync(join(scratch, "sparkvet.json"));
  await find(".squiggly-warning").waitFor();
});

it("fixes a notebook on save, though it begins with a heading", async () => {
  // VS Code runs a notebook's actions on save only in a trusted workspace, so this test comes last.
  await bench.command("Workspaces: Manage Workspace Trust");
  await find(".workspace-trust-editor .monaco-button", /^Trust(?! Parent)/)
    .first()
    .click();
  await find(".statusbar-item", "Restricted Mode").waitFor({ state: "detached" });
  await bench.open("on_save.ipynb");
  await bench.clickSquiggle("warning");
  await bench.page.keyboard.press("ControlOrMeta+S");
  const lastCell = (): string => JSON.parse(read("notebooks/on_save.ipynb")).cells[2].source.join("");
  await expect.poll(lastCell).toBe(COUNTED.slice(PRELUDE.length));
});
