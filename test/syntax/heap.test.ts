import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { Language, Parser } from "web-tree-sitter";
import { Parsers } from "../../server/src/syntax/parsers";
import { sectionsOf } from "../../server/src/syntax/sections";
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
  FIXTURES.filter((fixture) => hasTree(fixture) && !/^[%!]/m.test(fixture.text)).forEach(agrees);
});

test("it is so for empty files, and for tokens and gaps too long to be stored inline", () => {
  for (const file of ["a.py", "a.scala"]) {
    for (const text of ["", "\n\n", `${"\n".repeat(300)}${"x".repeat(300)} =${" ".repeat(300)}1\n`])
      agrees({ file, text });
  }
});

test("it is so for broken code", () => {
  const property = fc.property(mutated(PROGRAMS.filter(hasTree)), ({ file, text }) => {
    for (const section of file.endsWith(".py") ? sectionsOf(text) : [text]) agrees({ file, text: section });
  });
  fc.assert(property, runs(100));
});

test("Python is cut only where a top-level statement starts", () => {
  const statements = [
    "@a\n\n@b(\nc)\nasync def f(): pass\n",
    'text = """\ndef g():\\"""\n"""  # it\'s (\n',
    "if a:\n  pass\n# note\nelse:\r\n  pass\n",
    "total = 1 + \\\r\nmore + [\nx, ')'\n]\n",
    "elsewhere = 'a\\\nb'",
  ];
  expect(sectionsOf(statements.join(""))).toEqual(statements);
  agrees({ file: "a.py", text: statements.join("") });
});

test("an open bracket does not swallow the next definition", () => {
  const { root } = parsers.parse("python", "x = f(a, [\ndef g():\n    pass\n", 0);
  expect(root.children.at(-1).type).toBe("function_definition");
});
