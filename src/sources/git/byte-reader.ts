export class StoppedShort extends Error {}

/** Reads what git prints by lines and by counts, however the bytes are cut into chunks. */
export class ByteReader {
  private unread: Buffer = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  private async readMore(): Promise<void> {
    const { done, value } = await this.chunks.next();
    if (done) throw new StoppedShort();
    this.unread = this.unread.length ? Buffer.concat([this.unread, value]) : value;
  }

  private take(size: number): Buffer {
    const taken = this.unread.subarray(0, size);
    this.unread = this.unread.subarray(size);
    return taken;
  }

  async line(): Promise<string> {
    while (!this.unread.includes(10)) await this.readMore();
    return this.take(this.unread.indexOf(10) + 1)
      .toString()
      .slice(0, -1);
  }

  async exactly(size: number): Promise<Buffer> {
    while (this.unread.length < size) await this.readMore();
    return this.take(size);
  }

  /** Passes on `size` bytes as they come, so that they are never all in memory. */
  async pass(size: number, use: (bytes: Buffer) => void): Promise<void> {
    for (let left = size; left > 0; ) {
      if (!this.unread.length) await this.readMore();
      const bytes = this.take(left);
      left -= bytes.length;
      use(bytes);
    }
  }
}
