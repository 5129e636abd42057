/**
 * One reusable Buffer for each length, each with memory of exactly that size. A target gets a copy in one of them,
 * so it can neither read past its input nor spoil the original.
 */
export class InputBuffers {
  private readonly buffers: (Buffer | undefined)[] = new Array<undefined>(1100).fill(undefined);
  private readonly words: (Int32Array | undefined)[] = new Array<undefined>(1100).fill(undefined);
  private bytes: Uint8Array = new Uint8Array(0);
  private view: DataView = new DataView(new ArrayBuffer(0));

  readFrom(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  copy(start: number, end: number): Buffer {
    const { view, bytes } = this;
    const length = end - start;
    let buffer = this.buffers[length];
    // A buffer that the target transferred away has lost its length.
    if (buffer === undefined || buffer.length !== length) {
      buffer = this.buffers[length] = Buffer.from(new ArrayBuffer(length));
      this.words[length] = new Int32Array(buffer.buffer, 0, length >> 2);
    }
    if (length > 200) buffer.set(bytes.subarray(start, end));
    else if (length < 4) for (let i = 0; i < length; i++) buffer[i] = bytes[start + i];
    else {
      const words = this.words[length]!;
      for (let i = 0; i < length >> 2; i++) words[i] = view.getInt32(start + 4 * i, true);
      buffer[length - 3] = bytes[end - 3];
      buffer[length - 2] = bytes[end - 2];
      buffer[length - 1] = bytes[end - 1];
    }
    return buffer;
  }

  /** Whether `output` equals the original. */
  matches(output: Uint8Array, start: number, end: number): boolean {
    const { bytes } = this;
    let differences = output.length ^ (end - start);
    for (let i = 0; differences === 0 && i < end - start; i++) differences = output[i] ^ bytes[start + i];
    return differences === 0;
  }
}
