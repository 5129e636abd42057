/** The lines of a table whose first row is its heading. If it is wider than `columns`, each cell gets a labelled line. */
export function layOut(table: string[][], columns: number): string[] {
  const [heading, ...rows] = table;
  const widths = heading.map((_, i) => Math.max(...table.map((row) => row[i].length)));
  const lines = table.map((row) =>
    row.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join('  '),
  );
  if (lines[0].length <= columns) return lines;
  const labels = heading.slice(1);
  const width = Math.max(...labels.map(({ length }) => length));
  return rows.flatMap(([name, ...cells]) => [name, ...cells.map((cell, i) => `  ${labels[i].padEnd(width)}  ${cell}`)]);
}
