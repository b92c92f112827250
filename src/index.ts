export { HeadwayError, UsageError } from "./support/errors.ts";
