// A program in the fragment of a link. Links are kept for years, so version 1 must always open.

/** More than any program that a link can sensibly carry. A small link could otherwise unpack into gigabytes. */
const MOST_BYTES = 4 << 20;

const DAMAGED = "This link is damaged, perhaps because it was cut short when it was copied.";

/** `#v1=`, and the text as UTF-8, compressed by zlib, in base64url. zlib's checksum tells a damaged link. */
export async function fragmentOf(text: string): Promise<string> {
  const plain = new Blob([text]);
  if (plain.size > MOST_BYTES) throw new Error("This program is too large for a link.");
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return `#v1=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** The error has a message for the user. */
export async function programOf(fragment: string): Promise<string> {
  const [, version, data = ""] = /^#v(\d+)=(.*)$/.exec(fragment) ?? [];
  if (Number(version) > 1) throw new Error("This link was made by a later version of the playground.");
  const text = version === "1" ? await unpack(data).catch(() => undefined) : undefined;
  if (text === undefined) throw new Error(DAMAGED);
  if (text === null) throw new Error("The program in this link is too large to open.");
  return text;
}

async function unpack(data: string): Promise<string | null> {
  const packed = Uint8Array.from(atob(data.replaceAll("-", "+").replaceAll("_", "/")), (byte) => byte.charCodeAt(0));
  const reader = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  for (let text = "", size = 0; size <= MOST_BYTES; ) {
    const { done, value } = await reader.read();
    if (done) return text + decoder.decode();
    text += decoder.decode(value, { stream: true });
    size += value.length;
  }
  await reader.cancel();
  return null;
}
