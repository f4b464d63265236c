import { beforeAll, expect, test } from "vitest";
import { lowerPython } from "../../server/src/frontends/python/lower";
import { PythonModule } from "../../server/src/frontends/python/module";
import { codeUnit } from "../../server/src/source/cell";
import { Parsers } from "../../server/src/syntax/parsers";
import { endOfSection } from "../../server/src/syntax/sections";
import { grammars } from "../harness";
import { FIXTURES } from "../properties/fixtures";

const parsers = new Parsers(grammars);
beforeAll(() => parsers.start());

const lower = (unit) => lowerPython(unit, parsers.parse("python", unit.text, unit.start));
const moduleOf = (text, earlier?) => new PythonModule(codeUnit("python", text, 3), lower, earlier);

const STATEMENTS = [
  "@a\n\n@b(\nc)\nasync def f(): pass\n",
  'text = """\ndef g():\\"""\n"""  # it\'s (\n',
  "if a < b < c:\n  a += 1\n# note\nelse:\r\n  pass\n",
  "total = 1 + \\\r\nmore + [\nx, (')')\n]\n",
  "elsewhere = 'a\\\nb'\n",
];

test("Python is cut only where a top-level statement starts", () => {
  const text = STATEMENTS.join("");
  const sections = [];
  for (let start = 0; start < text.length;) sections.push(text.slice(start, (start = endOfSection(text, start))));
  expect(sections).toEqual(STATEMENTS);
});

test("valid code gives the same program in sections as in one piece", () => {
  const modules = FIXTURES.filter(({ file, text }) => file.endsWith(".py") && !/^[%!]/m.test(text));
  for (const text of [STATEMENTS.join(""), ...modules.map((fixture) => fixture.text)])
    expect(moduleOf(text).program).toEqual(lower(codeUnit("python", text, 3)));
});

test("statements that move or repeat are reused at their new places", () => {
  const earlier = moduleOf(STATEMENTS.join(""));
  const [first] = earlier.program.body.body;
  const text = [...STATEMENTS.toReversed(), ...STATEMENTS].join("");
  const { program } = moduleOf(text, earlier);
  expect(program).toEqual(moduleOf(text).program);
  expect(program.body.body).toContain(first);
});

test("an open bracket does not swallow the next definition", () => {
  expect(moduleOf("x = f(a, [\ndef g():\n    pass\n").program.body.body.at(-1).kind).toBe("function");
});
