// Gets the pieces of the runtime, from the browser's cache where it has them.

const folder = new URL("runtime/", import.meta.url);

/** @param {string} name @param {RequestCache} cache */
async function get(name, cache) {
  const response = await fetch(new URL(name, folder), { cache }).catch(() => null);
  if (response?.ok && response.body) return response;
  throw new Error(`${name} did not arrive${response ? ` (error ${response.status})` : ""}`);
}

/** @param {Blob} packed @param {string} name */
function unpacked(packed, name) {
  return new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer().catch(() => {
    throw new Error(`${name} arrived damaged`);
  });
}

/** Each piece by its role. @param {(bytes: number, of: number) => void} progress */
export async function load(progress) {
  // Only a page that comes by HTTPS, or from this machine, has such a cache. Others rely on the ordinary one.
  const cache = await self.caches?.open("peakhour-runtime").catch(() => undefined);
  const key = (/** @type {string} */ file) => new URL(`/peakhour-runtime/${file}`, folder).href;
  const listed = await get("pieces.json", "no-cache").then(
    (response) => {
      cache?.put(key("pieces.json"), response.clone()).catch(() => {});
      return response;
    },
    // The worker may have to start again after the connection has gone.
    async (error) => (!navigator.onLine && (await cache?.match(key("pieces.json")))) || Promise.reject(error),
  );
  /** @type {{role: string, file: string, bytes: number}[]} */
  const pieces = (await listed.json()).pieces;
  const total = pieces.reduce((sum, piece) => sum + piece.bytes, 0);
  let arrived = 0;

  /** @param {string} file @param {RequestCache} mode */
  async function download(file, mode) {
    const counter = new TransformStream({
      transform(chunk, stream) {
        arrived += chunk.length;
        progress(Math.min(arrived, total), total);
        stream.enqueue(chunk);
      },
    });
    const packed = await new Response((await get(file, mode)).body?.pipeThrough(counter)).blob();
    const content = await unpacked(packed, file);
    await cache?.put(key(file), new Response(packed)).catch(() => {});
    return content;
  }

  const contents = pieces.map(async ({ role, file, bytes }) => {
    const kept = await cache?.match(key(file));
    const content = kept && (await unpacked(await kept.blob(), file).catch(() => null));
    if (content) arrived += bytes;
    return [role, content ?? (await download(file, "force-cache").catch(() => download(file, "reload")))];
  });
  /** @type {Record<string, ArrayBuffer>} */
  const found = Object.fromEntries(await Promise.all(contents));
  const current = ["pieces.json", ...pieces.map((piece) => piece.file)].map(key);
  for (const old of (await cache?.keys()) ?? []) if (!current.includes(old.url)) await cache?.delete(old);
  return found;
}
