/** The columns that a list of expressions gives. */
import { changed, newAttribute, NONE, type Attribute } from "../attribute";
import { AttributeList } from "../attribute-list";
import { bare, isApply, type Alias, type Apply, type Column, type Named, type Reference } from "../column";
import { checkPlaces } from "../grouping";
import { type Context, FUNCTION_WITHOUT_BRACKETS, Lookup } from "../lookup";
import { partsOfName } from "../names";
import { isFound, isQualifiedBy } from "../resolve";
import { generatedBy } from "../results";
import { derived, unknownSchema, type Removal, type Rest, type Schema } from "../schema";
import { hasRole, sqlNameOf } from "../signatures";
import { UNKNOWN } from "../types";
import { isStar, Typing } from "../typing";

export interface Outputs {
  readonly attributes: Attribute[];
  readonly rest: Rest[];
  /** Some of them are there only because the input has them, or is said to have them. */
  followsInput: boolean;
}

/** The name that Spark makes up for an expression, where that is sure; or else the plain word that it may be. */
function madeUpName(column: Column): { name?: string; key?: string } {
  if (column.kind === "constant") return { key: column.value === undefined ? "" : String(column.value).toLowerCase() };
  if (column.kind === "subquery" || column.kind !== "apply") return {};
  const [operand, second] = column.operands;
  const name = sqlNameOf(column);
  const parts = operand?.kind === "reference" ? partsOfName(operand.name) : undefined;
  if (name === "window" || name === "session_window") return { name };
  if (isApply(column, "getField", "getItem")) return madeUpName(second ?? { kind: "unreadable" });
  if (isApply(column, "cast", "try_cast")) {
    const inner =
      operand?.kind === "alias" ? { key: operand.name?.toLowerCase() } : madeUpName(operand ?? { kind: "unreadable" });
    return parts?.length === 1
      ? { name: parts[0] }
      : { key: parts?.at(-1)?.toLowerCase() ?? inner.name?.toLowerCase() ?? inner.key };
  }
  const isPlain = /^(sum|min|max|avg|count)$/.test(column.name) && !column.modifiers && !second && parts?.length === 1;
  return isPlain ? { name: `${column.name}(${parts[0] === "*" ? "1" : (parts[0] ?? "")})` } : {};
}

export class OutputList implements Outputs {
  readonly attributes: Attribute[] = [];
  readonly rest: Rest[] = [];
  followsInput = false;
  readonly typing: Typing;

  constructor(readonly lookup: Lookup) {
    this.typing = new Typing(lookup);
  }

  /** With `lateral`, each can use the aliases before it. */
  addAll(columns: readonly Column[], lateral: boolean): this {
    const aliases: Attribute[] = [];
    if (lateral) this.lookup.lateral = aliases;
    for (const column of columns) {
      const { length } = this.attributes;
      this.add(column);
      if (column.kind !== "reference") aliases.push(...this.attributes.slice(length));
    }
    this.lookup.lateral = NONE;
    return this;
  }

  private open(): void {
    if (!this.rest.some(({ source, absent }) => source.unseen && !absent)) this.rest.push(...unknownSchema().rest);
  }

  private add(column: Column): void {
    if (column.kind === "reference") return isStar(column) ? this.addStar(column) : this.addReference(column);
    const { type, from, fact } = this.typing.analyse(column);
    const inner = column.kind === "alias" ? bare(column) : column;
    if (hasRole(inner, "generator"))
      return this.addGenerated(inner, column.kind === "alias" ? column : undefined, from);
    if (column.kind === "unreadable" || (column.kind === "alias" && column.name === undefined)) {
      for (const { name, at } of (column.kind === "alias" && column.names) || [])
        this.attributes.push(newAttribute({ name, at, type: UNKNOWN, from }));
      return column.kind === "alias" && column.names ? undefined : this.open();
    }
    const value = inner.kind === "reference" ? (from[0]?.value ?? undefined) : column;
    const { name, key } = column.kind === "alias" ? { name: column.name, key: undefined } : madeUpName(column);
    const at = column.kind === "alias" ? column.at : undefined;
    this.attributes.push(newAttribute({ name, key, type, at, value, from, fact }));
    // A function that we do not know can be a generator.
    if (column.kind === "apply" && column.custom) this.open();
  }

  private addReference(reference: Reference): void {
    const resolution = this.lookup.of(reference);
    const name = partsOfName(reference.name).at(-1);
    this.followsInput ||= !reference.at;
    if (!isFound(resolution)) {
      const isCall = FUNCTION_WITHOUT_BRACKETS.test(reference.name);
      this.attributes.push(
        newAttribute({
          name: isCall ? undefined : name,
          key: name?.toLowerCase(),
          type: UNKNOWN,
          at: reference.at,
          blurred: true,
        }),
      );
      return;
    }
    const { attribute, fields, type } = resolution;
    const isAsItWas = attribute.name === name && !attribute.presumed;
    if (fields.length === 0)
      this.attributes.push(isAsItWas ? attribute : changed(attribute, { name, presumed: false }));
    else
      this.attributes.push(
        newAttribute({ name, type, at: fields.at(-1)?.at, from: [attribute], fact: attribute.fact }),
      );
  }

