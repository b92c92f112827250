import { startPostgres } from "../../scripts/start-postgres.ts";

/** One throwaway server for the whole run. Tests get databases on it from engines.ts. */
export default async function setup(project) {
  const server = await startPostgres({ settings: { max_connections: "300" } });
  project.provide("postgres", server.env);
  return () => server.stop();
}
