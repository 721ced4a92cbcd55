// Payloads as they arrive from the server; explore/wire.py packs them.

const HALVES = Float32Array.from({ length: 65536 }, (_, bits) => {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const size = exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14;
  return bits >> 15 ? -size : size;
});

async function unpackArray({ packed, scale }) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  const whole = new Uint16Array(await new Response(stream).arrayBuffer());
  if (scale === undefined) return whole;
  const values = new Float64Array(whole.length);
  for (let at = 0; at < whole.length; at++) values[at] = HALVES[whole[at]] * scale;
  return values;
}

// Replaces every packed array inside `value`, in place.
async function unpack(value) {
  if (typeof value.packed === "string") return unpackArray(value);
  const nested = Object.entries(value).filter(
    ([key, inner]) => inner && typeof inner === "object" && key !== "members",
  );
  await Promise.all(nested.map(async ([key, inner]) => (value[key] = await unpack(inner))));
  return value;
}

// Payloads of earlier settings stay a while, so that going back to them is instant.
const KEPT_PAYLOADS = 220;

class Store {
  payloads = new Map();
  arriving = new Set();

  get(id) {
    return this.payloads.get(id);
  }

  held() {
    return [...this.payloads.keys(), ...this.arriving];
  }

  async add(id, payload) {
    if (this.payloads.has(id) || this.arriving.has(id)) return;
    this.arriving.add(id);
    this.payloads.set(id, await unpack(structuredClone(payload)));
    this.arriving.delete(id);
  }

  trim(needed) {
    for (const id of this.payloads.keys()) {
      if (this.payloads.size > KEPT_PAYLOADS && !needed.includes(id)) this.payloads.delete(id);
    }
  }
}
