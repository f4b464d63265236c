/** How many of the statements that Spark's parser accepts do we read? `npm run bench:sql -- DIR`, for a folder of `.sql` files. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Analyzer } from "../../scripts/signatures/analyzer";
import { parseSqlScript } from "../../server/src/frontends/sql/parse";
import { prepareEnvironment } from "../../test/spark/environments";

/** Cuts a file as Spark's own test suite does. */
function statementsIn(text: string): string[] {
  const code = text.replace(/^\s*--(?!QUERY-DELIMITER).*$/gm, "");
  return code
    .split(/--QUERY-DELIMITER-(?:START|END)/)
    .flatMap((part, index) => (index % 2 === 1 ? part : part.split(/(?<=[^\\]);/)))
    .map((statement) => statement.trim())
    .filter(Boolean);
}

async function main(folder: string): Promise<void> {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".sql"));
  const statements = [...new Set(files.flatMap((name) => statementsIn(readFileSync(join(folder, name), "utf8"))))];
  await prepareEnvironment("4.3.0");
  const spark = new Analyzer("4.3.0");
  const verdicts = await Promise.all(statements.map((sql) => spark.ask("parse", sql)));
  spark.stop();
  const accepted = statements.filter((_, index) => !verdicts[index]?.error);
  const unread = accepted.flatMap((sql) =>
    parseSqlScript(sql)
      .errors.slice(0, 1)
      .map((error) => ({ sql, ...error })),
  );
  for (const { sql, fault, limit } of unread) {
    const at = fault?.start ?? 0;
    console.log(
      limit ?? `expected ${fault?.expected ?? ""}:`,
      `${sql.slice(Math.max(at - 70, 0), at)}^${sql.slice(at, at + 40)}`.replace(/\s+/g, " "),
    );
  }
  console.log(
    `Read ${accepted.length - unread.length} of the ${accepted.length} statements that Spark's parser accepts.`,
  );
}

void main(process.argv[2] ?? ".");
