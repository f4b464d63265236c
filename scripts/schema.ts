import { RULES } from "../server/src/engine";
import { FAIL_LEVELS, LEVELS, PLATFORMS, UPGRADE_TARGETS } from "../server/src/workspace/config/configuration";
import { GROUPS } from "../server/src/workspace/config/selectors";

function strings(description: string): object {
  return { description, type: ["array", "string"], items: { type: "string" } };
}

function closed(properties: object, more: object = {}): object {
  return { type: "object", properties, additionalProperties: false, ...more };
}

/** The JSON schema of `sparkvet.json`. */
export function configurationSchema(): object {
  const level = (description: string): object => ({ description, enum: LEVELS });
  const rules = Object.fromEntries([
    ...GROUPS.map((group) => [group, level(group === "all" ? "Every rule." : `Every ${group} rule.`)] as const),
    ...RULES.flatMap((rule) =>
      [rule.name, ...(rule.aliases ?? [])].map(
        (name) => [name, level(`${rule.docs.summary} (default: ${rule.level})`)] as const,
      ),
    ),
  ]);
  const layer = {
    rules: { $ref: "#/definitions/rules" },
    sparkVersion: { description: 'Such as "3.5". Found in the build files if not set.', type: ["string", "number"] },
    upgradeTo: {
      description: "The Spark that the project moves to. What breaks on the way is reported.",
      anyOf: [{ enum: UPGRADE_TARGETS }, { type: "array", items: { enum: UPGRADE_TARGETS } }],
    },
    platform: { description: 'Where the code runs; "spark" is open-source Spark.', enum: PLATFORMS },
  };
  const table = closed({
    size: { description: 'On disk, such as "2TB", or in bytes.', type: ["string", "integer"] },
    rows: { type: "integer", minimum: 0 },
    partitionBy: strings("The partition columns."),
    buckets: {
      anyOf: [
        { type: "integer" },
        closed({ count: { type: "integer" }, columns: strings("The bucket columns.") }, { required: ["count"] }),
      ],
    },
    columns: {
      description: 'Its columns in DDL, such as "id bigint, fare decimal(9,2)". A last ... leaves room for more.',
      type: "string",
    },
    skewedKeys: strings("Columns in which a few values hold most of the rows."),
  });
  const properties = {
    $schema: { type: "string" },
    extends: strings("The configuration to start from, or several. Later ones win, and this file wins over all."),
    baseline: { description: "The file of accepted findings, which --write-baseline wrote.", type: "string" },
    failOn: { description: "The level at which sparkvet check exits with 1.", enum: FAIL_LEVELS },
    ...layer,
    exclude: strings("Globs of files and folders that are not checked."),
    sql: strings("Globs of the .sql files that are Spark SQL."),
    overrides: {
      description: "Settings for some files only. Later entries win.",
      anyOf: [
        { type: "array", items: closed({ files: strings("Globs."), ...layer }, { required: ["files"] }) },
        { type: "object", additionalProperties: closed(layer) },
      ],
    },
    variables: {
      description: "The values of environment variables, widgets and job parameters that are part of a table's name.",
      type: "object",
      additionalProperties: { type: "string" },
    },
    tables: {
      description: "What is known of tables, by name or path; * is a wildcard.",
      type: "object",
      additionalProperties: table,
    },
  };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "sparkvet.json",
    allowComments: true,
    allowTrailingCommas: true,
    ...closed(properties),
    definitions: { rules: closed(rules, { description: "Levels, by rule or category." }) },
  };
}
