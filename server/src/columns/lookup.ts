/** Finds the column that a reference means in one step: by name, or by identity if it was taken from a frame. */
import type { Site } from "../places/site";
import { changed, NONE, type Attribute } from "./attribute";
import { namesRead, partsOf, type Frame, type Reference } from "./column";
import { nearestName, partsOfName } from "./names";
import type { Mention, Notes } from "./notes";
import { byCase, foundAs, isFound, NOT_KNOWN, resolve, restsWith, type Found, type Resolution } from "./resolve";
import { derived, isComplete, type Schema } from "./schema";
import type { Session } from "./session";
import { UNKNOWN } from "./types";

/** All that a step's columns are worked out from, besides its inputs. */
export interface Context {
  readonly session: Session;
  readonly notes: Notes;
  /** Where the step is. */
  readonly site: Site;
  /** In a subquery: the rows of the queries around it, the innermost first. */
  readonly outer: readonly Schema[];
  /** Whether a frame is `ancestor`, or is computed from it. */
  isMadeFrom(frame: Frame, ancestor: Frame): boolean;
}

/** Where no column has such a name, it is a function's. */
export const FUNCTION_WITHOUT_BRACKETS = /^(current_(date|time|timestamp|user|path)|user|session_user|grouping__id)$/i;

/** Two runs of one piece of code give a frame twice, where the program may keep the first. */
function hasSameOrigin(a: Attribute, b: Attribute): boolean {
  if (a.source && b.source) return a.source.name === b.source.name;
  return !a.source && !b.source && a.at?.start === b.at?.start && a.at?.document === b.at?.document;
}

/** False only if the schema has the name in another case alone. */
function isSpelledSo(schema: Schema, name: string): boolean {
  const named = isComplete(schema) && !schema.fact ? schema.output.withKey(name.toLowerCase()) : NONE;
  return (
    named.length === 0 ||
    named.some((each) => each.name === name || each.name === undefined || each.blurred || each.fact)
  );
}

export class Lookup {
  /** The aliases before this place in a select list, which Spark takes where no column has the name. */
  lateral: readonly Attribute[] = NONE;
  isJoin = false;
  /** Of several columns of a name, any will do. */
  takesFirst = false;
  /** Inside an equality of a join's condition, which Spark mends by itself in a self-join. */
  mendsSelfJoin = false;
  /** A column of another frame is no fault, as in `drop`. */
  passesOverForeign = false;
  /** Columns of the rest that the code has shown to be there. */
  private readonly shown = new Map<number, Attribute>();
  private readonly excused: string[] = [];
  private readonly known = new Map<Reference, Resolution>();
  private readonly outside = new Set<Reference>();

  constructor(
    readonly context: Context,
    readonly schema: Schema,
    /** It is a filter's or a sort's, which can use columns that steps before it took away. */
    readonly reachesBack = false,
  ) {}

  /** Notes the mention, once. One that is at fault is then unknown, so that nothing builds on it. */
  of(reference: Reference, optional = false): Resolution {
    let resolution = this.known.get(reference);
    if (resolution) return resolution;
    const parts = partsOfName(reference.name);
    const { frame } = reference;
    const byName = frame ? resolve(frame.schema, parts, this.context.session) : this.byName(reference, parts);
    const isInOtherCase = reference.exact && !isSpelledSo(frame?.schema ?? this.schema, parts[0] ?? "");
    const own: Resolution = isInOtherCase
      ? { kind: "missing", part: 0 }
      : byName.kind === "ambiguous" && this.takesFirst
        ? NOT_KNOWN
        : byName;
    const noted = frame && isFound(own) && frame.schema !== this.schema ? this.located(own, frame) : own;
    const schema = frame && !isFound(own) ? frame.schema : this.schema;
    resolution = this.note({
      reference,
      parts,
      schema,
      resolution: noted,
      optional: optional || (this.passesOverForeign && noted.kind === "foreign"),
    });
    if (resolution.kind === "assumed" && !optional) this.show(resolution, frame !== undefined);
    this.known.set(reference, resolution);
    return resolution;
  }

  note(mention: Mention): Resolution {
    const { resolution, parts, schema, optional } = mention;
    this.context.notes.mention(mention);
    if (resolution.kind === "found" || resolution.kind === "assumed" || resolution.kind === "unknown")
      return resolution;
    const name = parts.at(-1) ?? "";
    const meant = nearestName(
      name,
      schema.output.all().flatMap((each) => each.name ?? []),
    );
    if (!optional) this.excuse(name, ...(meant === undefined ? [] : [meant]));
    return NOT_KNOWN;
  }

  /** Later steps get no finding for these names. */
  excuse(...names: string[]): void {
    this.excused.push(...names.map((name) => name.toLowerCase()));
  }

  /** Whether a reference means a lateral alias, or may mean a column of an outer query. */
  isOutside(reference: Reference): boolean {
    return this.outside.has(reference);
  }

  /** `schema`, with what the references have shown. */
  learnt(schema = this.schema): Schema {
    if (this.shown.size === 0 && this.excused.length === 0) return schema;
    let { output } = schema;
    for (const attribute of this.shown.values()) {
      const isThere = schema.rest.some(({ source }) => source === attribute.source);
      if (isThere && !output.withKey(attribute.key).some(({ id }) => id === attribute.id))
        output = output.plus(attribute);
    }
    return derived(schema, { output, excused: this.excusedAfter(schema) });
  }

  excusedAfter({ excused }: Schema = this.schema): readonly string[] {
    return this.excused.length > 0 ? [...new Set([...excused, ...this.excused])] : excused;
  }

