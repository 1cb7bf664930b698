import "@vscode/codicons/dist/codicon.css";
import { render } from "preact";
import { messageOf } from "../src/protocol/shared";
import { App } from "./App";
import { connect } from "./state/store";
import "./styles/index.css";

const root = document.body.appendChild(document.createElement("div"));
connect().then(
  () => render(<App />, root),
  (error: unknown) => {
    root.textContent = messageOf(error);
  },
);
