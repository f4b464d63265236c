import { callFunctionValue } from "./arguments";
import { namesBoundBy } from "./declarations";
import type { Dialect } from "./dialect";
import { setterKey } from "./functions";
import { pythonBuiltin, pythonMethod } from "./python/builtins";
import { classMember, declareClass, initializeObject, methodsOfClass } from "./python/classes";
import { pythonModule, pythonStatic, rootPackage } from "./python/modules";
import { fieldOf } from "./scope";
import { runStatements } from "./statements";

export const PYTHON: Dialect = {
  changesInPlace: true,
  blocksAreValues: false,
  declaresVariables: false,
  hasTruthiness: true,
  hasOverloads: false,
  iteratesPairs: false,
  dividesWhole: false,
  callMethod: "__call__",

  runBlock: (m, node) => runStatements(m, node.body, {}, false),
  runProgram: (m, { body }) => runStatements(m, body.body, m.at.scope, m.document.notebook),
  timeToRun: (node) => (namesBoundBy(node).includes("*") ? "at once" : "on use"),
  importTarget: (m, { level }, { path, bindsRoot }, { document }) =>
    bindsRoot ? rootPackage(m, document, path) : pythonModule(m, document, level, path),
  staticMember: pythonStatic,
  member(m, owner, name, site) {
    if (owner.kind !== "class" && owner.kind !== "instance") return pythonStatic(m, owner, name);
    const field = owner.kind === "instance" && !owner.after ? fieldOf(owner, name) : undefined;
    return field ?? classMember(m, owner, name, site);
  },

  setField(m, owner, name, value, site) {
    const setter = classMember(m, owner, setterKey(name), site);
    if (setter) callFunctionValue(m, setter, site, [value]);
    return setter !== undefined;
  },
  entered(m, value, site) {
    const enter = value.kind === "instance" ? classMember(m, value, "__enter__", site) : undefined;
    return enter ? callFunctionValue(m, enter, site, []) : value;
  },

  defineClass: declareClass,
  initialize: initializeObject,
  methodsOf: methodsOfClass,

  call: (m, callee, call) => (callee.kind === "library" ? pythonBuiltin(m, callee.path, call) : undefined),
  method: pythonMethod,
};
