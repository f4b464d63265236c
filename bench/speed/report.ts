/** Prints the results as Markdown tables, a row as soon as it is measured. */
export function heading(title: string): void {
  console.log(`\n## ${title}\n\n| Measurement | Result | Ratio | Target | Met |\n| --- | --- | --- | --- | --- |`);
}

export interface Target {
  readonly text: string;
  readonly met: boolean;
}

export function row(name: string, result: string, ratio = "", target?: Target): void {
  console.log(
    `| ${name} | ${result} | ${ratio} | ${target?.text ?? ""} | ${target ? (target.met ? "yes" : "no") : ""} |`,
  );
}

export function duration(milliseconds: number): string {
  return milliseconds >= 1000
    ? `${(milliseconds / 1000).toFixed(2)} s`
    : `${milliseconds.toFixed(milliseconds < 100 ? 1 : 0)} ms`;
}

export function times(ratio: number): string {
  return `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;
}

export function atMost(ratio: number, limit: number): Target {
  return { text: `≤ ${limit}×`, met: ratio <= limit };
}

export function count(number: number): string {
  return number.toLocaleString("en-US");
}
