import { randomUUID } from "node:crypto";
import { rm } from "node:fs/promises";
import path from "node:path";
import type { DataFolder } from "../../files/folders/data-folder.ts";
import type { SparkTarget } from "../../project/target.ts";
import { HeadwayError } from "../../support/errors.ts";
import { temporaryFolder } from "../../support/temporary-folder.ts";
import type { Relation } from "../dialect.ts";
import { sparkDialect } from "./dialect.ts";
import type { SparkPool } from "./pool.ts";
import { hasCondition } from "./sql-error.ts";
import { createWork } from "./work-area.ts";

/** The folder through which files pass from Headway to Spark. The target's key `staging` names it. */
export interface SharedFolder {
  /** Has `write` make a Parquet file on disk, and turns it into a work relation. */
  handOver(work: Relation, write: (file: string) => Promise<void>): Promise<void>;
  /** Deletes every file that was handed to this server, also by a killed run. */
  clear(): Promise<void>;
}

export function sharedFolder(target: SparkTarget, folder: DataFolder, pool: SparkPool): SharedFolder {
  // Runs on other servers may share the place.
  const prefix = `headway-${target.host.replace(/\W/g, "-")}-${target.port}${target.environment ? `-${target.environment.key}` : ""}`;
  const root = (target.staging_on_spark ?? asSparkNamesIt(folder.location)).replace(/\/$/, "");

  return {
    async handOver(work, write) {
      const name = `${prefix}/${randomUUID()}.parquet`;
      const scratch = temporaryFolder("spark");
      try {
        const file = path.join(scratch, "rows.parquet");
        await write(file);
        if (!(await folder.moveIn(file, name))) throw new HeadwayError(`${folder.location}/${name} exists already`);
      } finally {
        await rm(scratch, { recursive: true, force: true });
      }
      // Spark reads a path as a glob.
      const location = sparkDialect.literal(`${root}/${name}`.replace(/[\\*?[\]{}]/g, "\\$&"));
      await pool.run(`${createWork(work)} using parquet options (path ${location})`).catch((error) => {
        if (!hasCondition(error, "PATH_NOT_FOUND")) throw error;
        const message = `Spark does not see the shared folder ${folder.location} as ${root}`;
        const hint =
          "Set `staging` to a folder that Headway and Spark can both reach. If its path differs on Spark, set `staging_on_spark` too.";
        throw new HeadwayError({ message, hint }, { cause: error });
      });
    },
    async clear() {
      for (const file of await folder.list(prefix)) await folder.remove(file);
    },
  };
}

/** Without a scheme, Spark would look on the cluster's default file system. */
function asSparkNamesIt(location: string): string {
  return path.isAbsolute(location) ? `file://${location}` : location.replace(/^s3:/, "s3a:");
}
