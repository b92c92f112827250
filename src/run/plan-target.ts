import type { Selection } from "../compile/select.ts";
import { type Plan, type PlanContext, planRun } from "./plan.ts";

/** Plans for production, or for the workspace's environment. */
export async function planTarget(selection: Selection, version: string, context: PlanContext): Promise<Plan> {
  const { environment } = context.workspace.target;
  if (!environment) return planRun(selection, version, context);
  return (await import("./plan-environment.ts")).planEnvironment(selection, version, context, environment);
}
