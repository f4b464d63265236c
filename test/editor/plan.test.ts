import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FrameLocator, Locator } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { PRELUDE } from "../cli/sandbox";
import { LAKES, logOf } from "../runs/recorded";
import { type RunningEditor, startEditor } from "./vscode";
import { Workbench } from "./workbench";

const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "sparkvet-plan-")));
const folder = join(scratch, "project");
const rounds = Array.from(
  { length: 20 },
  (_, n) => `df = df.join(spark.table("warehouse.reference_table_${n}"), "key_${n}")\n`,
);
const FILES = {
  ...LAKES,
  "long_job.py": `${PRELUDE}from cleaning import tidy\ndf = spark.table("prod.orders")\n${rounds.slice(0, 10).join("")}df = tidy(df)\n${rounds.slice(10).join("")}df.write.saveAsTable("mart.wide")\nspark.table("prod.other").count()\n`,
  "cleaning.py": "def tidy(rows):\n    return rows.distinct()\n",
  "query.sql": "SELECT 1\n",
  "logs/1": logOf("market-1"),
  "logs/2": logOf("market-2"),
  "logs/other": logOf("spill"),
};

let editor: RunningEditor | undefined;
let bench: Workbench;
const find = (selector: string, hasText?: string | RegExp): Locator => bench.page.locator(selector, { hasText });
const view = (): FrameLocator => bench.page.frameLocator("iframe.webview:visible").frameLocator("#active-frame");
const card = (hasText: string | RegExp): Locator => view().locator(".step", { hasText }).first();
const press = (key: string): Promise<void> => bench.page.keyboard.press(key);
const pick = (hasText: string | RegExp): Promise<void> =>
  find(".quick-input-list .monaco-list-row", hasText).first().click();

/** What a person sees of the plan: its part, its zoom, the selected card and where that is. */
const sight = () =>
  view()
    .locator("body")
    .evaluate(() => {
      const selected = document.querySelector(".step[aria-current]");
      return {
        part: document.querySelector("select").selectedOptions[0]?.text.replace(/, line.*/, ""),
        zoom: document.querySelector<HTMLElement>(".graph").style.transform,
        selected: selected?.querySelector(".label").firstChild.textContent,
        top: Math.round(selected?.getBoundingClientRect().top / 4),
      };
    });
const focused = (): Promise<string | undefined> =>
  view()
    .locator("body")
    .evaluate(() =>
      document.hasFocus() ? document.querySelector(".step:focus .label")?.firstChild.textContent : undefined,
    );
/** Longer than the view waits before it draws again. */
const settle = (): Promise<void> => bench.page.waitForTimeout(2500);

beforeAll(async () => {
  for (const [name, text] of Object.entries(FILES)) {
    fs.mkdirSync(join(folder, name, ".."), { recursive: true });
    fs.writeFileSync(join(folder, name), text);
  }
  editor = await startEditor(folder, join(scratch, "vscode"), {
    "editor.autoClosingBrackets": "never",
    "editor.quickSuggestions": { other: "off" },
    "workbench.secondarySideBar.defaultVisibility": "hidden",
  });
  bench = new Workbench(editor.page);
  await find(".explorer-item", "long_job.py").waitFor({ timeout: 180_000 });
});

afterEach(async ({ task }) => {
  if (task.result?.state === "fail") await bench.screenshotFailure(task.name);
});

afterAll(async () => {
  await editor?.close();
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});

