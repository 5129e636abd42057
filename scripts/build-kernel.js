// Compiles the SIMD kernel into a TypeScript module, so that the library reads no file and can be bundled.
// The gate runs this file of the baseline commit too: keep its name.
import { writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const flags = '-O3 --enable simd --runtime stub --noAssert --importMemory --outFile kernel.wasm'.split(' ');
const { error } = await asc.main(['src/codec/kernel/assembly/kernel.ts', ...flags], {
  stderr: process.stderr,
  writeFile(_name, wasm) {
    const base64 = Buffer.from(wasm).toString('base64');
    writeFileSync(
      'src/codec/kernel/binary.ts',
      `// Built from assembly/kernel.ts.\nexport const BINARY: string = '${base64}';\n`,
    );
  },
});
if (error) throw error;
