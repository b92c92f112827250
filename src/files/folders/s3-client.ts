import type * as S3 from "@aws-sdk/client-s3";
import type * as Storage from "@aws-sdk/lib-storage";
import { HeadwayError } from "../../support/errors.ts";
import { optionalImport } from "../../support/optional-import.ts";
import { reasonOf } from "../../support/reason-of.ts";

export const ATTEMPTS = 5;

export interface S3Access {
  readonly sdk: Omit<typeof S3 & typeof Storage, "default">;
  readonly client: S3.S3Client;
}

export interface S3Object {
  readonly Bucket: string;
  readonly Key: string;
}

/** A client with the SDK's usual credentials. `$AWS_ENDPOINT_URL`, or the profile's `endpoint_url`, names another store. */
export async function connectS3(): Promise<S3Access> {
  // The SDK's notice about future releases would land in the middle of a run's output.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const [core, storage] = await optionalImport(
    () => Promise.all([import("@aws-sdk/client-s3"), import("@aws-sdk/lib-storage")]),
    "S3",
    "@aws-sdk/client-s3 @aws-sdk/lib-storage",
  );
  const configured = new core.S3Client().config;
  const isAws =
    !process.env.AWS_ENDPOINT_URL &&
    !process.env.AWS_ENDPOINT_URL_S3 &&
    !(await configured.serviceConfiguredEndpoint?.());
  const client = new core.S3Client({
    region: await configured.region().catch(() => "us-east-1"),
    followRegionRedirects: true,
    maxAttempts: Number(process.env.AWS_MAX_ATTEMPTS) || ATTEMPTS,
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
    // Other stores seldom have a host name for each bucket, or the newer checksums.
    ...(!isAws && {
      forcePathStyle: true,
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
    }),
  });
  return { sdk: { ...core, ...storage }, client };
}

/** What the store says of an object, or nothing if there is none. */
export function head({ sdk, client }: S3Access, object: S3Object): Promise<S3.HeadObjectOutput | undefined> {
  return client.send(new sdk.HeadObjectCommand(object)).catch((error) => {
    if (statusOf(error) !== 404) throw error;
    return undefined;
  });
}

export function statusOf(error: unknown): number | undefined {
  return (error as S3.S3ServiceException).$metadata?.httpStatusCode;
}

/** Whether a store has refused a write because it does not know `If-None-Match`. */
export function lacksConditionalWrites(error: unknown): boolean {
  const status = statusOf(error);
  return status === 501 || (status === 400 && /not ?implemented|none-match|conditional|header/i.test(String(error)));
}

export function s3Error(doing: string, error: unknown): HeadwayError {
  const { name, StorageClass, AccessTier } = error as S3.InvalidObjectState;
  const problem = (reason: string, hint?: string): HeadwayError =>
    new HeadwayError({ message: `cannot ${doing}: ${reason}`, hint }, { cause: error });
  // Its status is 403 too.
  if (name === "InvalidObjectState") {
    return problem(
      `the object is archived in ${AccessTier ?? StorageClass ?? "Glacier"}`,
      "Restore it from Glacier (`aws s3api restore-object`), and keep lifecycle rules from archiving what Headway reads.",
    );
  }
  const isDenied = name === "CredentialsProviderError" || statusOf(error) === 403;
  const hint = "Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, and their rights.";
  return problem(reasonOf(error) || name, isDenied ? hint : undefined);
}
