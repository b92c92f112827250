import type { DataFolder } from "./data-folder.ts";
import { localFolder } from "./local-folder.ts";

export async function openFolder(location: string): Promise<DataFolder> {
  return localFolder(location);
}
