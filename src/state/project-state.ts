import { type Volatility, volatilityOf } from "../compile/volatility.ts";
import type { Workspace } from "../compile/workspace.ts";
import { relationKey } from "../engines/dialect.ts";
import type { Reader } from "../engines/engine.ts";
import { type Built, readState, type State } from "./state.ts";

/** The state of a warehouse, made ready to be compared with a project. */
export interface ProjectState extends State {
  readonly volatility: Volatility;
  /** The records that were brought up to date from an older format. The next publish stores them. */
  readonly migrated: readonly Built[];
}

export async function readProjectState(workspace: Workspace, reader: Reader): Promise<ProjectState> {
  const [stored, volatility] = await Promise.all([readState(reader), volatilityOf(workspace, reader)]);
  const state = { ...stored, volatility, migrated: [] };
  if (![...state.built.values()].some(({ hasV1Hashes }) => hasV1Hashes)) return state;
  const migrated = await (await import("./migrate-v1.ts")).migrateV1(workspace, state);
  const built = new Map([...state.built, ...migrated.map((record) => [relationKey(record.relation), record] as const)]);
  return { ...state, built, migrated };
}
