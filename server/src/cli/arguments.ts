import { InputError } from "../workspace/errors";
import { didYouMean } from "../workspace/spelling";

/** A command's arguments. Every complaint names the option and what it accepts. */
export class Arguments {
  readonly positionals: string[] = [];
  private readonly given = new Map<string, string[]>();

  constructor(
    args: readonly string[],
    options: { readonly flags?: readonly string[]; readonly values?: readonly string[] },
  ) {
    const { flags = [], values = [] } = options;
    const rest = [...args];
    for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
      if (arg === "--") this.positionals.push(...rest.splice(0));
      else if (!arg.startsWith("-") || arg === "-") this.positionals.push(arg);
      else {
        const [, name = "", inline] = /^([^=]*)(?:=([^]*))?$/.exec(arg) ?? [];
        if (!flags.includes(name) && !values.includes(name)) {
          throw new InputError(
            `unknown option ${name}.${didYouMean(name, [...flags, ...values]) || " See `sparkvet --help`."}`,
          );
        }
        if (flags.includes(name) && inline !== undefined) throw new InputError(`${name} takes no value.`);
        const value = flags.includes(name) ? name : (inline ?? (rest[0]?.startsWith("--") ? undefined : rest.shift()));
        if (!value) throw new InputError(`${name} needs a value.`);
        this.given.set(name, [...(this.given.get(name) ?? []), value]);
      }
    }
  }

  has(name: string): boolean {
    return this.given.has(name);
  }

  value(name: string): string | undefined {
    return this.given.get(name)?.at(-1);
  }

  /** From a comma-separated or a repeated option. */
  list(name: string): string[] | undefined {
    const items = this.given.get(name)?.flatMap((value) => value.split(/[,\s]+/).filter(Boolean));
    if (items?.length === 0) throw new InputError(`${name} needs a value.`);
    return items;
  }

  /** The first choice is the default. */
  choice<Choice extends string>(name: string, choices: readonly [Choice, ...Choice[]]): Choice {
    const value = this.value(name) ?? choices[0];
    const choice = choices.find((candidate) => candidate === value.toLowerCase());
    if (choice === undefined) throw new InputError(`${name} must be one of ${choices.join(", ")}, not "${value}".`);
    return choice;
  }

  /** The one positional argument of a command that is called as `usage`. */
  only(usage: string): string {
    const [first, ...more] = this.positionals;
    if (first === undefined || more.length > 0) throw new InputError(`usage: sparkvet ${usage}`);
    return first;
  }
}