describe("the plan of a long job", () => {
  it("opens at full size on the step at the cursor, scrolls, and breaks no word", async () => {
    await bench.open("long_job.py");
    await find(".statusbar-item", "Sparkvet").waitFor();
    await bench.goTo(14, 1);
    await bench.command("Sparkvet: Show Plan");
    await card("write mart.wide").waitFor();
    const opened = await sight();
    expect(opened).toMatchObject({ part: "write mart.wide", zoom: "scale(1)", selected: "join on key_9" });
    expect(4 * opened.top).toBeGreaterThan(200);
    expect(4 * opened.top).toBeLessThan(600);
    const lines = await card("reference_table_9")
      .locator(".label")
      .evaluate((label) => {
        const word = new Range();
        word.setStart(label.firstChild, "read ".length);
        word.setEndAfter(label.firstChild);
        return word.getClientRects().length;
      });
    expect(lines).toBe(1);
    await card("join on key_9").hover();
    await bench.page.mouse.wheel(0, 100);
    await expect.poll(async () => (await sight()).top).toBeLessThan(opened.top);
    await view().getByLabel("Unfold all").click();
    await settle();
    expect((await sight()).zoom).toBe("scale(1)");
  });

  it("stays, with the keyboard, on going to a step in another file", async () => {
    await card("join on key_9").focus();
    await press("+");
    await press("ArrowDown");
    const before = await sight();
    expect(before).toMatchObject({ selected: "distinct", zoom: "scale(1.25)" });
    await press("Enter");
    await find(".tab.active", "cleaning.py").waitFor();
    await settle();
    expect([await sight(), await focused()]).toEqual([before, "distinct"]);
  });

  it("stays through half-typed code and a finished edit, and has the keyboard again on a return", async () => {
    const before = await sight();
    await find(".tab", /^long_job.py/).click();
    await settle();
    await bench.goTo(4, 100);
    await bench.page.keyboard.insertText(".filter(");
    await settle();
    expect(await sight()).toEqual(before);
    await bench.page.keyboard.insertText('"amount > 0")');
    await card("filter on amount").waitFor();
    expect(await sight()).toEqual(before);
    await bench.save();
    await find(".tab", "Plan: long_job.py").click();
    await expect.poll(focused).toBe("distinct");
  });

  it("keeps the keyboard through a redraw", async () => {
    fs.writeFileSync(join(folder, "cleaning.py"), "def tidy(rows):\n    return rows.distinct().repartition(7)\n");
    await card(/repartition 7|tidy/).waitFor();
    await expect.poll(focused).toMatch(/distinct|tidy/);
  });

  it("stays when its source is closed, and when the window reloads", async () => {
    await find(".tab", /^long_job.py/).click();
    await settle();
    const before = await sight();
    await bench.command("View: Close All Editors in Group");
    await settle();
    expect(await sight()).toEqual(before);
    await bench.command("Developer: Reload Window");
    await settle();
    await card("write mart.wide").waitFor();
    await settle();
    expect(await sight()).toEqual(before);
    await view().locator("select").selectOption({ index: 1 });
    await card("read prod.other").waitFor();
  });
});

it("gives the real cause for SQL that is not marked", async () => {
  await bench.open("query.sql");
  await bench.command("Sparkvet: Show Plan");
  await view().locator(".summary", { hasText: "query.sql is not marked as Spark SQL" }).waitFor();
});

it("offers each job of a pipeline by its name", async () => {
  await bench.open("main.py");
  await bench.command("Sparkvet: Show Plan");
  await view().locator(".step").first().waitFor();
  const titles = (await view().locator("option").allTextContents()).join("\n");
  for (const name of ["clean/orders", "clean/buyers", "marts/balances", "marts/by_country", "marts/products"])
    expect(titles).toContain(`write {root}/${name}`);
});

describe("with two runs", () => {
  it("an import counts the runs that matched, and a helper's plan has their numbers", async () => {
    await bench.command("View: Close All Editors");
    await bench.command("Sparkvet: Import Event Log");
    await pick("A folder");
    await find(".quick-input-list .monaco-list-row", "..").first().waitFor();
    await find(".quick-input-box input").fill(join(folder, "logs/"));
    await settle();
    await press("Enter");
    await find(
      ".notification-list-item",
      /2 of 3 runs matched this code, and 1 did not. The last: Skew in window/,
    ).waitFor();
    await bench.command("Notifications: Clear All Notifications");
    await find(".tab.active", "tables.py").waitFor();
    await bench.command("Sparkvet: Show Plan");
    await card("window by customer_id").locator(".measured", { hasText: "400,000 rows" }).waitFor();
    expect(await card("window by customer_id").innerText()).not.toContain("unbounded");
  });

  it("the user picks the run on the lines, and compares them", async () => {
    await bench.open("storage.py");
    await expect.poll(() => bench.text()).toMatch(/table.merge.*clean\/orders \d+%/);
    await bench.command("Sparkvet: Show a Run on the Lines");
    await find(".quick-input-list .monaco-list-row", "main-").last().click();
    await expect.poll(() => bench.text()).not.toMatch(/table.merge.*clean\/orders/);
    await bench.command("Sparkvet: Compare Runs");
    await expect.poll(() => bench.text()).toContain("By output, the largest change first");
  });
});
