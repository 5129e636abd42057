// Jest cannot load an ES module unless it is set up to. So the CommonJS face of the library calls it in a thread.
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Worker } = require('node:worker_threads');

const SCRIPT = `
  import('node:worker_threads').then(async ({ parentPort, workerData: { url, name, options } }) => {
    const controller = new AbortController();
    parentPort.once('message', () => controller.abort()).unref();
    try {
      const library = await import(url);
      parentPort.postMessage({ value: await library[name]({ ...options, signal: controller.signal }) });
    } catch (error) {
      parentPort.postMessage({ error: { name: error.name, message: error.message } });
    }
  });`;

/** The function `name` of a compiled module. It settles when its thread has ended. */
exports.inThread =
  (module, name) =>
  ({ signal, ...options } = {}) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const url = pathToFileURL(join(__dirname, '..', 'dist', module)).href;
      const thread = new Worker(SCRIPT, {
        eval: true,
        execArgv: [],
        env: process.env,
        workerData: { url, name, options },
      });
      const abort = () => thread.postMessage('abort');
      let outcome = { error: { message: 'the thread of sci-hammer ended early' } };
      signal?.addEventListener('abort', abort);
      thread.on('error', reject).on('message', (message) => (outcome = message));
      thread.on('exit', () => {
        signal?.removeEventListener('abort', abort);
        const { value, error } = outcome;
        if (error) reject(signal?.aborted ? signal.reason : Object.assign(new Error(error.message), error));
        else resolve(value);
      });
    });
