/** Files that we know and do not read, each with the way out. */

export const CONVERT = 'convert it with: editcap -F pcapng FILE out.pcapng';
const AS_TEXT = 'save the telegrams in it as text or CSV';
const piped = (command: string): string => `unpack it with: ${command} FILE | sci-hammer check -`;

/* eslint-disable no-control-regex */
const FOREIGN: [magic: RegExp, what: string, advice: string][] = [
  [/^(GMBU\D[\0-\x09]|RTSS[\0-\x09])/, 'a NetMon capture', CONVERT],
  [/^(TRSNIFF data|XCP\0|VL\0\0)/, 'a Sniffer capture', CONVERT],
  [/^\xaa{4}.\0\0\0/s, 'a 5View capture', CONVERT],
  [/^[\x01\x07]\x10.\0\x01.Trace /s, 'a LANalyzer capture', CONVERT],
  [/^(TR\0d\0\0\0|\0\0\0\x01\0{6}\x07\xd0)/, 'a nettl capture', CONVERT],
  [/^ObserverPktBuffer/, 'an Observer capture', CONVERT],
  [/^\x05VNF/, 'a Visual Networks capture', CONVERT],
  [/^\x7fver/, 'a Peek capture', CONVERT],
  [/^iptrace [12]\.0/, 'an iptrace capture', CONVERT],
  [/^LOGG.\0\0\0/s, 'a Vector BLF log', CONVERT],
  [/^PK\x03\x04.*(\[Content_Types\]|opendocument|xl\/|word\/)/s, 'a spreadsheet or document', AS_TEXT],
  [/^(\xd0\xcf\x11\xe0|%PDF-|\{\\rtf)/, 'a spreadsheet or document', AS_TEXT],
  [/^PK(\x03\x04|\x05\x06|\x07\x08)/, 'a zip archive', 'unpack it with: unzip FILE'],
  [/^.{257}ustar(\0| {2}\0)/s, 'a tar archive', 'unpack it with: tar -xf FILE'],
  [/^7z\xbc\xaf\x27\x1c/, 'a 7z archive', 'unpack it with: 7z x FILE'],
  [/^Rar!\x1a\x07/, 'a RAR archive', 'unpack it with: unrar x FILE'],
  [/^MSCF\0{4}/, 'a cabinet archive', 'unpack it with: cabextract FILE'],
  [/^\xfd7zXZ\0/, 'compressed with xz', piped('xz -dc')],
  [/^\x5d\0\0(\0[\x01\x02\x04]|\x80\0)\xff{8}/, 'compressed with lzma', piped('xz -dc')],
  [/^BZh[1-9](1AY&SY|\x17rE8P)/, 'compressed with bzip2', piped('bzip2 -dc')],
  [/^\x02\x21\x4c\x18/, 'in the legacy format of lz4', piped('lz4 -dc')],
  [/^(\x89PNG\r\n|\xff\xd8\xff[\xdb\xe0\xe1]|GIF8[79]a)/, 'a picture', 'give the bytes as text'],
  [/^SQLite format 3\0/, 'an SQLite database', AS_TEXT],
];
/* eslint-enable no-control-regex */

/** As in "a zip archive, which is not read; unpack it with…". */
export function foreignFormOf(head: Buffer): string | undefined {
  const start = head.toString('latin1', 0, 1024);
  const found = FOREIGN.find(([magic]) => magic.test(start));
  return found && `${found[1]}, which is not read; ${found[2]}`;
}
