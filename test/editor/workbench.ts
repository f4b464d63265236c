import { join } from "node:path";
import type { Locator, Page } from "playwright-core";
import { expect } from "vitest";
import { HOME } from "../cli/sandbox";

/** What a person does in VS Code, with keyboard and mouse. */
export class Workbench {
  constructor(readonly page: Page) {}

  async command(title: string): Promise<void> {
    await this.pick(`>${title}`, title);
  }

  async open(name: string): Promise<void> {
    await this.command("View: Close All Editors");
    await this.pick(name, name);
    await this.page.locator(".tab.active", { hasText: name }).waitFor();
  }

  async theme(name: string): Promise<void> {
    await this.command("Preferences: Color Theme");
    await this.page.locator(".quick-input-box input[placeholder*=Theme]").fill(name);
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: name }).first().click();
  }

  /** Clicks on the first squiggle of a kind, which puts the cursor in its finding. */
  async clickSquiggle(kind: "warning" | "error" | "info"): Promise<void> {
    await this.page.mouse.click(...(await this.middleOf(this.page.locator(`.squiggly-${kind}`).first())));
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.pick(`:${line}:${column}`, `line ${line}`);
  }

  /** Opens the quick fixes at the cursor, and gives the entry with this title. */
  async quickFix(title: RegExp): Promise<Locator> {
    const entry = this.page.locator(".action-widget .monaco-list-row", { hasText: title }).first();
    // VS Code drops the request if the squiggles change meanwhile, and a person would press the key again.
    await expect
      .poll(async () => {
        await this.page.keyboard.press("ControlOrMeta+Period");
        return entry.waitFor({ timeout: 5000 }).then(
          () => true,
          () => false,
        );
      })
      .toBe(true);
    return entry;
  }

  async choose(entry: Locator): Promise<void> {
    // The list ignores the mouse until it has moved.
    const middle = await this.middleOf(entry);
    await this.page.mouse.move(...middle, { steps: 5 });
    await this.page.mouse.click(...middle);
  }

  /** The code on screen. */
  async text(): Promise<string> {
    return (
      await this.page.locator(".editor-group-container .view-line, .notebookOverlay .view-line").allTextContents()
    )
      .join("\n")
      .replaceAll("\u00a0", " ");
  }

  async save(): Promise<void> {
    await this.page.keyboard.press("ControlOrMeta+S");
    await this.page.locator(".tab.dirty").waitFor({ state: "detached" });
  }

  /** Renews a picture of the manual, if SPARKVET_SCREENSHOTS is set. */
  async screenshot(name: string): Promise<void> {
    if (!process.env.SPARKVET_SCREENSHOTS) return;
    await this.page.waitForTimeout(1000);
    await this.page.screenshot({ path: join(HOME, "docs/images", `${name}.png`) });
  }

  async screenshotFailure(test: string): Promise<void> {
    await this.page.screenshot({ path: join(HOME, ".cache/editor-failures", `${test.replace(/\W+/g, "-")}.png`) });
  }

  private async middleOf(target: Locator): Promise<[number, number]> {
    await target.waitFor();
    const box = await target.boundingBox();
    if (!box) return this.middleOf(target);
    return [box.x + box.width / 2, box.y + box.height / 2];
  }

  private async pick(typed: string, entry: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(typed);
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: entry }).first().click();
  }
}
