// The framing of git's wire protocol: each packet starts with its whole length, as four hex digits. See gitprotocol-v2(5).

import { ByteReader, ProtocolError, textOf } from './byte-reader.js';

const FLUSH = 0;
const LENGTH_DIGITS = 4;

const packet = (line: string): string =>
  `${(LENGTH_DIGITS + Buffer.byteLength(line) + 1).toString(16).padStart(LENGTH_DIGITS, '0')}${line}\n`;

/** One request: the command with its capabilities, a delimiter, the arguments and a flush. */
export const formatRequest = (head: string[], args: string[]): string =>
  `${head.map(packet).join('')}0001${args.map(packet).join('')}0000`;

export class PacketReader extends ByteReader {
  /** The payloads up to the next flush. Delimiters, and the mark that ended the answer before, are passed over. */
  async *message(): AsyncGenerator<Buffer> {
    for (;;) {
      const digits = (await this.exactly(LENGTH_DIGITS)).toString('latin1');
      if (!/^[0-9a-f]{4}$/i.test(digits)) throw new ProtocolError('the answer is no packet');
      const length = Number.parseInt(digits, 16);
      if (length === FLUSH) return;
      if (length < LENGTH_DIGITS) continue;
      const payload = await this.exactly(length - LENGTH_DIGITS);
      if (payload.toString('latin1', 0, 4) === 'ERR ') throw new ProtocolError(textOf(payload));
      yield payload;
    }
  }

  async lines(): Promise<string[]> {
    const lines: string[] = [];
    for await (const payload of this.message()) lines.push(textOf(payload));
    return lines;
  }

  /** The bytes of the pack in the answer to `fetch`. The first byte of each of its packets says what that holds. */
  async *pack(): AsyncGenerator<Buffer> {
    const [DATA, FAILURE] = [1, 3];
    let hasBegun = false;
    for await (const payload of this.message()) {
      if (!hasBegun) hasBegun = textOf(payload) === 'packfile';
      else if (payload[0] === DATA) yield payload.subarray(1);
      else if (payload[0] === FAILURE) throw new ProtocolError(textOf(payload.subarray(1)));
    }
    if (!hasBegun) throw new ProtocolError('the answer has no pack');
  }
}
