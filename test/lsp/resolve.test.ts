import { expect, test } from "vitest";
import type * as lsp from "vscode-languageserver/node";
import { COUNTED, HARMFUL_FIX, LEN_COLLECT } from "../cli/sandbox";
import { Editor } from "./editor";

const RESOLVES = {
  workspace: { workspaceEdit: { documentChanges: true } },
  textDocument: {
    codeAction: {
      codeActionLiteralSupport: { codeActionKind: { valueSet: [] } },
      resolveSupport: { properties: ["edit"] },
    },
  },
};

async function firstFix(text: string) {
  const editor = await Editor.start({ "a.py": text }, {}, ["."], RESOLVES);
  const told: string[] = [];
  editor.connection.onNotification(
    "window/showMessage",
    ({ message }: lsp.ShowMessageParams) => void told.push(message),
  );
  editor.open("a.py");
  const [offered] = await editor.actions("a.py");
  expect(offered.edit).toBeUndefined();
  const resolve = (): Promise<lsp.CodeAction> => editor.connection.sendRequest("codeAction/resolve", offered);
  return { editor, told, resolve };
}

test("a fix gets its edit when it is chosen, and the check of it leaves no trace", async () => {
  const { editor, resolve } = await firstFix(LEN_COLLECT);
  expect(editor.applied(await resolve())).toBe(COUNTED);
  expect(editor.applied(await resolve())).toBe(COUNTED);
});

test("a fix whose result is wrong gets no edit, and the user is told", async () => {
  const { told, resolve } = await firstFix(HARMFUL_FIX);
  expect((await resolve()).edit).toBeUndefined();
  expect(told).toEqual([expect.stringContaining("a new error (unknown-column)")]);
});

test("a fix of an older text gets no edit", async () => {
  const { editor, told, resolve } = await firstFix(LEN_COLLECT);
  editor.change("a.py", `# moved\n${LEN_COLLECT}`);
  expect((await resolve()).edit).toBeUndefined();
  expect(told).toEqual([expect.stringContaining("has changed")]);
});
