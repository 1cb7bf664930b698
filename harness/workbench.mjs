// Drives VS Code in a browser as a user would. The tests, the benchmark and the screenshots share it.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";
import { startCodeServer, workbenchUrl } from "./editor.mjs";
import { findProgram, needSystemPackages, VSIX } from "./tools.mjs";

const SETTINGS = {
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.tips.enabled": false,
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
  "explorer.compactFolders": false,
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
};

export function launchBrowser() {
  // Nothing that the workbench might look up leaves this machine.
  const args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"];
  if (process.platform !== "linux") return chromium.launch({ channel: "chrome", args });
  const find = () => findProgram("google-chrome", "chromium", "chromium-browser");
  needSystemPackages(find(), "chromium", "fonts-liberation");
  return chromium.launch({ executablePath: find(), args });
}

function appears(locator, timeout) {
  return locator.waitFor({ timeout }).then(
    () => true,
    () => false,
  );
}

function workbenchOf(page) {
  const picker = page.locator(".quick-input-widget");
  const workbench = {
    page,
    picker,
    /** The panel whose tab is in front. */
    panel: page.frameLocator("iframe.webview:visible").frameLocator("#active-frame"),
    item: (name) =>
      page.locator(".explorer-folders-view").getByRole("treeitem", { name, exact: true }),
    /** A click on a context menu's item can be lost, but Enter is not. */
    async choose(label) {
      const item = page.getByRole("menuitem", { name: label, exact: true });
      await item.hover();
      await page.keyboard.press("Enter");
      await item.waitFor({ state: "hidden" });
    },
    async pick(label, options) {
      await picker
        .locator(".monaco-list-row")
        .filter({ has: page.getByText(label, { exact: true }) })
        .first()
        .click(options);
    },
    async command(title) {
      // An editor that is still opening takes the focus, and that closes the palette.
      for (let attempt = 1; ; attempt++) {
        try {
          await page.locator(".command-center .search-label").click();
          await picker.locator("input[type=text]").fill(`>${title}`, { timeout: 2000 });
          return await workbench.pick(title, { timeout: 5000 });
        } catch (error) {
          if (attempt === 4) throw error;
          await page.keyboard.press("Escape");
        }
      }
    },
    /** Answers the input box with this title. */
    async answer(title, text) {
      await picker.getByText(title, { exact: true }).waitFor();
      await picker.locator(".quick-input-box input").fill(text);
      await page.keyboard.press("Enter");
    },
    async openMenuOf(name) {
      const offered = page.getByRole("menuitem", { name: "Open as Binary File Table" });
      const aimedAt = workbench.item(name).and(page.locator(".focused"));
      // Just after the window loads, the extension's items are not in the menu yet.
      // A new file that shows up in the explorer can move another row under the pointer.
      for (let attempt = 0; attempt < 30; attempt++) {
        await workbench.item(name).click({ button: "right" });
        if ((await appears(offered, 1000)) && (await aimedAt.count())) return;
        await page.keyboard.press("Escape");
      }
      throw new Error(`The explorer's menu for ${name} has no Open as Binary File Table.`);
    },
    async open(name) {
      const title = new RegExp(`^${name.replace(/\W/g, "\\$&")}`);
      const tab = page.getByRole("tab", { name: title, selected: true });
      // The menu closes with nothing chosen if the focus moves, as it may after an editor closes.
      for (let attempt = 0; attempt < 3; attempt++) {
        await workbench.openMenuOf(name);
        await workbench.choose("Open as Binary File Table");
        if (await appears(tab, 15_000)) return workbench.panel;
      }
      throw new Error(`No tab opened for ${name}.`);
    },
    async openPath(text) {
      await workbench.command("Binary File: Open Path or Glob…");
      await workbench.answer("Open Path or Glob", text);
      return workbench.panel;
    },
    async closeAll() {
      await page.keyboard.press("Escape");
      await workbench.command("View: Close All Editors");
      await page.locator("iframe.webview").first().waitFor({ state: "detached" });
    },
    async setTheme(name, kind) {
      await workbench.command("Preferences: Color Theme");
      await picker.getByPlaceholder(/^Select Color Theme/).fill(name);
      await workbench.pick(name);
      await workbench.panel.locator(`body[data-vscode-theme-kind="${kind}"]`).waitFor();
    },
    clipboard: () => page.evaluate(() => navigator.clipboard.readText()),
  };
  return workbench;
}

/** A clean profile with the packaged VSIX installed, showing `folder`. */
export async function openWorkbench(
  folder,
  { settings, env, viewport = { width: 1440, height: 860 }, scale = 1, extraExtension } = {},
) {
  const profile = fs.mkdtempSync(path.join(os.tmpdir(), "binaryfile-profile-"));
  const server = await startCodeServer({
    profile,
    vsix: VSIX,
    settings: { ...SETTINGS, ...settings },
    env,
  });
  const browser = await launchBrowser();
  const context = await browser.newContext({
    viewport,
    deviceScaleFactor: scale,
    timezoneId: "UTC",
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const page = await context.newPage();
  page.setDefaultTimeout(30_000);
  await page.goto(
    workbenchUrl(server, folder, extraExtension && { extensionDevelopmentPath: extraExtension }),
  );
  await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
  return {
    ...workbenchOf(page),
    profile,
    server,
    async close() {
      await browser.close();
      await server.stop();
      fs.rmSync(profile, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
