import * as z from "zod";

const text = z.union([z.string(), z.number()]).transform(String).optional();

const common = {
  threads: text.describe("Statements that may run at once."),
  lock_wait: text.describe("Seconds to wait for another run to leave the warehouse."),
  memory_limit: text.describe("What the process may use, such as 2GB."),
};
const server = { host: text, port: text, user: text, password: text.describe("Name a variable; keep the secret out.") };

const targetSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("duckdb"), ...common, path: text.describe("The database file.") }),
  z.strictObject({
    type: z.literal("postgres"),
    ...common,
    ...server,
    url: text.describe("A connection URL, as psql takes it."),
    database: text,
    sslmode: text,
    sslrootcert: text,
    sslcert: text,
    sslkey: text,
    publish_wait: text.describe("Seconds for which publishing retries while readers hold locks."),
  }),
  z.strictObject({
    type: z.literal("spark"),
    ...common,
    ...server,
    staging: text.describe("A folder or s3:// prefix that both Headway and Spark can reach."),
    staging_on_spark: text.describe("The same place as Spark names it, where that differs."),
  }),
]);

export const profileSchema = z.strictObject({
  target: z.string().optional().describe("The target to use without --target."),
  targets: z.record(z.string(), targetSchema).optional(),
});

export type TargetEntry = z.infer<typeof targetSchema>;
