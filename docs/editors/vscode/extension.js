const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { languages } = require("./package.json").contributes;

let client;

exports.activate = (context) => {
  const command = workspace.getConfiguration("sx").get("path");
  const extensions = languages.flatMap((language) => language.extensions);
  const watcher = workspace.createFileSystemWatcher(`**/*{${extensions.join(",")}}`);
  context.subscriptions.push(watcher);
  client = new LanguageClient("sx", { command, args: ["lsp"] }, {
    documentSelector: [
      ...languages.map(({ id }) => ({ language: id, scheme: "file" })),
      { language: "sx", scheme: "untitled" },
    ],
    synchronize: { fileEvents: watcher },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
