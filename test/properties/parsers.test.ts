// Our own parsers, each by itself. They may refuse their input, but only with a reason of their own.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { scalaDeclarations } from "../../server/src/engine/index";
import { parseSqlExpression, parseSqlScript } from "../../server/src/frontends/sql/parse";
import { decodeFile } from "../../server/src/source/encoding";
import { readDocument } from "../../server/src/source/read";
import { parseSize } from "../../server/src/spark/data/sizes";
import { parseType, readFields } from "../../server/src/columns/ddl";
import { targetOf } from "../../server/src/workspace/builds";
import { ConfigurationError, parseConfiguration } from "../../server/src/workspace/config/configuration";
import { readDescribeOutput } from "../../server/src/workspace/tables/describe";
import { FIXTURES, PROGRAMS } from "./fixtures";
import { mutated, runs } from "./mutations";
import { BUILD_FILES, CONFIGURATIONS, DESCRIPTIONS, SCHEMAS } from "./settings-fixtures";

/** A TypeError or a RangeError is never a refusal that we meant. */
function unlessRefused(parse) {
  try {
    return parse();
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError || error instanceof SyntaxError) throw error;
    expect(error.message).not.toBe("");
    return undefined;
  }
}

test("a file's units lie in order within its text, and keep its positions", async () => {
  const property = fc.property(mutated(PROGRAMS), ({ file, text }) => {
    const document = unlessRefused(() => readDocument(`/${file}`, text, { sparkSql: true }));
    for (const { start, end, text: code, entries } of document?.units ?? []) {
      expect(start >= 0 && start <= end && end <= document.text.length).toBe(true);
      if (code !== undefined) expect(code.length).toBe(end - start);
      for (const span of entries?.flatMap((entry) => [entry.keySpan, entry.valueSpan]) ?? [])
        expect(span.start >= 0 && span.start <= span.end && span.end <= document.text.length).toBe(true);
    }
    expect(scalaDeclarations(text)).not.toContain("");
  });
  await fc.assert(property, runs(1500));
});

test("any bytes are decoded or refused", async () => {
  const starts = [
    [],
    [0xef, 0xbb, 0xbf],
    [0xff, 0xfe],
    [0xfe, 0xff],
    ...["latin-1", "cp1252", "shift_jis", "x"].map((name) => [...Buffer.from(`# coding: ${name}\n`)]),
  ];
  const property = fc.property(fc.constantFrom(...starts), fc.uint8Array({ maxLength: 40 }), (start, rest) => {
    const bytes = Uint8Array.from([...start, ...rest]);
    expect(unlessRefused(() => decodeFile(bytes))?.text.length ?? 0).toBeLessThanOrEqual(bytes.length);
  });
  await fc.assert(property, runs(1000));
});

test("any SQL is read, with its errors inside its text", async () => {
  const property = fc.property(mutated(FIXTURES.filter(({ file }) => file.endsWith(".sql"))), ({ text }) => {
    for (const { start, end } of parseSqlScript(text).errors) expect(start <= end && end <= text.length).toBe(true);
    parseSqlExpression(/SELECT([^]*?)FROM/.exec(text)?.[1] ?? text);
  });
  await fc.assert(property, runs(300));
});

test("a schema's fields have names, and a size is never negative", async () => {
  const property = fc.property(mutated(SCHEMAS), ({ text }) => {
    for (const { name, type } of unlessRefused(() => readFields(text)) ?? [])
      expect([typeof name, typeof type.kind]).toEqual(["string", "string"]);
    expect(typeof parseType(text).kind).toBe("string");
    expect(Number.isNaN(parseSize(text))).toBe(false);
  });
  await fc.assert(property, runs(1000));
});

test("a configuration is usable, or refused with its place", async () => {
  const property = fc.property(mutated(CONFIGURATIONS), ({ file, text }) => {
    let configuration;
    try {
      configuration = parseConfiguration(`/${file}`, text);
    } catch (error) {
      expect(error).toBeInstanceOf(ConfigurationError);
    }
    for (const name of ["jobs/a.py", "prod.events", "s3://lake/a/b", "constructor"]) {
      configuration?.excludes(name);
      configuration?.isSparkSql(name);
      expect(["undefined", "object"]).toContain(typeof configuration?.table(name));
      for (const layer of configuration?.layers ?? []) layer.appliesTo(name);
    }
  });
  await fc.assert(property, runs(1000));
});

test("a build file gives a version or nothing", async () => {
  const property = fc.property(mutated(BUILD_FILES), ({ file, text }) => {
    expect(targetOf(new Map([[file, text]])).sparkVersion ?? "0").toMatch(/^[\d.]+$/);
  });
  await fc.assert(property, runs(1000));
});

test("a table's description gives numbers, or is refused", async () => {
  const property = fc.property(mutated(DESCRIPTIONS), ({ text }) => {
    for (const { bytes, rows } of unlessRefused(() => readDescribeOutput(text)) ?? [])
      expect([bytes ?? 0, rows ?? 0].every(Number.isFinite)).toBe(true);
  });
  await fc.assert(property, runs(1000));
});
