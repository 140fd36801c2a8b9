// Files that are dropped on the page or chosen, told apart by their contents and names.

import { part } from "./dom";

export interface Opened {
  certificates: File[];
  tables: [string, string][];
  problems: string[];
}

/** The command line's limit on a problem or a table. */
const MAX_TEXT_BYTES = 64 << 20;

/** UTF-16 if a mark or a zero byte shows it, else UTF-8 if it is that, else Windows-1252. */
async function decode(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0) return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export async function sortFiles(files: File[]): Promise<Opened> {
  const opened: Opened = { certificates: [], tables: [], problems: [] };
  for (const file of files) {
    const start = await decode(file.slice(0, 4096));
    if (/\.cert$/i.test(file.name) || /^\s*Certificate\s*\(/m.test(start)) opened.certificates.push(file);
    else if (file.size > MAX_TEXT_BYTES) throw new Error(`${file.name} is larger than ${MAX_TEXT_BYTES >> 20} MiB`);
    else if (/\.ron$/i.test(file.name)) opened.tables.push([file.name, await decode(file)]);
    else if (start.includes("\0")) throw new Error(`${file.name} is not text`);
    else opened.problems.push(await decode(file));
  }
  if (opened.problems.length > 1) throw new Error("the editor holds one problem at a time");
  return opened;
}

export function onFiles(open: (files: File[]) => void): void {
  const chooser = part("chooser", HTMLInputElement);
  part("open", HTMLElement).addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => {
    const files = Array.from(chooser.files ?? []);
    chooser.value = "";
    open(files);
  });

  const track = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop") open(Array.from(event.dataTransfer.files));
  };
  // In the capturing phase, or the editor would paste the file.
  for (const type of ["dragover", "dragleave", "drop"] as const) document.addEventListener(type, track, true);
}
