// Ways to write the same program differently. Each takes a program, its text and random numbers, and gives edits.
import { descendantsOf } from "../../server/src/frontends/children";

const insertion = (at, text) => ({ start: at, end: at, text });
const outer = (node) => node.bracketed ?? node;

/** The nodes outside strings, whose text is not ours to lay out. */
function codeOf(program) {
  return descendantsOf(program.body, (node) => node.kind !== "text");
}

/** Gives a meaningless name to each variable that is only ever assigned. `spark` is defined by the platform. */
export function renameVariables(program, text, random) {
  const nodes = descendantsOf(program.body);
  const fixed = new Set(["spark", "sc", "_"]);
  for (const node of nodes) {
    if (node.kind === "member" || node.kind === "class") fixed.add(node.name);
    if (node.kind === "import") for (const { as, path } of node.names) fixed.add(as).add(path[0]);
    if (node.kind === "class") for (const { name } of node.parameters) fixed.add(name);
    if (node.kind === "function") for (const { name } of [node, ...node.parameterLists.flat()]) fixed.add(name);
  }
  const assigned = nodes.flatMap((node) =>
    node.kind === "bind" && node.target.kind === "name" ? node.target.name : [],
  );
  const chosen = [...new Set(assigned)].filter((name) => !fixed.has(name) && random() % 4 > 0);
  const uses = nodes.filter(
    (node) => node.kind === "name" && chosen.includes(node.name) && text.slice(node.start, node.end) === node.name,
  );
  return [...new Map(uses.map((node) => [node.start, node])).values()].map(({ start, end, name }) => ({
    start,
    end,
    text: `v${chosen.indexOf(name)}`,
  }));
}

/** Puts spaces, line breaks and comments between the arguments of calls, and brackets around some. */
export function reformat(program, text, random) {
  const comment = program.language === "python" ? "#" : "//";
  const gaps = ["", " ", "\n        ", `  ${comment} note\n\t`, "\r\n  "];
  return codeOf(program).flatMap((node) => {
    if (node.kind !== "call" || node.form || text[node.end - 1] !== ")") return [];
    return node.arguments.flatMap((argument) => {
      if (!/[(,]\s*$/.test(text.slice(node.callee.end, argument.start)) || argument.end === node.end) return [];
      const { value } = argument;
      const wraps = !argument.spread && /^(name|text|literal|call)$/.test(value.kind) && random() % 4 === 0;
      const brackets = wraps ? [insertion(outer(value).start, "("), insertion(outer(value).end, ")")] : [];
      return [insertion(argument.start, gaps[random() % gaps.length]), ...brackets];
    });
  });
}

/** Turns `x = a.f().g()` into `part = a.f()` and `x = part.g()`. */
export function splitChains(program, text, random) {
  const statements = codeOf(program).flatMap((node) => (node.kind === "block" ? node.body : []));
  const edits = [];
  for (const statement of statements) {
    const { start } = outer(statement);
    const margin = text.slice(text.lastIndexOf("\n", start) + 1, start);
    const links = [];
    let node = statement.kind === "bind" || statement.kind === "jump" ? statement.value : statement;
    while (node?.kind === "call" || node?.kind === "member") {
      if (node.kind === "member" && node.object.kind === "call") links.push(node.object);
      node = node.kind === "call" ? node.callee : node.object;
    }
    if (links.length === 0 || margin.trim() || edits.some((edit) => edit.start < start && start < edit.end)) continue;
    const head = outer(links[random() % links.length]);
    const name = `part${edits.length}`;
    const declaration = `${program.language === "scala" ? "val " : ""}${name} = (${text.slice(head.start, head.end)})`;
    if (edits.some((edit) => edit.start < head.end && head.start < edit.end)) continue;
    edits.push(insertion(start, `${declaration}\n${margin}`), { start: head.start, end: head.end, text: name });
  }
  return edits;
}
