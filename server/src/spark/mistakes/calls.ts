/** Holds each call of Spark's against what Spark has and takes. */
import { columnNamed } from "../../columns/schema";
import { descendantsOf } from "../../frontends/children";
import { locateInString } from "../../interpreter/strings";
import {
  argument,
  positional,
  textOf,
  unknown,
  type Given,
  type Invocation,
  type Value,
} from "../../interpreter/values";
import { locationOf, siteAt } from "../../places/site";
import {
  acceptedWords,
  hasMember,
  isPandasMember,
  type Owner,
  refusalsOf,
  type Signature,
  signaturesOf,
  takesKeyword,
  type ValueKind,
  type WordKind,
} from "../data/api";
import { targetVersion, versionAtLeast } from "../data/environment";
import type { Driver } from "../driver";
import { addStep } from "../steps";
import { actionOf } from "../values";
import { noteMistake } from "./note";
import { frameOf, isSureColumn, ownerOf } from "./owners";
import { checkPatterns } from "./sql";

/** Python's own functions that need a value or a collection, and that `pyspark.sql.functions` may be meant for. */
const BUILTINS = /^(max|min|sum|round|abs|len|int|float|sorted)$/;
const STAR_OF_FUNCTIONS = /^[ \t]*from\s+pyspark\.sql\.functions\s+import\s+\*/m;
const SORTS = /^(sort|orderBy|sortWithinPartitions)$/;
const LIST_METHODS = /^(count|sort|index|copy)$/;
const OLD_SESSION = /\b(SQL|Hive)Context\b|\bsqlContext\b/;
const SESSION = /\bSparkSession\b|\bspark\.(read|sql|table)\b/;
/** Any star import, but that of Spark's types, may hide one of Python's own functions. */
const HIDES_BUILTINS = /^[ \t]*from\s+(?!pyspark\.sql\.types\b)\S+\s+import\s+\*/m;

/** Spark 1 and 2 were not read, so nothing is known of what they lack. */
function isTooOld({ plan, host, currentDocument }: Driver): boolean {
  const { sparkVersion } = plan.environment;
  if (sparkVersion !== undefined) return !versionAtLeast(sparkVersion, "3.0");
  return host.mentions(currentDocument, OLD_SESSION) && !host.mentions(currentDocument, SESSION);
}

function keywordAt({ site }: Invocation, keyword: string): ReturnType<typeof site.origin.locate> | undefined {
  const written = site.node.kind === "call" ? site.node.arguments.find(({ name }) => name === keyword) : undefined;
  return written && site.origin.locate({ start: written.start, end: written.start + keyword.length });
}

/** False if the member, or its keyword, is not there today. */
function checkPresence(m: Driver, owner: Owner, call: Invocation, keyword?: string): boolean {
  const [{ environment }, { node }] = [m.plan, call.site];
  const target = targetVersion(environment);
  // pandas-on-Spark's frames and series are not told apart.
  const owners: Owner[] = owner === "ps.DataFrame" ? [owner, "ps.Series"] : [owner];
  const has = (version?: string): boolean => owners.some((each) => hasMember(each, call.name, version, keyword));
  const isPandas = owner.startsWith("ps");
  const isThere = has(isPandas ? "3.5" : environment.sparkVersion);
  const onTarget =
    isThere &&
    target !== undefined &&
    versionAtLeast(target, "3.5") &&
    !has(target) &&
    has(environment.sparkVersion ?? "3.5");
  if (onTarget || (!isThere && !isPandas && !isTooOld(m)))
    noteMistake(
      m,
      call,
      { is: "missing", owner, keyword, onTarget, bare: node.kind === "call" && node.callee.kind === "name" },
      keyword === undefined ? undefined : keywordAt(call, keyword),
    );
  return isThere;
}

function kindOf({ value, site: { node } }: Given): ValueKind | undefined {
  if (value.kind === "column") return isSureColumn(value) ? "c" : undefined;
  // A variable that still holds None has most often been set by code that we did not see, and a method overridden.
  const isPlainCall = node.kind === "call" && node.callee.kind === "name";
  if (value.kind === "scalar")
    return value.value !== null ? "n" : node.kind === "literal" || isPlainCall ? "0" : undefined;
  if (value.kind === "string") return "s";
  if (value.kind === "list") return node.kind === "sequence" || node.kind === "comprehension" ? "l" : undefined;
  return value.kind === "unknown" && actionOf(value)?.effect === "count" ? "n" : undefined;
}

