import * as fs from "node:fs";
import { join } from "node:path";
import { constants, crc32, gzipSync, zstdCompressSync } from "node:zlib";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { operatorsOf } from "../../server/src/runs/log/operators";
import { publicName } from "../../server/src/runs/log/secrets";
import { LineSplitter } from "../../server/src/workspace/runs/lines";
import { findLogs } from "../../server/src/workspace/runs/log-files";
import { readLog } from "../../server/src/workspace/runs/read-log";
import { portableDecoder } from "../../server/src/workspace/runs/zstd";
import { Sandbox } from "../cli/sandbox";
import { applicationOf, eventsOf, logOf, projectOf } from "./recorded";

const LOG = logOf("skewed_join", "4.3.0");
const LINES = LOG.split(/(?<=\n)/);
const CODECS = ["zstd", "lz4", "snappy", "lzf"];
const packed = (codec) =>
  codec === "gzip" ? gzipSync(LOG) : fs.readFileSync(join(__dirname, `logs/packed/skewed_join.${codec}`));
const part = (index) => LINES.slice((index * LINES.length) / 3, ((index + 1) * LINES.length) / 3).join("");

const TASK_TIME = eventsOf("skewed_join", "4.3.0")
  .filter(({ Event }) => Event === "SparkListenerTaskEnd")
  .reduce((total, { "Task Info": info }) => total + info["Finish Time"] - info["Launch Time"], 0);
const WHOLE = { taskTime: TASK_TIME, gaps: [] };

async function read(files, given = Object.keys(files)[0].split("/")[0], box = new Sandbox()) {
  box.write(files);
  const [log, ...others] = await findLogs([box.path(given)]);
  expect(others).toEqual([]);
  const { executions, gaps } = await readLog(log);
  return {
    taskTime: executions.flatMap(({ stages }) => stages).reduce((total, { numbers }) => total + numbers.taskTime, 0),
    gaps,
  };
}

/** Stores its entries unpacked. */
function zipOf(files) {
  const numbers = (...fields) =>
    Buffer.concat(fields.map(([size, value]) => Buffer.from(Uint32Array.of(value).buffer, 0, size)));
  const [bodies, directory] = [[], []];
  for (const [name, content] of Object.entries(files)) {
    const data = Buffer.from(content);
    const common = numbers(
      [2, 20],
      [4, 0],
      [4, 0],
      [4, crc32(data)],
      [4, data.length],
      [4, data.length],
      [2, name.length],
      [2, 0],
    );
    const offset = Buffer.concat(bodies).length;
    bodies.push(numbers([4, 0x04034b50]), common, Buffer.from(name), data);
    directory.push(
      numbers([4, 0x02014b50], [2, 20]),
      common,
      numbers([2, 0], [4, 0], [4, 0], [4, offset]),
      Buffer.from(name),
    );
  }
  const [body, index, count] = [Buffer.concat(bodies), Buffer.concat(directory), Object.keys(files).length];
  return Buffer.concat([
    body,
    index,
    numbers([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, index.length], [4, body.length], [2, 0]),
  ]);
}

