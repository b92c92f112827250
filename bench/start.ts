import { rmSync } from "node:fs";
import path from "node:path";
import { installCommit, RELEASES } from "../tests/upgrade/releases.ts";
import { type BenchOptions, type Finding, show, summarize, type Timing, timeCommand } from "./support/measure.ts";

const [RELEASE] = RELEASES;

/** Times a new user's `npm start`, in turns with the last release's. */
export async function measure({ repeats, folder }: BenchOptions): Promise<Finding[]> {
  const checkouts = ["HEAD", RELEASE].map((commit) => ({
    commit,
    cwd: path.join(folder, commit),
    runs: [] as Timing[],
  }));
  for (const { commit, cwd } of checkouts) installCommit(commit, cwd);
  for (let turn = 0; turn < repeats; turn++) {
    for (const { cwd, runs } of checkouts) {
      rmSync(path.join(cwd, "target"), { recursive: true, force: true });
      runs.push(await timeCommand(["npm", "start"], { cwd }));
    }
  }
  const [today, released] = checkouts.map(({ runs }) => summarize(runs)) as [Timing, Timing];
  return [
    {
      work: "`npm start` after `npm ci`",
      measured: show(today),
      against: `commit ${RELEASE}: ${show(released)}`,
      goal: "no slower",
      met: today.seconds <= released.seconds,
    },
  ];
}