/** `column is None` and `column is True` are Python's to answer, and give a plain boolean. */
function checkIdentityTest(m: Driver, { site }: Given): boolean {
  const { node } = site;
  if (node.kind !== "binary" || !/^is( not)?$/.test(node.operator) || node.right.kind !== "literal") return false;
  const call = { name: node.operator, site };
  const operator = node.operator === "is" ? "=" : "!=";
  if (node.right.value === null)
    addStep(m, "misuse", call, [], { misuse: "null-comparison", operator, operand: siteAt(site, node.left) });
  else addStep(m, "misuse", call, [], { misuse: "column-as-boolean", operator: "is" });
  return true;
}

function checkValues(m: Driver, owner: Owner, call: Invocation, { names, manyFrom = Infinity }: Signature): void {
  const refuses = refusalsOf(owner === "WindowSpec" ? "Window" : owner, call.name, m.plan.environment.sparkVersion);
  if (!refuses) return;
  for (const [index, arg] of call.args.entries()) {
    const position = arg.name === undefined ? Math.min(index, manyFrom) : names.indexOf(arg.name);
    const isRefused = (kind: ValueKind): boolean => refuses(position, kind);
    if (isRefused("n") && !isRefused("c") && checkIdentityTest(m, arg)) continue;
    const given = kindOf(arg);
    if (given === undefined || !isRefused(given)) continue;
    const parameter = names[position]?.replace("*", "") ?? "";
    const wants = parameter === "other" && owner === "DataFrame" ? "frame" : isRefused("c") ? undefined : "column";
    noteMistake(m, call, { is: "refused", owner, parameter, given, wants }, arg.site);
  }
}

function checkNewColumns(m: Driver, call: Invocation): void {
  const [{ site, value } = { site: call.site, value: undefined }] = call.args;
  const written = site.node.kind === "mapping" ? site.node.entries : [];
  if (value?.kind !== "mapping" || value.entries.length !== written.length) return;
  for (const [index, entry] of written.entries()) {
    const at = siteAt(site, entry.value);
    const given = kindOf({ site: at, value: value.entries[index]?.[1] ?? unknown() });
    if (entry.key && given && given !== "c")
      noteMistake(m, call, { is: "refused", owner: "DataFrame", parameter: "colsMap", given, wants: "column" }, at);
  }
}

function checkArguments(m: Driver, owner: Owner, call: Invocation): void {
  const signatures = signaturesOf(owner, call.name, m.plan.environment.sparkVersion);
  const keywords = call.args.flatMap(({ name }) => name ?? []);
  const areKnown = keywords.map((keyword) => checkPresence(m, owner, call, keyword)).every(Boolean);
  // A method that is called through `reduce` or `map` has arguments that we made up.
  const { node } = call.site;
  const isWritten = node.kind === "call" && node.arguments.length === call.args.length;
  const [newest] = signatures.filter((each) => keywords.every((keyword) => takesKeyword(each, keyword))).slice(-1);
  if (!newest || !areKnown || !isWritten || owner.startsWith("ps") || call.args.some(({ spread }) => spread)) return;
  if (signatures.every(({ isProperty }) => isProperty)) return noteMistake(m, call, { is: "called-property" });
  const ignored =
    owner === "DataFrame" && SORTS.test(call.name) ? keywords.find((name) => name !== "ascending") : undefined;
  if (ignored !== undefined)
    noteMistake(m, call, { is: "ignored-keyword", keyword: ignored }, keywordAt(call, ignored));
  const count = positional(call).length;
  const most = Math.max(...signatures.map(({ names, manyFrom }) => (manyFrom === undefined ? names.length : Infinity)));
  const absent = signatures.map(({ names, required }) =>
    required.find((name) => names.indexOf(name) >= count && !keywords.includes(name)),
  );
  const [parameter] = absent.slice(-1);
  if (count > most) noteMistake(m, call, { is: "too-many", most, owner });
  else if (parameter !== undefined && absent.every(Boolean)) noteMistake(m, call, { is: "too-few", parameter });
  else checkValues(m, owner, call, newest);
  if (owner === "DataFrame" && call.name === "withColumns") checkNewColumns(m, call);
}

/** The argument that must be one of Spark's words, and of which kind. */
function wordIn(owner: Owner, call: Invocation): readonly [WordKind, Given | undefined] | undefined {
  if (owner === "DataFrame" && call.name === "join") return ["join type", argument(call, 2, "how", "joinType")];
  if (owner === "DataFrameWriter")
    return [
      "save mode",
      call.name === "mode"
        ? argument(call, 0, "saveMode")
        : /^options?$/.test(call.name)
          ? undefined
          : argument(call, Infinity, "mode"),
    ];
  if (owner === "DataStreamWriter")
    return ["output mode", argument(call, call.name === "outputMode" ? 0 : Infinity, "outputMode")];
  return undefined;
}