  private show({ attribute, part }: Found, isBound: boolean): void {
    const { source } = attribute;
    if (!source || this.shown.has(attribute.id)) return;
    const mayBeHidden = this.reachesBack && (source.unseen || this.schema.hidden !== undefined);
    const presumed = !isBound && (mayBeHidden || (part === 0 && this.context.outer.length > 0));
    this.shown.set(attribute.id, presumed ? changed(attribute, { presumed }) : attribute);
  }

  private byName(reference: Reference, parts: readonly string[]): Resolution {
    const { session, outer } = this.context;
    const own = this.inInput(parts);
    if (own.kind !== "assumed" && (own.kind !== "missing" || own.within)) return own;
    const [name = ""] = parts;
    const aliases = byCase(
      this.lateral.filter(({ key }) => key === name.toLowerCase()),
      name,
      session,
    );
    const around = outer.map((schema) => resolve(schema, parts, session)).find(({ kind }) => kind !== "missing");
    const isFunction = parts.length === 1 && FUNCTION_WITHOUT_BRACKETS.test(name);
    if (aliases.length === 0 && !around && !isFunction) return own;
    if (own.kind === "assumed" && own.part > 0) return own;
    this.outside.add(reference);
    const [alias, second] = aliases;
    if (own.kind === "assumed" || second) return NOT_KNOWN;
    if (alias) return parts.length === 1 ? foundAs(alias) : NOT_KNOWN;
    return around && isFound(around) ? { ...around, kind: "found" } : (around ?? NOT_KNOWN);
  }

  private inInput(parts: readonly string[]): Resolution {
    const { session } = this.context;
    const own = resolve(this.schema, parts, session);
    if (!this.reachesBack) return own;
    const key = this.amongKeys(this.schema, parts);
    // In `HAVING`, a key goes before an alias of its name.
    if (key && (!isFound(own) || (isFound(key) && key.attribute.id !== own.attribute.id)))
      return isFound(own) ? { ...own, type: UNKNOWN } : key;
    // A field that the new column of a name lacks is looked for in the old one.
    if (own.kind !== "missing" && own.kind !== "flat") return own;
    for (let earlier = this.schema.hidden; earlier; earlier = earlier.hidden) {
      const hidden = this.amongKeys(earlier, parts) ?? resolve(earlier, parts, session);
      if (hidden.kind === "missing" || hidden.kind === "flat") continue;
      return isFound(hidden) ? { ...hidden, kind: "found" } : NOT_KNOWN;
    }
    return own;
  }

  private amongKeys({ grouping }: Schema, parts: readonly string[]): Resolution | undefined {
    if (!grouping) return undefined;
    const inner = resolve(grouping.input, parts, this.context.session);
    if (!isFound(inner)) return inner.kind === "unknown" ? inner : undefined;
    const names = [inner.attribute.key, ...inner.fields.map(({ name }) => name.toLowerCase())];
    if (namesRead(grouping.keys).some((name) => names.includes(name))) return { ...inner, kind: "found" };
    const mayBeKey = partsOf(...grouping.keys).some(({ kind }) => kind === "unreadable");
    return mayBeKey && resolve(this.schema, parts, this.context.session).kind === "missing" ? NOT_KNOWN : undefined;
  }

  /** Where the column of another frame is in this step's input. */
  private located(own: Found, frame: Frame): Mention["resolution"] {
    const { attribute } = own;
    if (this.isSelfJoined(attribute, frame)) return { kind: "self-joined", attribute };
    for (let schema: Schema | undefined = this.schema; schema; schema = this.reachesBack ? schema.hidden : undefined) {
      const found =
        this.holding(schema, own) ?? (this.reachesBack && schema.grouping && this.holding(schema.grouping.input, own));
      if (found) return schema === this.schema || !isFound(found) ? found : { ...found, kind: "found" };
    }
    const isKnownOutside = this.context.outer.length > 0 || this.schema.excused.includes(attribute.key);
    return isKnownOutside ? NOT_KNOWN : { kind: "foreign", attribute };
  }

  private isSelfJoined({ id, key, name = "", source }: Attribute, frame: Frame): boolean {
    const { session, isMadeFrom } = this.context;
    if (this.mendsSelfJoin) return false;
    const copies = this.schema.output
      .withKey(key)
      .flatMap(({ copy, blurred }) => (copy?.of === id && !blurred ? copy : []));
    const rests = restsWith(this.schema, name, session).flatMap((rest) => (rest.source === source && rest.copy) || []);
    return [...copies, ...rests].some(({ side }) => session.refusesSelfJoins && isMadeFrom(side, frame));
  }

  private holding(schema: Schema, own: Found): Resolution | undefined {
    const { attribute } = own;
    const { id, key, name = "", source } = attribute;
    const named = [...schema.output.withKey(key), ...schema.extra.filter((each) => each.key === key)];
    const same = named.find((each) => each.id === id) ?? named.find(({ copy }) => copy?.of === id);
    if (same) return { ...own, kind: "found", attribute: same, type: own.fields.length > 0 ? own.type : same.type };
    const rests = restsWith(schema, name, this.context.session);
    const rest = rests.find((each) => each.source === source);
    if (rest) return { ...own, kind: "assumed", attribute: changed(attribute, { qualifier: rest.qualifier }) };
    const isVague = attribute.blurred || source?.unseen === true;
    const mayBeIt = (each: Attribute): boolean =>
      isVague || each.blurred || each.source?.unseen === true || hasSameOrigin(each, attribute);
    const mayHoldIt = rests.some((each) => isVague || each.source.unseen || each.source.name === source?.name);
    return mayHoldIt || named.some(mayBeIt) ? NOT_KNOWN : undefined;
  }
}
