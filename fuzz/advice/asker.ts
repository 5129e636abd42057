import { ACCEPTED, REFUSED } from '../../src/target/runner.js';
import type { Lab } from '../findings/lab.js';

const PATIENCE = 250;

/** Asks a target about single inputs, for a limited time. */
export class Asker {
  private readonly deadline: number;

  constructor(
    private readonly lab: Lab,
    milliseconds: number,
  ) {
    this.deadline = performance.now() + milliseconds;
  }

  /** Whether a question went unasked. Nothing follows from the answers then. */
  ranOut = false;

  async accepts(bytes: Uint8Array): Promise<boolean> {
    return (await this.answer(bytes)) === ACCEPTED;
  }

  /** A crash is no refusal. */
  async refuses(bytes: Uint8Array): Promise<boolean> {
    return (await this.answer(bytes)) === REFUSED;
  }

  async refusesAll(inputs: Uint8Array[]): Promise<boolean> {
    for (const bytes of inputs) if (!(await this.refuses(bytes))) return false;
    return true;
  }

  private async answer(bytes: Uint8Array): Promise<number | undefined> {
    this.ranOut ||= performance.now() > this.deadline;
    return this.ranOut ? undefined : (await this.lab.try(bytes, Math.min(PATIENCE, this.lab.setup.timeout))).answer;
  }
}
