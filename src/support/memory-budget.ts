import { availableParallelism, totalmem } from "node:os";

const MB = 1e6;
const SIZE = /^(\d+(?:\.\d+)?)\s*([kmgt])(i?)b$/i;

/** How a `memory_limit`, which is for the whole process, is shared out. */
export interface MemoryBudget {
  /** Bytes for DuckDB's buffers. The rest is for Node, the reading threads and what DuckDB does not count. */
  readonly buffers: number;
  readonly duckdbThreads: number;
  readonly readingThreads: number;
}

/** The bytes in `2GB` or `512 MiB`; undefined for anything else. */
export function parseSize(text: string): number | undefined {
  const [, count, prefix = "", binary] = SIZE.exec(text) ?? [];
  return count ? Number(count) * (binary ? 1024 : 1000) ** ("kmgt".indexOf(prefix.toLowerCase()) + 1) : undefined;
}

/** Left alone, DuckDB keeps up to 80 % of the machine's memory as cache. It spills what does not fit in less. */
export function defaultMemoryLimit(): string {
  const available = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  return `${Math.floor(Math.min(1000 * Math.max(2, availableParallelism()), (0.8 * available) / MB))}MB`;
}

export function memoryBudget(limit: string = defaultMemoryLimit(), cores = availableParallelism()): MemoryBudget {
  const bytes = parseSize(limit) ?? 0;
  const buffers = Math.floor(Math.max(bytes / 3, (bytes - 600 * MB) / 2));
  const threads = (room: number, each: number): number => Math.max(1, Math.min(cores, Math.floor(room / each)));
  return {
    buffers,
    duckdbThreads: threads(buffers, 150 * MB),
    // One thread reads files and unpacks for all, and it cannot feed more than eight.
    readingThreads: Math.min(8, threads(bytes - buffers, 250 * MB)),
  };
}
