import fs from "node:fs";
import path from "node:path";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { PROJECT } from "../../harness/tools.mjs";
import { openWorkbench } from "../../harness/workbench.mjs";
import { filesIn } from "./files.mjs";

/** One VS Code for a file's tests. Each test starts with no editor open; a failed one leaves a screenshot. */
export function useWorkbench(folder, options = () => ({})) {
  const pageErrors = [];
  const code = {
    button: (name) => code.panel.getByRole("button", { name, exact: typeof name === "string" }),
    header: (name) => code.panel.getByRole("columnheader", { name: new RegExp(`^${name} `) }),
    cell: (text) => code.panel.getByRole("gridcell").filter({ hasText: text }).first(),
    headers: () => code.panel.getByRole("columnheader").allTextContents(),
    /** The file names on screen, in order. */
    names: () => code.panel.locator("[role=gridcell] .name").allTextContents(),
    status: () => code.panel.locator("footer .facts").textContent(),
    expectStatus: (pattern) => expect.poll(code.status).toMatch(pattern),
    see: (text) => code.panel.getByText(text).first().waitFor(),
    /** Waits for this many pictures that the browser has really decoded. */
    expectPictures: (count) =>
      expect
        .poll(() =>
          code.panel
            .locator(".thumbnail img")
            .evaluateAll((all) => all.filter((img) => img.naturalWidth).length),
        )
        .toBeGreaterThanOrEqual(count),
    /** The logs, settings and saved state that hold this text. */
    profileFilesHolding: (text) =>
      filesIn(code.profile).filter((name) => {
        const file = path.join(code.profile, name);
        return fs.statSync(file).isFile() && fs.readFileSync(file).includes(text);
      }),
    async menu(target, label) {
      await target.click({ button: "right" });
      await code.choose(label);
    },
    /** Accepts the save dialog, and gives the path that it proposed. */
    async acceptSave() {
      const input = code.picker.locator(".quick-input-box input");
      await expect.poll(() => input.inputValue()).toMatch(/\.parquet$/);
      const proposed = await input.inputValue();
      await code.picker.getByRole("button", { name: "OK" }).click();
      return proposed;
    },
  };
  beforeAll(async () => {
    Object.assign(code, await openWorkbench(folder, options()));
    code.page.on(
      "pageerror",
      (error) => /webview\.js/.test(error.stack) && pageErrors.push(error.stack),
    );
  });
  afterEach(async ({ task }) => {
    if (task.result.state === "fail") {
      fs.mkdirSync(path.join(PROJECT, "test-results"), { recursive: true });
      await code.page.screenshot({
        path: path.join(
          PROJECT,
          "test-results",
          `${task.name.replace(/\W+/g, "-").slice(0, 60)}.png`,
        ),
      });
    }
    await code.closeAll();
    expect(pageErrors.splice(0)).toEqual([]);
  });
  afterAll(() => code.close?.());
  return code;
}
