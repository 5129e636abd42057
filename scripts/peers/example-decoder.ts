/** The example codec without its encoder. */
export { decode } from '../../examples/codec.js';
