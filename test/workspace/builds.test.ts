import { expect, it } from "vitest";
import { targetOf } from "../../server/src/workspace/builds";

it.each([
  ["requirements.txt", "pandas==2.1\npyspark[sql]==3.5.1  # pinned\n", "3.5.1"],
  ["requirements.txt", "pyspark~=3.4.0\r\n", "3.4"],
  ["requirements.txt", "pyspark~=3.4\n", undefined],
  ["requirements.txt", "pyspark>=3.3\n", undefined],
  ["requirements.txt", "# pyspark==2.4.0\npytest-pyspark==1.0\n", undefined],
  ["pyproject.toml", 'dependencies = ["pyspark>=3.5.0, <3.6"]', "3.5"],
  ["pyproject.toml", '[tool.poetry.dependencies]\npyspark = "3.3.2"', "3.3.2"],
  ["pyproject.toml", '[tool.poetry.dependencies]\npyspark = "^3.3.2"', undefined],
  ["setup.py", 'install_requires=["pyspark==3.5.*"]', "3.5"],
  ["setup.py", 'extras={"a": ["pyspark==3.5.0"], "b": ["pyspark==4.0.0"]}', undefined],
  ["uv.lock", '[[package]]\nname = "pyspark"\nversion = "4.0.1"\n', "4.0.1"],
  ["build.sbt", 'val sparkV = "3.2.4"\nlibs += "org.apache.spark" %% "spark-sql" % sparkV % Provided', "3.2.4"],
  ["pom.xml", "<v.s>3.4.1</v.s><artifactId>spark-sql_2.12</artifactId>\n<version>${v.s}</version>", "3.4.1"],
  ["build.gradle", "implementation 'org.apache.spark:spark-core_2.13:4.0.0'", "4.0.0"],
  ["databricks.yml", "spark_version: 15.4.x-scala2.12", "3.5"],
])("%s with %j gives %s", (name, text, version) => {
  expect(targetOf(new Map([[name, text]])).sparkVersion).toBe(version);
});

it("names a platform only on evidence", () => {
  expect(targetOf(new Map([["databricks.yml", ""]])).platform).toBe("databricks");
  expect(targetOf(new Map([["requirements.txt", "pyspark==3.5.1"]])).platform).toBeUndefined();
});
