/** MLlib's distributed matrices, which are RDDs of rows, entries or blocks. */
import { unknownSchema } from "../../columns/schema";
import { unknown } from "../../interpreter/values";
import { addAction } from "../actions";
import { addStep, frameBehind, lend, readUnseen } from "../steps";
import { frame } from "../values";
import type { Plugin } from "./plugin";

const MATRIX = /(^|\.mllib\.linalg\.distributed\.)((Indexed)?Row|Coordinate|Block)Matrix$/;
const GIVES_MATRIX = /^(to((Indexed)?Row|Coordinate|Block)Matrix|transpose|multiply|add|subtract|columnSimilarities)$/;
const CONTENTS = /^(entries|rows|blocks)$/;

export const MATRICES: Plugin = {
  names: MATRIX,
  call(m, _path, call) {
    const [rows] = call.args;
    if (!rows) return undefined;
    const { step } = rows.value.kind === "frame" ? rows.value : frameBehind(m, rows.value, rows.site, true);
    readUnseen(m, step);
    return frame(
      addStep(m, "pass", call, [step], { role: "library" }, { rdd: true, schema: unknownSchema() }),
      "matrix",
    );
  },
  method(m, receiver, call) {
    if (receiver.kind !== "frame" || receiver.face !== "matrix") return undefined;
    lend(m, call);
    if (GIVES_MATRIX.test(call.name) || /^(cache|persist)$/.test(call.name)) return receiver;
    if (call.name !== "toLocalMatrix") return CONTENTS.test(call.name) ? frame(receiver.step) : unknown();
    const result = addAction(m, receiver.step, call, "collect");
    for (const action of m.plan.steps("action").slice(-1)) action.wrapped = true;
    return result;
  },
  property: (_m, owner, { name }) =>
    owner.kind === "frame" && owner.face === "matrix" && CONTENTS.test(name) ? frame(owner.step) : undefined,
};
