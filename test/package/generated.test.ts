import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { expect, it } from "vitest";
import { generatedFiles } from "../../scripts/generated";
import { configurationSchema } from "../../scripts/schema";
import { HOME } from "../cli/sandbox";

const read = (path: string): string => readFileSync(join(HOME, path), "utf8");

it("has rule pages and a schema that match the rules; if not, run `npm run docs`", () => {
  const committed = [
    "schema/sparkvet.schema.json",
    ...readdirSync(join(HOME, "docs/rules")).map((name) => `docs/rules/${name}`),
  ];
  expect(Object.fromEntries(committed.map((path) => [path, read(path)]))).toEqual(
    Object.fromEntries(generatedFiles(HOME)),
  );
});

it("has a schema that accepts the example's configuration, and no mistyped rule", () => {
  const isValid = new Ajv({ strict: false }).compile(configurationSchema());
  expect(isValid(JSON.parse(read("examples/sparkvet.json")))).toBe(true);
  expect(isValid({ rules: { "global-sorts": "off" } })).toBe(false);
});
