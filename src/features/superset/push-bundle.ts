import type { Bundle } from "./build-bundle.ts";
import { dashboardSlug } from "./dashboard-asset.ts";
import { type SupersetAccess, supersetSession } from "./superset-session.ts";
import { DATABASE_FILE } from "./zip-bundle.ts";

const IMPORT_HINT =
  "Superset's own log has the cause. Often it cannot reach the warehouse (see --database-uri), lacks the " +
  "database's driver, or already has another dataset or dashboard of the same name.";

/** Imports the bundle, replacing what an earlier push made. Gives each dashboard's address. */
export async function pushBundle(bundle: Bundle, access: SupersetAccess, signal?: AbortSignal): Promise<string[]> {
  const call = await supersetSession(access, signal);
  const body = new FormData();
  body.set("bundle", new Blob([bundle.zip], { type: "application/zip" }), "headway.zip");
  if (bundle.password !== undefined) body.set("passwords", JSON.stringify({ [DATABASE_FILE]: bundle.password }));
  // The dashboard endpoint would leave existing charts and datasets as they were.
  await call("api/v1/assets/import/", { body, hints: { 422: IMPORT_HINT, 500: IMPORT_HINT } });
  return bundle.dashboards.map(
    (dashboard) => new URL(`superset/dashboard/${dashboardSlug(dashboard)}/`, access.url).href,
  );
}
