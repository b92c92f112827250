import { didYouMean } from "../../support/did-you-mean.ts";
import { CallError } from "./fragment.ts";
import type { Macro } from "./sql-helpers.ts";
import type { Helper } from "./value-helpers.ts";

export function checkHelperCall(name: string, helper: Helper<never>, count: number, named: readonly string[]): void {
  const [least, most] = helper.arity;
  if (count < least || count > most) {
    const range = least === most ? least : `${count < least ? `at least ${least}` : `at most ${most}`}`;
    throw new CallError(
      `${name} takes ${range} unnamed ${least === 1 && most === 1 ? "argument" : "arguments"}, not ${count}`,
    );
  }
  if (helper.named !== "any") checkNames(name, helper.named ?? [], named);
}

export function checkMacroCall({ name, args, defaults }: Macro, count: number, named: readonly string[]): void {
  if (count > args.length) throw new CallError(`${name} has ${args.length} arguments, not ${count}`);
  checkNames(name, args, named);
  const twice = args.slice(0, count).find((arg) => named.includes(arg));
  if (twice) throw new CallError(`${name} gets its argument "${twice}" twice`);
  const missing = args.slice(count).find((arg) => !named.includes(arg) && !defaults.has(arg));
  if (missing) throw new CallError(`${name} needs the argument "${missing}"`);
}

function checkNames(name: string, known: readonly string[], given: readonly string[]): void {
  const stranger = given.find((key) => !known.includes(key));
  if (stranger === undefined) return;
  const hint = didYouMean(stranger, known) ?? (known.length ? `It has ${known.join(", ")}.` : undefined);
  throw new CallError(`${name} has no argument "${stranger}"`, hint);
}
