/** `sci-hammer/tables`: the provisional tables, for `createCodec({ spec: [sciP] })`. */
export { sciLs } from './spec/field-elements/ls.js';
export { sciP } from './spec/field-elements/p.js';
export { sciTds } from './spec/field-elements/tds.js';
