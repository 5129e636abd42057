import { Judge } from '../../src/codec/judge.js';
import { corpusFiles } from './corpus.js';
import { referencePage } from './reference.js';
import { configSchema } from './schema.js';

/** The path and the text of each file that is written from the tables of telegrams and of options. */
export function generatedFiles(): [string, string][] {
  return [...corpusFiles(new Judge()), ['docs/telegrams.md', referencePage()], ['config.schema.json', configSchema()]];
}
