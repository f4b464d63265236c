import { isObject, type JsonObject } from "../../source/json";
import { InputError } from "../errors";
import { didYouMean } from "../spelling";

/** A value in a configuration file, with the keys that lead to it, so that every complaint can name its place. */
export class Field {
  constructor(
    readonly value: unknown,
    readonly keys: readonly (string | number)[] = [],
  ) {}

  get isSet(): boolean {
    return this.value !== undefined;
  }

  fail(problem: string): never {
    throw new FieldError(this.keys, problem);
  }

  expected(what: string): never {
    const found = typeof this.value === "bigint" ? String(this.value) : JSON.stringify(this.value);
    return this.fail(`expected ${what}, but found ${this.isSet ? found.slice(0, 80) : "nothing"}.`);
  }

  get(key: string): Field {
    return new Field(isObject(this.value) ? this.value[key] : undefined, [...this.keys, key]);
  }

  /** Of an object; none if it is not set. */
  entries(): [string, Field][] {
    return Object.keys(this.object()).map((key) => [key, this.get(key)]);
  }

  allowOnly(keys: readonly string[]): this {
    for (const [key, field] of this.entries()) {
      if (!keys.includes(key)) {
        field.fail(`unknown key "${key}".${didYouMean(key, keys) || ` The keys here are ${keys.join(", ")}.`}`);
      }
    }
    return this;
  }

  /** One value stands for a list of one. */
  items(): Field[] {
    if (!Array.isArray(this.value)) return this.isSet ? [this] : [];
    return this.value.map((item, index) => new Field(item, [...this.keys, index]));
  }

  string(): string {
    return typeof this.value === "string" && this.value.trim() ? this.value.trim() : this.expected("a string");
  }

  strings(): string[] {
    return this.items().map((item) => item.string());
  }

  oneOf<Choice extends string>(choices: readonly Choice[]): Choice {
    const written = typeof this.value === "string" ? this.value : "";
    const choice = choices.find((candidate) => candidate === written.trim().toLowerCase());
    if (choice !== undefined) return choice;
    const hint = written ? didYouMean(written, choices) : "";
    return this.fail(`${JSON.stringify(this.value)} is not one of ${choices.join(", ")}.${hint}`);
  }

  count(): number {
    const count =
      typeof this.value === "string" && /^\d[\d_]*$/.test(this.value)
        ? Number(this.value.replaceAll("_", ""))
        : this.value;
    return typeof count === "number" && count >= 0 && Number.isInteger(count) ? count : this.expected("a whole number");
  }

  private object(): JsonObject {
    if (!this.isSet) return {};
    return isObject(this.value) ? this.value : this.expected("an object");
  }
}

export class FieldError extends InputError {
  constructor(
    readonly keys: readonly (string | number)[],
    problem: string,
  ) {
    super(keys.length > 0 ? `${keys.join(".")}: ${problem}` : problem);
  }
}
