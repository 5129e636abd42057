/** Hex dumps with some bytes marked. The report's page uses this too, so it needs nothing of Node's. */

const WIDTH = 16;
const SHORT = 10;

export interface DumpRow {
  offset: string;
  /** A marked byte that is missing reads `--`. */
  cells: { text: string; marked: boolean }[];
  characters: string;
  /** Whether rows were left out before this one. */
  afterGap: boolean;
}

/** Of a long input: the start, the end, and the first marks. */
export function dumpRows(bytes: Uint8Array, marks: number[]): DumpRow[] {
  const marked = new Set(marks);
  const size = bytes.length + Number(marked.has(bytes.length));
  const count = Math.ceil(size / WIDTH);
  const markedRows = [...new Set(marks.map((at) => Math.floor(at / WIDTH)))].slice(0, 3);
  const shown = Array.from({ length: count }, (_, row) => row).filter((row) => count <= SHORT || row < 5 || row === count - 1 || markedRows.includes(row));
  return shown.map((row, i) => {
    const start = row * WIDTH;
    return {
      offset: start.toString(16).padStart(4, '0'),
      cells: Array.from({ length: Math.min(WIDTH, size - start) }, (_, j) => ({ text: bytes[start + j]?.toString(16).padStart(2, '0') ?? '--', marked: marked.has(start + j) })),
      characters: String.fromCharCode(...bytes.subarray(start, start + WIDTH)).replace(/[^ -~]/g, '.'),
      afterGap: i > 0 && shown[i - 1] !== row - 1,
    };
  });
}

export function markedDump(bytes: Uint8Array, marks: number[]): string[] {
  return dumpRows(bytes, marks).flatMap(({ offset, cells, characters, afterGap }) => {
    const carets = cells.map(({ marked }) => (marked ? '^^' : '  ')).join(' ').trimEnd();
    return [...(afterGap ? ['...'] : []), `${offset}  ${cells.map(({ text }) => text).join(' ').padEnd(3 * WIDTH)} ${characters}`, ...(carets ? [`      ${carets}`] : [])];
  });
}
