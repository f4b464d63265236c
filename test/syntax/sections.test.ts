import * as fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { statementsIn } from "../../server/src/frontends/children";
import { lowerPython } from "../../server/src/frontends/python/lower";
import { lowerScala } from "../../server/src/frontends/scala/lower";
import { Sectioned } from "../../server/src/frontends/sectioned";
import { codeUnit } from "../../server/src/source/cell";
import { Parsers } from "../../server/src/syntax/parsers";
import { cutPython } from "../../server/src/syntax/python-sections";
import { cutScala } from "../../server/src/syntax/scala-sections";
import { grammars } from "../harness";
import { FIXTURES } from "../properties/fixtures";
import { mutate, mutations, runs } from "../properties/mutations";

const parsers = new Parsers(grammars);
beforeAll(() => parsers.start());

const LANGUAGES = {
  python: {
    extension: ".py",
    cut: cutPython,
    lower: lowerPython,
    sections: [
      "@a\n\n@b(\nc)\nasync def f(): pass\n",
      'text = """\ndef g():\\"""\n"""  # it\'s (\n',
      "if a < b < c:\n  a += 1\n# note\nelse:\r\n  pass\n",
      "class Job:\n  def first(self):\n    def inner(): pass\n  size = 1\n",
      "  @property\n  def second(self):\n    return '''\n  def no():'''\n",
      "  async def third(self): pass\n",
      "total = 1 + \\\r\nmore + [\nx, (')')\n]\n",
      "elsewhere = 'a\\\nb'\n",
    ],
    broken: "class Job:\n  def a(self): pass\n  def b(self):\n    f(x, [\n  def c(self): pass\n",
  },
  scala: {
    extension: ".scala",
    cut: cutScala,
    lower: lowerScala,
    sections: [
      "package jobs\nimport a.{b, c}\nobject Job extends App {\n  val brace = '}'\n",
      '  def first = s"${if (a) { "}" } else "{"}" /* /* } */ */\n  val size = 1\n',
      '  @inline\n  private def second(\n  a: Int) = {\n    def inner = """\n  def no = }"""\n  }\n',
      '  @Doc("its type")\n  @Other\n  def fourth = 4\n@Test\n  def fifth = 5\n',
      "  override def third = new Task { def run = 1 }\n}\n\n",
      "case class Row(a: Int)\n",
    ],
    broken: "object Job {\n  def a = 1\n  def b = f(x, g(\n  def c = 2\n}\n",
  },
};

/** Anonymous classes are numbered as they are met. */
const unnumbered = (program) => JSON.parse(JSON.stringify(program).replace(/\$\d+"/g, '"'));

describe.each(Object.entries(LANGUAGES))("%s", (language, { extension, cut, lower, sections, broken }) => {
  const whole = (unit) => lower(unit, parsers.parse(language, unit.text, unit.start));
  const sectioned = (text, earlier?) => new Sectioned(codeUnit(language, text, 3), cut, whole, earlier);
  const text = sections.join("");
  const membersOf = ({ program }) => program.body.body.find(({ name }) => name === "Job").body;

  test("is cut only where a definition or a method of a top-level class starts", () => {
    const found = [];
    for (let start = 0; start < text.length;) found.push(text.slice(start, (start = cut(text, start).end)));
    expect(found).toEqual(sections);
  });

  test("valid code gives the same program in sections as in one piece", () => {
    const files = FIXTURES.filter((fixture) => fixture.file.endsWith(extension) && !/^[%!]/m.test(fixture.text));
    expect(files).not.toEqual([]);
    for (const code of [text, ...files.map((fixture) => fixture.text)])
      expect(unnumbered(sectioned(code).program)).toEqual(unnumbered(whole(codeUnit(language, code, 3))));
  });

  test("an edit in one method leaves the nodes of the others, at their new places", () => {
    const earlier = sectioned(text);
    const third = membersOf(earlier).at(-1);
    const edited = text.replace("second", "the_second");
    const later = sectioned(edited, earlier);
    expect(unnumbered(later.program)).toEqual(unnumbered(sectioned(edited).program));
    expect(membersOf(later).at(-1)).toBe(third);
  });

  test("sections that move or repeat give the program of the new text", () => {
    const moved = [...sections.toReversed(), ...sections].join("");
    expect(unnumbered(sectioned(moved, sectioned(text)).program)).toEqual(unnumbered(sectioned(moved).program));
  });

  test("after any edits, and after undoing them, the program equals a fresh one", async () => {
    const property = fc.property(mutations, (changes) => {
      const versions = changes.map((_, index) => changes.slice(0, index + 1).reduce(mutate, text));
      let current = sectioned(text);
      for (const version of [...versions, text]) {
        current = sectioned(version, current);
        expect(unnumbered(current.program)).toEqual(unnumbered(sectioned(version).program));
      }
    });
    await fc.assert(property, runs(60));
  });

  test("an open bracket does not swallow the next method", () => {
    expect(membersOf(sectioned(broken)).at(-1)).toMatchObject({ kind: "function", name: "c" });
  });
});

describe("an importer's view of Python", () => {
  const { sections } = LANGUAGES.python;
  const parsed = [];
  const lower = (unit) => (parsed.push(unit.text), lowerPython(unit, parsers.parse("python", unit.text, unit.start)));
  const sectioned = (text) => new Sectioned(codeUnit("python", text, 0), cutPython, lower);
  const read = (nodes) =>
    nodes
      .flatMap(statementsIn)
      .map((node) => (node.kind === "class" ? { ...node, end: 0, body: read(node.body) } : node));

  test("parses a function only when it is read, and only once", () => {
    const [plain, method, more] = [
      "def f():\n  pass\n",
      "  @property\n  def g(self): pass\n",
      "  def h(self): pass\n  size = 1\n",
    ];
    const file = sectioned(`${plain}class C:\n  "Text."\n${method}${more}`);
    parsed.length = 0;
    const [f, { body }] = file.declarations.body.body;
    expect(parsed).toEqual(['class C:\n  "Text."\n', more]);
    expect(body[1]).toMatchObject({ kind: "unread", name: "g", decorators: ["property"] });
    expect(f.read()).toEqual([file.program.body.body[0]]);
    expect(parsed.filter((text) => text === plain)).toHaveLength(1);
  });

  test("parses a function that is over the limits only once", () => {
    const file = sectioned(`def f():\n  return ${"(".repeat(2000)}1${")".repeat(2000)}\n`);
    parsed.length = 0;
    const [f] = file.declarations.body.body;
    expect([f.read(), f.read()]).toEqual([[], []]);
    expect(() => file.program).toThrow("nested more than 1,000 levels");
    expect(parsed).toHaveLength(1);
  });

  test("comes to the whole program, whatever the edits", async () => {
    const property = fc.property(mutations, (changes) => {
      const text = changes.reduce(mutate, sections.join(""));
      const file = sectioned(text);
      fc.pre(file.program.errors.length === 0);
      expect(read(sectioned(text).declarations.body.body)).toEqual(read(file.program.body.body));
    });
    await fc.assert(property, runs(60));
  });
});
