import type { FileSpec } from "../project/source-spec.ts";
import type { Problem } from "../support/errors.ts";
import { plural } from "../support/plural.ts";
import { LIMITS } from "./limits.ts";
import { judge, mergeTallies, type Tally } from "./records/tally.ts";

const SHOWN = 20;

/** Judges each document once its last piece is in, and gathers a load's warnings. */
export class Findings {
  private readonly spec: FileSpec;
  private readonly warnings: Problem[] = [];
  private unshown = 0;
  private latest?: Tally;
  private readonly rejected: Tally[] = [];

  constructor(spec: FileSpec) {
    this.spec = spec;
  }

  add(tallies: readonly Tally[]): void {
    for (const tally of tallies) {
      if (tally.rejectedFor) {
        this.rejected.push(tally);
        continue;
      }
      if (!tally.continues) this.judgeLatest();
      this.latest = this.latest ? mergeTallies(this.latest, tally) : tally;
      const { badLines, lines } = this.latest;
      if (badLines > LIMITS.badLines && badLines > lines / 2) judge(this.latest, this.spec);
    }
  }

  warn(problem: Problem): void {
    if (this.warnings.length < SHOWN) this.warnings.push(problem);
    else this.unshown++;
  }

  finish(): Problem[] {
    this.judgeLatest();
    const [first] = this.rejected;
    if (first) {
      const count = plural(this.rejected.length, "file");
      const message = `${count} could not be read and went to the rejects; the first: ${first.rejectedFor}`;
      this.warnings.push({ place: { file: first.name }, message });
    }
    return this.unshown ? [...this.warnings, { message: `and ${this.unshown} more warnings` }] : this.warnings;
  }

  private judgeLatest(): void {
    if (this.latest) for (const warning of judge(this.latest, this.spec)) this.warn(warning);
    this.latest = undefined;
  }
}
