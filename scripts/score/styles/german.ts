/** German names, some of which look like English ones. */
import { decode as check } from '../../../examples/codec.js';

const FELDER: Record<number, [string, number, Record<number, string>][]> = {
  0x01: [['zustand', 83, { 1: 'AKTIV', 2: 'NICHT_AKTIV' }]],
  0x04: [['status', 63, { 1: 'FREI', 2: 'BELEGT', 3: 'BLOCK_GRUNDSTELLUNG' }]],
  0x08: [
    ['typ', 83, { 1: 'ZUG', 2: 'RANGIER', 3: 'AUF_SICHT', 4: 'SR', 5: 'SPEZIAL', 6: 'NAHBEREICH' }],
    ['route', 84, { 1: 'INITIIERT', 2: 'VERSCHLOSSEN', 3: 'KEINE_ROUTE', 4: 'NOT_AUFLOESUNG' }],
  ],
  0x0d: [
    ['belegung', 63, { 1: 'FREI', 2: 'BELEGT', 3: 'GESTÖRT', 4: 'WARTET_AUF_ZUG', 5: 'WARTET', 6: 'ZUG_ERKANNT' }],
    ['profil', 64, { 1: 'FOULING', 2: 'KEIN_FOULING', 255: 'ENTFÄLLT' }],
  ],
};

export function decode(bytes: Buffer): object | null {
  const valid = check(bytes);
  if (!valid) return null;
  const felder = (valid.protocol === 0x01 && FELDER[valid.type]) || [];
  const daten = Object.fromEntries(felder.map(([name, at, werte]) => [name, werte[bytes[at]]]));
  return { sender: valid.sender, empfänger: valid.receiver, daten };
}
