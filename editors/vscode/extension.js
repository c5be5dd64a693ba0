const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = { command: workspace.getConfiguration("opgen").get("path"), args: ["lsp"] };
  client = new LanguageClient("opgen", server, {
    documentSelector: [{ language: "opg" }],
    synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.opg") },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