describe("a whole log", () => {
  const rolling = {
    "eventlog_v2_app/events_10_app": part(2),
    "eventlog_v2_app/events_8_app.zstd": gzipSync(part(0)),
    "eventlog_v2_app/events_9_app": part(1),
    "eventlog_v2_app/appstatus_app": "",
    "eventlog_v2_app/.appstatus_app.crc": "crc",
  };

  test.each([...CODECS, "gzip"])("is read from %s, whatever its name", async (codec) => {
    expect(await read({ "log.txt": packed(codec) })).toEqual(WHOLE);
  });

  test.each([
    ["one plain file", { log: LOG }],
    ["a rolling folder", rolling],
    [
      "Databricks' folder",
      {
        "c/eventlog": part(2),
        "c/eventlog-2026-05-03--09-00.gz": gzipSync(part(0)),
        "c/eventlog-2026-05-03--10-00.gz": gzipSync(part(1)),
      },
    ],
    ["a zip of one file", { "logs.zip": zipOf({ "app.lz4": packed("lz4") }) }],
    ["a zip of a rolling folder", { download: zipOf(rolling) }],
    ["a codec inside another", { log: gzipSync(packed("zstd")) }],
    ["Windows line ends and a byte order mark", { log: `\uFEFF${LOG.replaceAll("\n", "\r\n")}` }],
    ["UTF-16", { log: Buffer.from(`\uFEFF${LOG}`, "utf16le") }],
    [
      "JSON with spaces, and unknown events",
      { log: `{"Event": "com.vendor.Note"}\n\n${LOG.replaceAll('{"Event":"', '{ "Event" : "')}` },
    ],
    [
      "a plan's text of 20 MB",
      { log: LOG.replace('"physicalPlanDescription":"', `$&${'\\"\\u00e9 \\\\'.repeat(2e6)}`) },
    ],
  ])("is read from %s", async (_, files) => {
    expect(await read(files)).toEqual(WHOLE);
  });

  test.each(["loops", "star"])("of %s is the same whether its plans are parsed at once or on need", async (job) => {
    const box = new Sandbox({ log: logOf(job) });
    const [log] = await findLogs([box.path("log")]);
    expect(await readLog(log)).toEqual(applicationOf(eventsOf(job)));
  });

  test("of a folder of logs, each is an application", async () => {
    const box = new Sandbox({
      "all/app-1": LOG,
      "all/app-2.inprogress": LOG,
      "all/eventlog_v2_x/events_1_x": LOG,
      "all/eventlog_v2_x/events_2_x": "",
    });
    expect((await findLogs([box.path("all")])).map(({ parts }) => parts.length)).toEqual([1, 1, 2]);
  });
});

describe("a damaged log", () => {
  test.each([...CODECS, "gzip", "plain"])("that is cut off in %s gives what it holds, and says so", async (codec) => {
    const bytes = codec === "plain" ? Buffer.from(LOG) : packed(codec);
    const { taskTime, gaps } = await read({ log: bytes.subarray(0, 0.8 * bytes.length) });
    expect(taskTime).toBeGreaterThan(0);
    expect(taskTime).toBeLessThan(TASK_TIME);
    expect(gaps.join(" ")).toMatch(/cut.*The log has no end/);
  });

  test.each(["zstd", "lz4"])("in %s goes on after the damage", async (codec) => {
    const bytes = packed(codec);
    const { gaps } = await read({ log: bytes.fill(0xff, bytes.length >> 1, (bytes.length >> 1) + 100) });
    expect(gaps.join(" ")).toMatch(/damaged/);
    expect(gaps.join(" ")).not.toMatch(/no end/);
  });

  test("names a missing part, lost tasks or times, and a compaction", async () => {
    expect((await read({ "d/events_1_a": part(0), "d/events_3_a": part(2) })).gaps).toContain(
      "The log lacks a part before part 3.",
    );
    const dropped = LINES.toSpliced(
      LINES.findIndex((line) => line.includes("TaskEnd")),
      1,
    ).join("");
    expect((await read({ log: dropped })).gaps).toEqual(["The log lacks 1 of the tasks of stages that finished."]);
    const untimed = await read({ log: LOG.replace(/"Finish Time":(\d+)/g, '"Finish Time":"$1"') });
    expect(untimed.gaps).toEqual([expect.stringContaining("no times")]);
    const compacted = await read({ "d/events_1_a": LOG, "d/events_1_a.compact": LOG });
    expect(compacted).toEqual({ taskTime: TASK_TIME, gaps: [expect.stringContaining("compacted")] });
  });

  test("ends, with a result or a reason, whichever byte is changed", async () => {
    const box = new Sandbox();
    const change = fc.property(fc.constantFrom(...CODECS, "gzip"), fc.nat(), fc.nat(255), async (codec, at, value) => {
      const bytes = packed(codec);
      bytes[at % bytes.length] = value;
      const outcome = await read({ log: bytes }, "log", box).catch((error) => error);
      if (outcome instanceof Error) expect(outcome.message).toMatch(/^not a Spark event log/);
    });
    await fc.assert(change, { seed: 15, numRuns: 40 });
  });

  test("gives a summary that opens, whichever fields are missing or misshapen", async () => {
    const project = projectOf("skewed_join");
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.constantFrom(undefined, null, -1, 1e300, "x", [], {})), {
      maxLength: 30,
    });
    const misshape = fc.property(edits, async (list) => {
      const events = eventsOf("skewed_join");
      for (const [which, field, value] of list) {
        const event = events[which % events.length];
        const target = field % 2 ? (event["Task Info"] ?? event["Stage Info"] ?? event) : event;
        const keys = typeof target === "object" ? Object.keys(target) : [];
        if (keys.length > 0) target[keys[(field >> 1) % keys.length]] = structuredClone(value);
      }
      expect((await project.import(events)).taskTime).toBeGreaterThan(0);
    });
    await fc.assert(misshape, { seed: 15, numRuns: 25 });
  });
});

