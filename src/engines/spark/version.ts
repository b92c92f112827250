import type { SessionHandle } from "hive-driver/dist/hive/Types/index.js";
import type { SparkTarget } from "../../project/target.ts";
import { HeadwayError } from "../../support/errors.ts";
import { type Connection, sparkLabel } from "./connection.ts";

const OLDEST = "3.5";

// Numbers from TCLIService.thrift.
const PRODUCT_NAME = 17;
const PRODUCT_VERSION = 18;

/**
 * The statements that a new session needs on this version of Spark. One that is too old is refused at once, since its
 * errors would later seem to be those of a model.
 */
export async function statementsForVersion(
  target: SparkTarget,
  connection: Connection,
  sessionHandle: SessionHandle,
): Promise<string[]> {
  const ask = async (infoType: number): Promise<string> =>
    (await connection.call((driver) => driver.getInfo({ sessionHandle, infoType }))).infoValue.stringValue;
  const version = await ask(PRODUCT_VERSION);
  const isBefore = (other: string): boolean => version.localeCompare(other, "en", { numeric: true }) < 0;
  // A gateway in front of Spark may give its own name and version.
  if (isBefore(OLDEST) && (await ask(PRODUCT_NAME)) === "Spark SQL") {
    throw new HeadwayError({
      message: `${sparkLabel(target)} has version ${version}, but Headway needs Spark ${OLDEST} or later`,
      hint: "Upgrade Spark, or use another target.",
    });
  }
  // DuckDB pads bit-packed values to 256. In a shorter page, the fast reader of 3.5.10 takes that for damage.
  return isBefore("4.3") ? ["set spark.sql.parquet.enableVectorizedReader = false"] : [];
}
