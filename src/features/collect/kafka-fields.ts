import * as z from "zod";
import { mqttFields, seconds } from "./collector-fields.ts";

const shared = mqttFields.pick({
  folder: true,
  retain: true,
  roll_every: true,
  username: true,
  password_env: true,
  ca_file: true,
  cert_file: true,
  key_file: true,
});

const broker = z
  .string()
  .refine(
    (value) => /^[\w.-]+:[1-9]\d*$/.test(value) && Number(value.split(":")[1]) <= 65_535,
    "must be a host and a port, such as kafka.example:9092",
  );

export const kafkaSchema = shared
  .extend({
    type: z.literal("kafka"),
    brokers: z.array(broker).min(1).describe("Some of the cluster's brokers, as host:port."),
    topics: z
      .array(z.string().regex(/^[\w.-]{1,249}$/, "must be a topic's whole name: letters, digits, _ . and -"))
      .min(1)
      .describe("The names of the topics."),
    group: z.string().min(1).optional().describe("The consumer group. The default stays the same across restarts."),
    save_as: z
      .enum(["messages", "values", "files"])
      .default("messages")
      .describe("A line for each message, a line for each value alone, or a file for each value."),
    topic_from: z
      .string()
      .regex(/^(key|header:.+)$/, "must be key, or header: and a name, such as header:mqtt-topic")
      .optional()
      .describe("Where a message has its MQTT topic: key, or header:NAME."),
    session_timeout: seconds
      .prefault("30s")
      .refine((value) => value >= 1, "must be at least 1s")
      .describe("How long the group waits for a collector that has gone silent."),
    tls: z.boolean().default(false).describe("Whether to connect with TLS."),
    sasl: z.enum(["plain", "scram-sha-256", "scram-sha-512"]).optional().describe("How to log in."),
  })
  .superRefine((given, context) => {
    const refuse = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
    const login = (["sasl", "username", "password_env"] as const).filter((key) => given[key]);
    if (login[0] && login.length < 3) refuse(login[0], "a login needs all of sasl, username and password_env");
    if (given.topic_from && given.save_as !== "messages") refuse("topic_from", "works only with save_as: messages");
  });
