import * as fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { Language, Parser } from "web-tree-sitter";
import { Parsers } from "../../server/src/syntax/parsers";
import { grammars } from "../harness";
import { FIXTURES, PROGRAMS } from "../properties/fixtures";
import { mutated, runs } from "../properties/mutations";

const PUNCTUATION = new Set(["(", ")", "[", "]", "{", "}", ",", ".", ";", "arguments"]);
const OFFSET = 7;
const parsers = new Parsers(grammars);
const publicParsers = {};

beforeAll(async () => {
  await parsers.start();
  for (const name of ["python", "scala"])
    publicParsers[name] = new Parser().setLanguage(await Language.load(grammars(name)));
});

/** The same copy, made through tree-sitter's public cursor. */
function copyByCursor(tree) {
  const [comments, errors, top] = [[], [], []];
  const cursor = tree.walk();
  const visit = (siblings) => {
    const { nodeType: type, nodeIsNamed: named } = cursor;
    const span = { start: cursor.startIndex + OFFSET, end: cursor.endIndex + OFFSET };
    if (cursor.nodeIsMissing || type === "ERROR") errors.push(span);
    if (type === "comment" || type === "block_comment") return void comments.push(span);
    const isBracket = named ? type === "arguments" && span.end - span.start === 1 : PUNCTUATION.has(type);
    if (isBracket || type === "line_continuation") return;
    const children = [];
    siblings.push({ type, named, field: cursor.currentFieldName ?? undefined, ...span, children });
    if (!named || !cursor.gotoFirstChild()) return;
    do visit(children);
    while (cursor.gotoNextSibling());
    cursor.gotoParent();
  };
  visit(top);
  cursor.delete();
  return { root: top[0], comments, errors };
}

function agrees({ file, text }) {
  const language = file.endsWith(".py") ? "python" : "scala";
  const tree = publicParsers[language].parse(text);
  expect(JSON.stringify(parsers.parse(language, text, OFFSET))).toBe(JSON.stringify(copyByCursor(tree)));
  tree.delete();
}

const hasTree = ({ file }) => /\.(py|sc|scala)$/.test(file);

test("the tree that is read from memory is the one that the cursor walks", () => {
  FIXTURES.filter(hasTree).forEach(agrees);
});

test("it is so for empty files, and for tokens and gaps too long to be stored inline", () => {
  for (const file of ["a.py", "a.scala"]) {
    for (const text of ["", "\n\n", `${"\n".repeat(300)}${"x".repeat(300)} =${" ".repeat(300)}1\n`])
      agrees({ file, text });
  }
});

test("it is so for broken code", async () => {
  await fc.assert(fc.property(mutated(PROGRAMS.filter(hasTree)), agrees), runs(100));
});
