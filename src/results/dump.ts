/** Hex dumps with some bytes marked. The report's page uses this too, so it needs nothing of Node's. */

/** An input of up to this many rows is shown whole. */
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
export function dumpRows(bytes: Uint8Array, marks: number[], width = 16): DumpRow[] {
  const marked = new Set(marks);
  const size = bytes.length + Number(marked.has(bytes.length));
  const count = Math.ceil(size / width);
  const markedRows = [...new Set(marks.map((at) => Math.floor(at / width)))].slice(0, 3);
  const shown = Array.from({ length: count }, (_, row) => row).filter(
    (row) => count <= SHORT || row < 5 || row === count - 1 || markedRows.includes(row),
  );
  return shown.map((row, i) => {
    const start = row * width;
    return {
      offset: start.toString(16).padStart(4, '0'),
      cells: Array.from({ length: Math.min(width, size - start) }, (_, j) => ({
        text: bytes[start + j]?.toString(16).padStart(2, '0') ?? '--',
        marked: marked.has(start + j),
      })),
      characters: String.fromCharCode(...bytes.subarray(start, start + width)).replace(/[^ -~]/g, '.'),
      afterGap: i > 0 && shown[i - 1] !== row - 1,
    };
  });
}

/** With as many bytes in a row as `columns` has room for. */
export function markedDump(bytes: Uint8Array, marks: number[], columns: number): string[] {
  const width = [16, 8].find((count) => 7 + 4 * count <= columns) ?? 4;
  return dumpRows(bytes, marks, width).flatMap(({ offset, cells, characters, afterGap }) => {
    const carets = cells
      .map(({ marked }) => (marked ? '^^' : '  '))
      .join(' ')
      .trimEnd();
    return [
      ...(afterGap ? ['...'] : []),
      `${offset}  ${cells
        .map(({ text }) => text)
        .join(' ')
        .padEnd(3 * width)} ${characters}`,
      ...(carets ? [`      ${carets}`] : []),
    ];
  });
}
