import * as z from "zod";
import { parseDuration } from "../support/duration.ts";

/** `retain: 30 days`, as a number of days. */
export const retainDays = z
  .string()
  .transform((value) => (parseDuration(value) ?? 0) / 86_400)
  .refine((days) => Number.isInteger(days) && days >= 1, "must be whole days or weeks, such as 30 days");
