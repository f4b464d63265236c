// `npm run bench:runs -- [record] [lakes] [example] [speed] [cluster] [public FOLDER]`. docs/runs.md says what each part measures.
import { clusterAccuracy } from "./cluster";
import { compareWithPublicLogs } from "./public-logs";
import { recordExample, recordLakes, recordLogs } from "./record";
import { readingSpeed } from "./speed";

async function main(args: readonly string[]): Promise<void> {
  const wants = (part: string): boolean => args.length === 0 || args.includes(part);
  if (args.includes("record")) await recordLogs();
  if (args.includes("lakes")) await recordLakes();
  if (args.includes("example")) await recordExample();
  if (args.includes("public")) compareWithPublicLogs(args[args.indexOf("public") + 1] ?? ".");
  if (wants("speed")) await readingSpeed();
  if (wants("cluster")) await clusterAccuracy();
}

void main(process.argv.slice(2));
