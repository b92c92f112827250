import { openFolder } from "../../files/folders/open-folder.ts";
import { UsageError } from "../../support/errors.ts";
import { hideSecret } from "../../support/hide-secret.ts";
import { together } from "../../support/together.ts";
import { quotaWarnings, refuseSample, secretOf, subscribes } from "./check-collectors.ts";
import { collectDownloads } from "./collect-downloads.ts";
import { collectHttp } from "./collect-http.ts";
import type { Collector, CollectorContext, CollectorEvent, CollectorNews } from "./collector.ts";
import { Spool } from "./spool.ts";

interface CollectOptions {
  readonly root: string;
  readonly dataLocation: string;
  /** Poll one round and return. */
  readonly once?: boolean;
  readonly signal: AbortSignal;
  emit(event: CollectorEvent): void;
}

/** Runs collectors side by side until the signal. If one throws, the others flush and stop. Gives whether all went well. */
export async function runCollectors(
  collectors: ReadonlyMap<string, Collector>,
  options: CollectOptions,
): Promise<boolean> {
  refuseSample(options.root, options.dataLocation);
  for (const [name, collector] of collectors) {
    if (options.once && subscribes(collector))
      throw new UsageError(`--once works only for collectors that poll, and "${name}" subscribes to a broker`);
    secretOf(name, collector);
  }
  for (const warning of quotaWarnings(collectors)) options.emit(warning);

  const tasks = [...collectors].map(
    ([name, collector]) =>
      (signal: AbortSignal) =>
        runCollector(name, collector, { ...options, signal }),
  );
  const outcomes = await together(tasks, options.signal);
  return outcomes.every(Boolean);
}

async function runCollector(name: string, collector: Collector, options: CollectOptions): Promise<boolean> {
  const { root, dataLocation, signal, once = false } = options;
  const secret = secretOf(name, collector);
  // A fault quotes what a server or library said, which may repeat the URL.
  const tell = (news: CollectorNews): void => {
    const safe = news.event === "fault" ? { ...news, message: hideSecret(news.message, secret) } : news;
    options.emit({ ...safe, collector: name });
  };
  const context: CollectorContext = { name, root, dataLocation, secret, signal, tell };

  const data = await openFolder(dataLocation);
  try {
    const spool = new Spool(context, data, collector.type === "download" ? "" : collector.folder);
    await spool.land();
    if (collector.type === "download")
      return await collectDownloads(collector.downloads(name), { ...context, data, spool, once });
    if (collector.type === "http") return await collectHttp(collector, context, { spool, once });
    if (collector.type === "kafka")
      return await (await import("./collect-kafka.ts")).collectKafka(collector, context, spool);
    const { collectMqtt } = await import("./collect-mqtt.ts");
    return await collectMqtt(collector, context, spool);
  } finally {
    await data.close();
  }
}
