import type { Site } from "../places/site";
import { interned, remembering } from "../source/strings";
import { anyInstanceOf } from "./classes";
import type { Machine } from "./machine";
import { lookUp } from "./scope";
import { inherit, isNull, list, taintOf, unknown, type Value } from "./values";

const COLLECTION = /^(?:\w+\.)*(?:[Ll]ist|Sequence|Iterable|Seq|Array|Vector|[Ss]et|IndexedSeq)\[(.*)\]$/;

const partsOfName = remembering((name) => (/^\w[\w.]*$/.test(name) ? name.split(".").map(interned) : []));

/** What a dotted type name stands for. */
export function typeNamed(m: Machine, name: string): Value | undefined {
  let value: Value | undefined;
  for (const part of partsOfName(name)) {
    value = value ? m.dialect.staticMember(m, value, part) : lookUp(m.at.scope, part);
    if (!value) break;
  }
  return value;
}

interface Annotation {
  /** Of a collection: the annotation of its elements. */
  readonly element?: string;
  /** The dotted name of a type that may be a library's or the project's. */
  readonly name?: string;
}

const readAnnotation = remembering((annotation): Annotation => {
  const written = annotation
    .replace(/["'\s]/g, "")
    .replace(/^(?:\w+\.)?Optional\[(.*)\]$/, "$1")
    .replace(/^None\||\|None$/, "");
  const element = COLLECTION.exec(written)?.[1] ?? /^(.*)\*$/.exec(written)?.[1];
  const isPlain = /^(str|int|float|bool|String|Int|Long|Double|Boolean|Unit|None)$/.test(written);
  return { element, name: isPlain ? undefined : written.replace(/\[.*\]$/, "") };
});

/** `value`, or, if nothing is known of it, any value of the annotated type. */
export function annotated(m: Machine, value: Value, annotation: string, site: Site): Value {
  if (m.dialect.declaresVariables && value.kind === "scalar" && typeof value.value === "number")
    return { ...value, declared: annotation };
  if (value.kind !== "unknown" && !(isNull(value) && m.dialect.declaresVariables)) return value;
  // What the code shows of a value counts for more than what is written beside it.
  if (m.at.closure || (taintOf(value) && !readAnnotation(annotation).element)) return value;
  const { element, name: typeName } = readAnnotation(annotation);
  if (element !== undefined) {
    const sample = annotated(m, unknown(), element, site);
    const result = list(m.model.tracks(sample) ? [sample] : [], true);
    inherit(result, value);
    result.hint = value.kind === "unknown" ? value.hint : undefined;
    return result;
  }
  const type = typeName === undefined ? undefined : typeNamed(m, typeName);
  if (type?.kind === "class") return anyInstanceOf(m, type, site) ?? value;
  return (type?.kind === "library" ? m.model.typed(type.path, value, site) : undefined) ?? value;
}
