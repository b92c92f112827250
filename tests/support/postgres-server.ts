import { startPostgres } from "../../scripts/start-postgres.ts";

/** One throwaway server for the whole run. Tests get databases on it from engines.ts. */
export default async function setup(project) {
  // Tests that call the engine in their own process must not inherit a way to the caller's server.
  for (const name of Object.keys(process.env)) if (name.startsWith("PG")) delete process.env[name];
  const server = await startPostgres({ settings: { max_connections: "300" } });
  project.provide("postgres", server.env);
  return () => server.stop();
}
