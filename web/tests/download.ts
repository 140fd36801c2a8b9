import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { WEB } from "./site";

/** Each file of the built page, with its bytes as stored and after gzip. */
export function downloadSizes(): { file: string; stored: number; compressed: number }[] {
  return readdirSync(join(WEB, "dist")).map((file) => {
    const contents = readFileSync(join(WEB, "dist", file));
    return { file, stored: contents.length, compressed: gzipSync(contents).length };
  });
}