function checkWord(m: Driver, owner: Owner, call: Invocation): void {
  const [kind, given] = wordIn(owner, call) ?? [];
  const word = textOf(given?.value);
  if (!kind || !word || given?.value.kind !== "string") return;
  const plain = (text: string): string => (kind === "join type" ? text.replaceAll("_", "") : text).toLowerCase();
  if (acceptedWords(kind).some((each) => plain(each) === plain(word))) return;
  noteMistake(m, call, { is: "word", kind, word }, locateInString(given.value, { start: 0, end: word.length }));
}

/** A call of a member of one of Spark's classes or modules. */
export function checkCall(m: Driver, owner: Owner, call: Invocation): void {
  if (m.at.closure || m.lookAlikes.has(m.currentDocument)) return;
  checkWord(m, owner, call);
  if (!m.api.python || call.name.startsWith("_") || call.site.node.kind !== "call") return;
  checkPatterns(m, call);
  if (checkPresence(m, owner, call)) checkArguments(m, owner, call);
}

export function checkMethod(m: Driver, receiver: Value, call: Invocation): void {
  const owner = ownerOf(receiver);
  // `df.stat` is carried as the frame itself.
  const { node } = call.site;
  const on = node.kind === "call" && node.callee.kind === "member" ? node.callee.object : undefined;
  if (owner && !(on?.kind === "member" && on.name === "stat"))
    checkCall(m, owner, Object.assign({ frame: frameOf(receiver) }, call));
  else if (receiver.kind === "unknown") checkResult(m, receiver, call, true);
}

/** `df.shape[0]`, `df.loc[…]` and `df.iloc[…]`. */
export function checkAttribute(m: Driver, owner: Value, { name, site }: Invocation): void {
  if (!/^(shape|i?loc)$/.test(name) || owner.kind !== "frame" || !m.api.python || ownerOf(owner) !== "DataFrame")
    return;
  const { document, end } = locationOf(site);
  if (document.text.charAt(end) === "[" && !columnNamed(owner.step.schema, name))
    noteMistake(m, { name, site, frame: owner.step }, { is: "pandas-attribute" });
}

/** A frame's member, on what is no frame any more. */
export function checkResult(m: Driver, value: Value, call: Invocation, isCalled: boolean): void {
  const action = actionOf(value);
  const { name } = call;
  if (!action || !m.api.python || action.inputs[0]?.rdd || action.wrapped) return;
  if (!(isCalled ? hasMember("DataFrame", name) : /^(write|writeStream|rdd)$/.test(name))) return;
  const isWrong =
    action.method === "toPandas"
      ? !isPandasMember(name)
      : /^(show|count)$/.test(action.method) || (/^(collect|take)$/.test(action.method) && !LIST_METHODS.test(name));
  const [input] = action.inputs;
  if (isWrong && input && ownerOf({ kind: "frame", step: input }))
    noteMistake(m, call, { is: "after-action", action: action.method, site: action.site });
}

/** A call of a name that nothing in sight defines. */
export function checkBuiltin(m: Driver, name: string, call: Invocation): void {
  const [first, second] = positional(call);
  const isFromStar =
    hasMember("functions.*", name) &&
    m.plan.environment.upgradeTo &&
    m.host.mentions(m.currentDocument, STAR_OF_FUNCTIONS);
  if (isFromStar && hasMember("functions.*", name, "3.5")) checkPresence(m, "functions.*", { ...call, name });
  if (!first || first.spread || !BUILTINS.test(name) || !m.api.python || m.at.closure) return;
  if (name === "len" && ownerOf(first.value) === "DataFrame")
    noteMistake(m, { name, site: call.site, frame: frameOf(first.value) }, { is: "builtin", onFrame: true });
  const isOfColumn =
    isSureColumn(first.value) || (/^m/.test(name) && second !== undefined && isSureColumn(second.value));
  const document = m.currentDocument;
  if (isOfColumn && document.runs.length === 0 && !m.host.mentions(document, HIDES_BUILTINS))
    noteMistake(m, { name, site: call.site, frame: frameOf(first.value) }, { is: "builtin" });
}

/** The function that `transform` is given. */
export function checkTransform(m: Driver, call: Invocation): void {
  const func = call.args[0]?.value;
  // A method may be overridden, and a decorator may give the frame back.
  if (!m.api.python || func?.kind !== "function" || func.owner || func.node.decorators.length > 0) return;
  const { body, name } = func.node;
  const nodes = body?.kind === "block" ? descendantsOf(body, (node) => node.kind !== "function") : [];
  const gives = nodes.some(
    (node) =>
      (node.kind === "jump" && (node.value || node.jump === "throw")) || (node.kind === "opaque" && node.broken),
  );
  if (name !== undefined && nodes.some(({ kind }) => kind === "call") && !gives)
    noteMistake(m, call, { is: "no-result", name });
}
