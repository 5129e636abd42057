/**
 * One reusable Buffer for each length, each with memory of exactly that size. A target gets a copy in one of them,
 * so it can neither read past its input nor spoil the original.
 */
export class InputBuffers {
  private readonly slots = new Array<{ buffer: Buffer; view: DataView } | undefined>(1100).fill(undefined);
  private bytes: Buffer = Buffer.alloc(0);
  private view: DataView = new DataView(new ArrayBuffer(0));

  readFrom({ buffer, byteOffset, length }: Uint8Array): void {
    this.bytes = Buffer.from(buffer, byteOffset, length);
    this.view = new DataView(buffer, byteOffset, length);
  }

  copy(start: number, end: number): Buffer {
    const length = end - start;
    let slot = this.slots[length];
    // A buffer that the target transferred away has lost its length.
    if (slot === undefined || slot.buffer.length !== length) {
      const memory = new ArrayBuffer(length);
      slot = this.slots[length] = { buffer: Buffer.from(memory), view: new DataView(memory) };
    }
    if (length < 8 || length > 320 || !copyWords(this.view, start, slot.view, length))
      this.bytes.copy(slot.buffer, 0, start, end);
    return slot.buffer;
  }

  /** Whether `output` equals the original. */
  matches(output: Uint8Array, start: number, end: number): boolean {
    const { view } = this;
    let differences = output.length ^ (end - start);
    let i = 0;
    for (; differences === 0 && i + 4 <= output.length; i += 4) {
      differences =
        view.getInt32(start + i, true) ^
        (output[i] | (output[i + 1] << 8) | (output[i + 2] << 16) | (output[i + 3] << 24));
    }
    for (; differences === 0 && i < output.length; i++) differences = view.getUint8(start + i) ^ output[i];
    return differences === 0;
  }
}

/** Eight bytes at a time, as doubles. Gives up at a NaN, the only double whose bits may change on the way. */
function copyWords(from: DataView, start: number, to: DataView, length: number): boolean {
  for (let at = length - 8; at > -8; at -= 8) {
    const place = at & ~(at >> 31);
    const word = from.getFloat64(start + place, true);
    if (word !== word) return false;
    to.setFloat64(place, word, true);
  }
  return true;
}
