import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Endianness } from 'apache-arrow/fb/endianness';
import { Message } from 'apache-arrow/fb/message';
import { MessageHeader } from 'apache-arrow/fb/message-header';
import { Schema } from 'apache-arrow/fb/schema';
import { Builder } from 'flatbuffers';
import { expect, test } from 'vitest';
import { Call } from '../../../src/base/call.js';
import { loadUserTable } from '../../../src/io/tables/read.js';
import { plain } from '../../support/collecting.js';
import { DATA, tempFolder } from '../../support/folders.js';

const fixture = (name) => join(DATA, 'tables', name);
const save = (bytes) => join(tempFolder({ table: bytes }), 'table');

async function load(path, options = {}) {
  const call = new Call('test');
  const { table } = await loadUserTable({ path }, options, call);
  return { data: plain(table), messages: call.diagnostics.map(({ message }) => message.replace(`${path}: `, '')) };
}

test.each(['periods.parquet', 'periods.arrow'])('%s loses only its periods and spans, and says so', async (name) => {
  expect(await load(fixture(name))).toEqual({
    data: { V: [1.5, 2.5] },
    messages: [expect.stringMatching(/pandas.period.*left out: MONTH, SPAN/)],
  });
  expect((await load(fixture(name), { columns: 'V*' })).messages).toEqual([]);
  await expect(load(fixture(name), { columns: 'MONTH' })).rejects.toMatchObject({ code: 'unsupported' });
});

test("DuckDB's unsigned deltas are right, and its infinite date costs one column", async () => {
  expect(await load(fixture('unsigned.parquet'))).toEqual({
    data: { SEED: [3e9, 5, 7] },
    messages: [expect.stringContaining('"UNTIL"')],
  });
});

test('a stream is read with the dictionary that each batch has', async () => {
  expect(await load(fixture('stream.arrows'))).toEqual({ data: { ZONE: ['a', 'b', 'c'], V: [0, 1, 2] }, messages: [] });
});

test('a stream that is cut anywhere is refused or reported', async () => {
  const bytes = readFileSync(fixture('stream.arrows'));
  for (let length = 8; length < bytes.length; length += 8) {
    const outcome = await load(save(bytes.subarray(0, length))).then(
      ({ messages }) => messages.join(),
      (error) => error.message,
    );
    expect(outcome).toContain('cut short');
  }
});

test('an encrypted or big-endian file is not called damaged', async () => {
  const builder = new Builder();
  const schema = Schema.createSchema(builder, Endianness.Big, 0, 0, 0);
  builder.finish(Message.createMessage(builder, 4, MessageHeader.Schema, schema, 0n, 0));
  const header = builder.asUint8Array();
  const bigEndian = Buffer.concat([new Uint8Array(Int32Array.of(-1, header.length).buffer), header]);
  await expect(load(save(bigEndian))).rejects.toThrow(/table: its numbers are big-endian/);
  await expect(load(save('PARE....PARE'))).rejects.toThrow(/table: it is encrypted/);
});
