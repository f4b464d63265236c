import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readDocument } from "../../server/src/source/read";
import { parseSqlScript } from "../../server/src/frontends/sql/parse";

const soup = (words: string) =>
  fc.array(fc.constantFrom(...words.split(" "), "\n", "\r\n"), { maxLength: 30 }).map((parts) => parts.join(" "));
const RUNS = { seed: 16, numRuns: 1000 };

test("any mixture of script and pipe words is read or refused, and hides no statement after it", async () => {
  const words =
    "BEGIN END IF THEN ELSE CASE WHEN WHILE DO FOR DECLARE EXIT HANDLER SET l: ; ; ( ) , = a t 'x' FROM |> SELECT WITH AS " +
    "AGGREGATE GROUP BY EXTEND DROP INSERT INTO MERGE USING ON MATCHED UPDATE :: : ARRAY < EXECUTE IMMEDIATE";
  await fc.assert(
    fc.property(soup(words), (sql) => {
      expect(JSON.stringify(parseSqlScript(`${sql}; TABLE last_one`).body)).toContain("last_one");
    }),
    RUNS,
  );
});

test("a dbt model keeps its length, whatever its template", async () => {
  const words =
    "{{ }} {% %} {# #} - if else endif for endfor set endset raw ref( source( config( ) 'a' \"b\" , = partition_by [ ] { } select é😀";
  const whole = "{{ref('a')}} {{source('a','b')}} {{source('a''b')}} {{ref(1)}} {{}} {%if a%} {%else%} {%endif%}";
  await fc.assert(
    fc.property(soup(`${words} ${whole}`), (text) => {
      for (const unit of readDocument("/m.sql", text, { dbt: { onSpark: true, options: {} } }).units)
        expect("text" in unit && unit.text.length).toBe(text.length);
    }),
    RUNS,
  );
});

function unitsOfYaml(text: string): ReturnType<typeof readDocument>["units"] {
  try {
    return readDocument("/a.yml", text).units;
  } catch (error) {
    expect(String(error)).toContain("this is not valid YAML");
    return [];
  }
}

test("any YAML is refused as broken, or gives settings that lie in the file", async () => {
  const words =
    "spark_conf: sparkConf: kind: SparkApplication spec: spark.a: Args: spark-submit --conf spark.b=1 - { } [ ] , &a *a <<: !Ref | ' \" --- {{ }} #";
  await fc.assert(
    fc.property(soup(words), (text) => {
      for (const unit of unitsOfYaml(text))
        for (const { keySpan, valueSpan } of unit.language === "settings" ? unit.entries : [])
          expect([keySpan, valueSpan].every(({ start, end }) => start >= 0 && start <= end && end <= text.length)).toBe(
            true,
          );
    }),
    RUNS,
  );
});
