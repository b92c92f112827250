import { createRequire } from "node:module";
import type { Enum, Message, Schema } from "protocol-buffers-schema/types.d.ts";
import { didYouMean } from "../support/did-you-mean.ts";
import { messageOf, type Place, UsageError } from "../support/errors.ts";

export interface ProtobufField {
  readonly name: string;
  readonly number: number;
  /** A scalar type such as `uint64`, or `enum`, or the full name of a message. */
  readonly type: string;
  readonly isRequired: boolean;
  readonly isRepeated: boolean;
  /** Of an enum: number → name. */
  readonly names?: Readonly<Record<number, string>>;
}

/** What a .proto file says, as plain data. Each full name starts with a dot. */
export interface ProtobufSchema {
  readonly root: string;
  readonly messages: Readonly<Record<string, readonly ProtobufField[]>>;
}

const SCALAR = /^(double|float|bool|string|bytes|([su]?int|s?fixed)(32|64))$/;

/** Reads a .proto file. `root` is the message that each data file holds, and `rootPlace` is where that is said. */
export function parseProtobufSchema(text: string, file: string, root: string, rootPlace: Place): ProtobufSchema {
  const schema = parsed(text, file);
  const top = schema.package ? `.${schema.package}` : "";
  const defined = new Map(definitions(schema, top));
  const find = (type: string, scope: string): string | undefined => {
    const name = type.startsWith(".") ? type : `${scope}.${type}`;
    if (defined.has(name)) return name;
    return scope ? find(type, scope.slice(0, scope.lastIndexOf("."))) : undefined;
  };

  const messages: Record<string, ProtobufField[]> = {};
  for (const [scope, message] of defined) {
    if (!("fields" in message)) continue;
    messages[scope] = message.fields.map(({ name, tag, type, required, repeated }) => {
      const field = { name, number: tag, type, isRequired: required, isRepeated: repeated };
      if (SCALAR.test(type)) return field;
      const full = find(type, scope) ?? "";
      const target = defined.get(full);
      if (!target) {
        const hint = "Imports and maps are not followed. Define the type in this file, or leave the field out.";
        throw new UsageError({
          place: { file },
          message: `${message.name}.${name} has the unknown type ${type}`,
          hint,
        });
      }
      if ("fields" in target) return { ...field, type: full };
      const names = Object.entries(target.values).map(([label, { value }]) => [value, label]);
      return { ...field, type: "enum", names: Object.fromEntries(names.reverse()) };
    });
  }
  const found = find(root, top);
  if (found && messages[found]) return { root: found, messages };
  const hint = didYouMean(
    root,
    schema.messages.map(({ name }) => name),
  );
  throw new UsageError({ place: rootPlace, message: `${file} has no message "${root}"`, hint });
}

function parsed(text: string, file: string): Schema {
  try {
    return createRequire(import.meta.url)("protocol-buffers-schema")(text);
  } catch (error) {
    throw new UsageError({ place: { file }, message: `invalid .proto file: ${messageOf(error)}` });
  }
}

function definitions({ messages, enums }: Schema | Message, scope: string): [string, Message | Enum][] {
  return [...enums, ...messages].flatMap((each) => {
    const name = `${scope}.${each.name}`;
    return [[name, each], ...("fields" in each ? definitions(each, name) : [])];
  });
}
