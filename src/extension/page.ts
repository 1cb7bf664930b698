// The HTML frame that a panel's script runs in.
import { randomBytes } from "node:crypto";
import * as vscode from "vscode";

export const VIEW_TYPE = "binaryFile.table";

function newNonce(): string {
  return randomBytes(18).toString("base64");
}

/** The page holds no text of the user's, and may load only our own files and the bytes that we send it. */
export function showPage(webview: vscode.Webview, extensionUri: vscode.Uri): void {
  const dist = vscode.Uri.joinPath(extensionUri, "dist");
  const url = (name: string): string =>
    webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  const nonce = newNonce();
  // The toolkit looks for this in a meta tag, to test a selector in a style element.
  const styleNonce = newNonce();
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src ${webview.cspSource} 'nonce-${styleNonce}'`,
    `font-src ${webview.cspSource}`,
    "img-src blob:",
    "media-src blob:",
    "base-uri 'none'",
    "form-action 'none'",
  ];
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [dist] };
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
    <meta property="csp-nonce" content="${styleNonce}">
    <title>Binary File Table</title>
    <link rel="stylesheet" href="${url("webview.css")}">
  </head>
  <body><script nonce="${nonce}" src="${url("webview.js")}"></script></body>
</html>`;
}
