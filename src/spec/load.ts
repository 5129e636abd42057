/** Reads a user's tables from a file: JSON, or a module that exports them. */
import { readFileSync } from 'node:fs';
import { encodingOf } from '../capture/hex.js';
import { codeOf, messageOf, UsageError } from '../errors.js';
import { resolveSpec } from './spec.js';
import type { StandardTable } from './table.js';

/** JSON has no hex numbers, so "0x40" may stand for one. */
const NUMBERS = ['protocol', 'pdiVersion', 'messageType', 'at', 'value', 'from', 'to', 'length', 'max'];

function parseJson(bytes: Buffer): unknown {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  const lineAt = (position: number): string => `line ${text.slice(0, position).split('\n').length}: `;
  if (text.includes('\uFFFD'))
    throw new Error(`${lineAt(text.indexOf('\uFFFD'))}this is neither UTF-8 nor UTF-16; save the file as UTF-8`);
  try {
    return JSON.parse(text, (key, value: unknown) =>
      NUMBERS.includes(key) && typeof value === 'string' && /^0x[\da-f]+$/i.test(value) ? Number(value) : value,
    );
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    throw new Error(`${position ? lineAt(Number(position)) : ''}${messageOf(error)}`, { cause: error });
  }
}

async function importTables(path: string): Promise<unknown> {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    entryPoints: [path],
    bundle: true,
    format: 'esm',
    platform: 'node',
    write: false,
    logLevel: 'silent',
  });
  const exported = (await import(
    `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`
  )) as Record<string, unknown>;
  return exported.default ?? Object.values(exported).filter((value) => Object.hasOwn(value ?? {}, 'telegrams'));
}

export async function loadTables(paths: string[]): Promise<StandardTable[]> {
  const tables: StandardTable[] = [];
  for (const path of paths) {
    try {
      const bytes = readFileSync(path);
      const found = [/\.[cm]?[jt]s$/.test(path) ? await importTables(path) : parseJson(bytes)].flat();
      if (found.length === 0) throw new Error('it holds no tables');
      resolveSpec({ spec: [...tables, ...(found as StandardTable[])] });
      tables.push(...(JSON.parse(JSON.stringify(found)) as StandardTable[]));
    } catch (error) {
      throw new UsageError(`${path}: ${codeOf(error) === 'ENOENT' ? 'it does not exist' : messageOf(error)}`);
    }
  }
  return tables;
}