describe("zstd with a window of 128 MB", () => {
  // The second half of the log comes 40 MB after a copy of itself, in an event that is not read.
  const half = LINES.slice(LINES.length >> 1).join("");
  const unread = (text) => `{"Event":"Other","text":"${text.replaceAll("\n", " ")}"}\n`;
  const frame = () =>
    zstdCompressSync(LINES.slice(0, LINES.length >> 1).join("") + unread(half) + unread("x".repeat(4e7)) + half, {
      params: { [constants.ZSTD_c_windowLog]: 27, [constants.ZSTD_c_enableLongDistanceMatching]: 1 },
    });

  test("is read whole", async () => {
    expect(await read({ log: frame() })).toEqual(await read({ log: LOG }));
  });

  test("is refused, not misread, by the decoder for an old VS Code, which reads Spark's own", async () => {
    await expect(portableDecoder(2 ** 27).push(frame())).rejects.toThrow("unpack the log first");
    expect(Buffer.concat(await portableDecoder(2 ** 21).push(packed("zstd"))).toString()).toBe(LOG);
  });
});

describe("what is no log", () => {
  test.each([
    ["", "it is empty"],
    ["id,secret\n1,hunter2\n", "it holds no Spark events"],
    ['{"Event":"click"}\n', "it holds no Spark events"],
    [packed("zstd").subarray(0, 20), "it is damaged from its start"],
  ])("gets a reason that quotes none of it", async (content, reason) => {
    await expect(read({ file: content })).rejects.toThrow(new RegExp(`^not a Spark event log: ${reason}$`));
  });

  test.each([
    ["425a6839", "bzip2"],
    ["fd377a585a00", "xz"],
    ["04224d18", "the `lz4` command"],
  ])("a packing that is not read is named: %s", async (magic, name) => {
    await expect(read({ log: Buffer.from(`${magic}0102030405`, "hex") })).rejects.toThrow(`packed with ${name},`);
  });

  test("a log over 50 GB and a line over 256 MB are refused", async () => {
    await expect(readLog({ path: "", gaps: [], parts: [{ size: 51 * 2 ** 30 }] })).rejects.toThrow("over 50 GB");
    const lines = new LineSplitter(() => undefined);
    const megabyte = Buffer.alloc(2 ** 20, "1,");
    expect(() => Array.from({ length: 257 }, () => lines.add(megabyte))).toThrow("over 256 MB");
  });
});

test.each([
  ["s3a://key:pa/ss@bucket/data?X-Amz-Signature=1", "s3a://bucket/data"],
  ["hdfs://namenode.corp:8020/user/ann/data/email=a", "hdfs:///user/…/data/email=…"],
  ["wasbs://account/data%3Fsig=1", "wasbs://account/data"],
  ["jdbc:postgresql://host/db", undefined],
  ["(select * from t where token = 'x') q", undefined],
  ["prod.events", "prod.events"],
])("%s is kept as %s", (given, kept) => {
  expect(publicName(given)).toBe(kept);
});

test("a lambda is a UDF like any other", () => {
  expect(operatorsOf("BatchEvalPython", "BatchEvalPython [<lambda>(a#1)#2], [pythonUDF0#3]")).toEqual([
    { kind: "udf", functions: ["lambda"] },
  ]);
});
