/**
 * Parsing a description costs more than all else that is done with it. Nearly every one is right, compact, and has the
 * keys of the one before, so it is first compared with the text that it would then have.
 */
import type { Said } from './description.js';

/** With nothing escaped. */
function textOf(value: unknown): string {
  if (typeof value === 'string') return `"${value}"`;
  if (!Array.isArray(value)) return String(value);
  return value.every((item) => typeof item === 'string') && value.length > 0
    ? `["${value.join('","')}"]`
    : JSON.stringify(value);
}

export class Verbatim {
  private keys: string[] = [];
  private leads: string[] = [];

  expect(keys: string[]): void {
    if (keys.length === this.keys.length && keys.every((key, i) => key === this.keys[i])) return;
    this.keys = keys;
    this.leads = keys.map((key, i) => `${i === 0 ? '{' : ','}"${key}":`);
  }

  /** False says nothing: the description must then be parsed. */
  isRight(json: string, telegram: Said): boolean {
    const { keys, leads } = this;
    let text = '';
    for (let i = 0; i < keys.length; i++) text += leads[i] + textOf(telegram[keys[i]]);
    return json === `${text || '{'}}`;
  }
}