  private addStar(star: Reference): void {
    const schema = star.frame?.schema ?? this.lookup.schema;
    const of = partsOfName(star.name).slice(0, -1);
    const fits = ({ qualifier }: Pick<Rest, "qualifier">): boolean => isQualifiedBy(qualifier, of, of.length);
    // The keys of a join by name are also those of each side.
    const own = schema.output.all().filter(fits);
    const keys =
      of.length > 0
        ? schema.extra.filter((each) => fits(each) && !each.presumed && !own.some(({ key }) => key === each.key))
        : [];
    const rest = schema.rest.filter(fits);
    this.followsInput = true;
    if (of.length > 0 && own.length + rest.length + keys.length === 0)
      return this.addFields({ ...star, name: star.name.slice(0, -2) });
    const left = (star.except ?? []).map((name) => this.lookup.of(name));
    const gone = left.flatMap((each) => (isFound(each) && each.fields.length === 0 ? each.attribute : []));
    const changes = (attribute: Attribute): boolean =>
      left.some((each) => isFound(each) && each.attribute.id === attribute.id);
    for (const attribute of [...keys, ...own]) {
      if (gone.some(({ id }) => id === attribute.id)) continue;
      this.attributes.push(changes(attribute) ? changed(attribute, { type: UNKNOWN }) : attribute);
    }
    const { site } = this.lookup.context;
    const without = (earlier: Removal | undefined, attribute: Attribute): Removal => ({
      attribute,
      how: "dropped",
      site,
      earlier,
    });
    this.rest.push(...rest.map((each) => ({ ...each, absent: gone.reduce(without, each.absent) })));
    // Where the keys stand among a side's columns is not kept.
    const isVague = keys.length > 0 || (of.length > 0 && schema.rest.some(({ source }) => source.unseen));
    if (isVague || left.some((each) => !isFound(each))) this.open();
  }

  private addFields(struct: Reference): void {
    const { type, from, fact } = this.typing.analyse(struct);
    if (type.kind !== "struct" && type.kind !== "unknown")
      this.typing.refuse("type", `Only a struct has fields for \`*\`, and \`${struct.name}\` is none.`, struct.at);
    if (type.kind !== "struct" || type.open) this.open();
    for (const field of type.kind === "struct" ? type.fields : [])
      this.attributes.push(newAttribute({ ...field, from, fact }));
  }

  private addGenerated(apply: Apply, alias: Alias | undefined, from: readonly Attribute[]): void {
    const types = apply.operands.map((operand) => this.typing.of(operand));
    const fields =
      apply.unordered || apply.operands.some(isStar) ? undefined : generatedBy(sqlNameOf(apply), apply.operands, types);
    const given: readonly Named[] | undefined =
      alias?.name === undefined ? alias?.names : [{ name: alias.name, at: alias.at }];
    if (given && fields && given.length !== fields.length) {
      const message = `\`${apply.name}\` gives ${String(fields.length)} columns here, and ${String(given.length)} are named. Give each one a name.`;
      this.typing.refuse("type", message, apply.site);
    }
    const named = alias ? given : fields;
    const fact = from.find((each) => each.fact)?.fact;
    for (const [index, { name, at }] of (named ?? []).entries()) {
      const type = (named?.length === fields?.length && fields?.[index]?.type) || UNKNOWN;
      this.attributes.push(newAttribute({ name, at, type, value: alias ?? apply, from, fact }));
    }
    if (!named) this.open();
  }

  /** The schema of a step that gives only these. */
  schema(changes: Partial<Schema>): Schema {
    const { schema: input, context } = this.lookup;
    const follows = this.followsInput;
    return derived(input, {
      output: AttributeList.of(this.attributes),
      rest: this.rest,
      grouping: undefined,
      past: { site: context.site, removals: undefined, narrowed: input, earlier: input.past },
      fact: follows ? input.fact : undefined,
      fromFolder: follows && input.fromFolder,
      excused: this.lookup.excusedAfter(),
      ...changes,
    });
  }
}

export function selected(context: Context, input: Schema, columns: readonly Column[]): Schema {
  const outputs = new OutputList(new Lookup(context, input)).addAll(columns, true);
  checkPlaces(outputs.lookup, columns);
  return outputs.schema({ hidden: input });
}

export function generated(context: Context, input: Schema, column: Column, qualifier: readonly string[]): Schema {
  const { attributes, rest, lookup } = new OutputList(new Lookup(context, input)).addAll([column], false);
  const before = lookup.learnt();
  const output = attributes.reduce((list, each) => list.plus(changed(each, { qualifier })), before.output);
  return derived(before, { output, rest: [...before.rest, ...rest.map((each) => ({ ...each, qualifier }))] });
}
