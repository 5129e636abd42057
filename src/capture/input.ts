/** Reads telegrams from a file, a folder or standard input, whatever their form. */
import { createReadStream, readdirSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { codeOf, isUsageError, messageOf, UsageError } from '../errors.js';
import { HEADER_SIZE } from '../spec/header.js';
import { encodingOf, HexParser, MAX_INPUT } from './text/dump.js';
import { CaptureParser, isCapture } from './containers/pcap.js';
import { type Origin, type Parser, type Sink, Tally } from './sink.js';

const CHUNK = 256 * 1024;

/** A file in a fuzzer's corpus has no extension, and may happen to be text. It is hex only if it holds a telegram. */
function holdsHex(whole: Buffer, encoding: string): boolean {
  let found = false;
  const parser = new HexParser('', encoding, {
    tally: new Tally(),
    note() {},
    telegram: (bytes) => void (found ||= bytes.length >= HEADER_SIZE),
  });
  try {
    parser.push(whole);
    parser.end();
  } catch {
    // What was found before the mistake decides.
  }
  return found;
}

/** `head` is the whole file, unless it is longer than a raw input may be. */
function parserFor(file: string, head: Buffer, inFolder: boolean, sink: Sink): Parser {
  const isWhole = head.length <= MAX_INPUT;
  if (extname(file) !== '.bin') {
    if (isCapture(head)) return new CaptureParser(file, sink);
    const encoding = encodingOf(head);
    if (encoding && (!inFolder || !isWhole || extname(file) !== '' || holdsHex(head, encoding)))
      return new HexParser(file, encoding, sink);
  }
  if (!isWhole)
    throw new UsageError(
      `${file} is no capture and no hex text, and is over the limit of ${MAX_INPUT} bytes for a raw telegram`,
    );
  return { push() {}, end: () => sink.telegram(head, { file }) };
}

/** Gzip is undone once. If it breaks off, what came before still counts. */
async function* unzipped(file: string, chunks: AsyncIterable<Buffer>, sink: Sink): AsyncGenerator<Buffer> {
  const { createGunzip } = await import('node:zlib');
  try {
    yield* pipeline(Readable.from(chunks), createGunzip({ chunkSize: CHUNK }), () => {});
  } catch (error) {
    if (codeOf(error) !== 'Z_BUF_ERROR') throw new UsageError(`${file} is a damaged gzip file: ${messageOf(error)}`);
    sink.note(`${file} is cut short: its gzip stream has no end`);
  }
}

/** The same bytes, with a first chunk long enough to tell the form by. */
async function* withHead(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (!head) yield chunk;
    else if (
      (head = Buffer.concat([head, chunk])).length > MAX_INPUT ||
      isCapture(head.length >= 12 ? head : Buffer.alloc(0))
    ) {
      yield head;
      head = undefined;
    }
  }
  if (head) yield head;
}

export async function readStream(
  file: string,
  source: AsyncIterable<Buffer>,
  sink: Sink,
  inFolder = false,
  mayBeZipped = true,
): Promise<void> {
  const chunks = withHead(source);
  const head = (await chunks.next()).value as Buffer;
  async function* all(): AsyncGenerator<Buffer> {
    yield head;
    yield* chunks;
  }
  try {
    const zipped =
      mayBeZipped &&
      head.toString('latin1', 0, 3) === '\x1f\x8b\x08' &&
      extname(file) !== '.bin' &&
      !(inFolder && extname(file) === '');
    if (zipped) return await readStream(file, unzipped(file, all(), sink), sink, inFolder, false);
    const parser = parserFor(file, head, inFolder, sink);
    for await (const chunk of all()) {
      parser.push(chunk);
      await sink.drain?.();
    }
    parser.end();
  } finally {
    void chunks.return(undefined);
  }
}

/** `-` is standard input. In a folder, hidden files and Markdown are passed over. */
export async function readInput(path: string, sink: Sink, inFolder = false): Promise<void> {
  try {
    if (path === '-') return await readStream('stdin', process.stdin, sink);
    if (!statSync(path).isDirectory())
      return await readStream(path, createReadStream(path, { highWaterMark: CHUNK }), sink, inFolder);
    for (const name of readdirSync(path).sort())
      if (!/^\.|\.md$/i.test(name)) await readInput(join(path, name), sink, true);
  } catch (error) {
    if (isUsageError(error) || !codeOf(error)) throw error;
    throw new UsageError(`cannot read ${path}: ${codeOf(error) === 'ENOENT' ? 'it does not exist' : messageOf(error)}`);
  }
}

export interface Input {
  bytes: Buffer;
  origin: Origin;
}

/** The distinct telegrams of some inputs, each where it was first seen. */
export async function collectInputs(paths: string[], note: (text: string) => void): Promise<Input[]> {
  const found = new Map<string, Input>();
  const telegram = (bytes: Buffer, origin: Origin): void => {
    const key = bytes.toString('latin1');
    if (!found.has(key)) found.set(key, { bytes: Buffer.from(bytes), origin });
  };
  for (const path of paths) await readInput(path, { tally: new Tally(), note, telegram });
  return [...found.values()];
}
