// Runs inside the extension host. The result goes to a file, which either editor can write.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");
const vscode = require("vscode");

const tabs = () =>
  vscode.window.tabGroups.all
    .flatMap((group) => group.tabs)
    .filter(({ input }) => input?.viewType?.endsWith("binaryFile.table"));

async function expectTabs(labels) {
  for (let waited = 0; waited < 200 && tabs().length !== labels.length; waited++) await sleep(50);
  await sleep(200);
  assert.deepEqual(
    tabs().map(({ label }) => label),
    labels,
  );
}

const inWorkspace = (name) => vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, name);
const extension = () => vscode.extensions.getExtension("binary-file-explorer.binary-file-explorer");

const CHECKS = {
  "it is not active until a command runs": () => assert.equal(extension().isActive, false),
  async "a folder, and several picked items, each open a panel"() {
    await vscode.commands.executeCommand("binaryFile.open", inWorkspace("pets"));
    await vscode.commands.executeCommand("binaryFile.open", inWorkspace("one.txt"), [
      inWorkspace("one.txt"),
      inWorkspace("pets"),
    ]);
    await expectTabs(["pets", "one.txt and 1 more"]);
  },
  async "every command of the manifest exists"() {
    const registered = await vscode.commands.getCommands();
    assert.deepEqual(
      extension().packageJSON.contributes.commands.filter(
        ({ command }) => !registered.includes(command),
      ),
      [],
    );
  },
  "a workspace can set options, but not where credentials go"() {
    const settings = vscode.workspace.getConfiguration("binaryFile", inWorkspace("pets"));
    assert.deepEqual([settings.get("pathGlobFilter"), settings.get("s3.endpoint")], ["*.txt", ""]);
  },
  async "closing the tabs leaves no panel"() {
    await vscode.window.tabGroups.close(tabs());
    await expectTabs([]);
  },
};

exports.run = async () => {
  const results = {};
  for (const [name, check] of Object.entries(CHECKS))
    results[name] = await (async () => check())().then(
      () => "passed",
      (error) => error.message,
    );
  const file = inWorkspace("results.json").fsPath;
  fs.writeFileSync(`${file}.part`, JSON.stringify(results));
  fs.renameSync(`${file}.part`, file);
};
