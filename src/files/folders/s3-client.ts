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

export function statusOf(error: unknown): number | undefined {
  return (error as S3.S3ServiceException).$metadata?.httpStatusCode;
}

export function s3Error(doing: string, error: unknown): HeadwayError {
  const { name } = error as Error;
  const isDenied = name === "CredentialsProviderError" || statusOf(error) === 403;
  return new HeadwayError(
    {
      message: `cannot ${doing}: ${reasonOf(error) || name}`,
      hint: isDenied
        ? "Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, and their rights."
        : undefined,
    },
    { cause: error },
  );
}
