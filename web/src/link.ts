// A problem as the fragment of an address, which browsers send to no server.

import { type Problem, parseProblem } from "./problem";

/** Deflate can shrink text a thousandfold, so a link could otherwise fill the memory. */
const MAX_BYTES = 16 << 20;

/** The problem's JSON, deflated, in base64url. */
export async function pack(problem: Problem): Promise<string> {
  const json = new Blob([JSON.stringify(problem)]);
  if (json.size > MAX_BYTES) throw new Error(`a link holds at most ${MAX_BYTES >> 20} MiB`);
  const bytes = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(bytes), (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function unpack(packed: string): Promise<Problem> {
  const bytes = Uint8Array.from(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), (it) => it.charCodeAt(0));
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk: Uint8Array, controller: TransformStreamDefaultController<Uint8Array>): void {
      size += chunk.length;
      if (size > MAX_BYTES) throw new Error("it is too large");
      controller.enqueue(chunk);
    },
  });
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded);
  return parseProblem(await new Response(json).text());
}
