import type { Node } from "../compile/manifest.ts";
import type { Change } from "../engines/engine.ts";
import { columnsOf } from "../engines/engine.ts";
import { didYouMean } from "../support/did-you-mean.ts";
import { HeadwayError, type Problem } from "../support/errors.ts";
import { describingOnly } from "./metadata.ts";
import type { Outcome, Staging } from "./staging.ts";

/** Holds a built node against its YAML. A wrong type stops the run; a description of no column is dropped with a warning. */
export async function checkContract(node: Node, outcome: Outcome, { engine, emit }: Staging): Promise<Outcome> {
  const declared = node.columns.filter(({ type, description }) => type || description);
  if (node.kind === "source" || !declared.length || !outcome.result) return outcome;
  const columns = await columnsOf(engine, outcome.result);
  const actual = new Map(columns.map(({ name, type }) => [name, type]));
  const { dialect } = engine;
  const { place } = node;
  const breaches: Problem[] = [];
  for (const { name, type } of declared) {
    const found = actual.get(name);
    if (found === undefined) {
      const problem = {
        place,
        message: `its YAML declares a column "${name}" that it does not have`,
        hint: didYouMean(name, actual.keys()),
      };
      if (type) breaches.push(problem);
      else emit({ event: "warning", problem });
    } else if (type && dialect.typeName(type) !== dialect.typeName(found)) {
      breaches.push({
        place,
        message: `the column ${name} is ${found}, but its contract says ${type}`,
        hint: "Cast it, or change its data_type.",
      });
    }
  }
  if (breaches.length) throw new HeadwayError(breaches);

  const describing = (change: Change): Change =>
    change.kind === "drop" ? change : { ...change, metadata: describingOnly(change.metadata, columns) };
  return { ...outcome, changes: outcome.changes.map(describing) };
}
