// Inputs of the parsers that read no code.
const named = (files) => Object.entries(files).map(([file, text]) => ({ file, text }));

export const SCHEMAS = [
  "id BIGINT NOT NULL, `odd name` DECIMAL(10, 2) COMMENT 'a, b', tags MAP<STRING, ARRAY<STRUCT<a: INT>>>",
  "struct<a:int,b:array<string>>",
  "ArrayType(StringType(), True)",
  "1.5 GB",
].map((text) => ({ text }));

export const CONFIGURATIONS = named({
  "sparkvet.json": `{
  // A comment
  "sparkVersion": "3.5", "platform": "glue", "exclude": ["old/**", "*.{py,sc}"], "sql": ["queries/[a-z]*"],
  "rules": { "driver": "error", "global-sort": "off" },
  "overrides": [{ "files": ["jobs/*"], "rules": { "all": "info" } }],
  "tables": { "prod.events": { "size": "2TB", "rows": 9000, "partitionBy": ["day"] }, "s3://lake/*": { "size": "40KB" } },
}`,
  "pyproject.toml": `[tool.sparkvet]
sparkVersion = "3.5"
exclude = ["old/**"]
[tool.sparkvet.rules]
global-sort = "off"
[tool.sparkvet.tables."prod.events"]
size = "2TB"
rows = 9_000
`,
});

export const BUILD_FILES = named({
  "requirements.txt": "pyspark[sql] >=3.4, <3.5  # pinned\ndatabricks-connect==14.3\n",
  "pyproject.toml": 'pyspark = { version = "~3.5.1" }\n',
  "build.sbt": 'val sparkVersion: String = "3.5.1"\n"org.apache.spark" %% "spark-sql" % sparkVersion\n',
  "pom.xml": "<!-- c --><v.s>3.4.0</v.s><artifactId>spark-sql_2.12</artifactId>\n<version>${v.s}</version>\n",
  "uv.lock": 'name = "pyspark"\nversion = "4.0.0"\n',
});

export const DESCRIPTIONS = [
  `+----------------------------+---------------------+-------+
|col_name                    |data_type            |comment|
+----------------------------+---------------------+-------+
|id                          |bigint               |NULL   |
|# Partition Information     |                     |       |
|# col_name                  |data_type            |comment|
|day                         |date                 |NULL   |
|                            |                     |       |
|# Detailed Table Information|                     |       |
|Database                    |prod                 |       |
|Table                       |events               |       |
|Num Buckets                 |8                    |       |
|Bucket Columns              |[\`id\`]               |       |
|Statistics                  |2048 bytes, 100 rows |       |
+----------------------------+---------------------+-------+
`,
  'format,name,partitionColumns,numFiles,sizeInBytes\ndelta,prod.events,"[""day""]",3,2048\n',
  '{"table_name":"events","schema_name":"prod","partition_columns":["day"],"statistics":{"size_in_bytes":2048,"num_rows":100}}',
].map((text) => ({ text }));
