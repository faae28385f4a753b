/** The CRC-64 of ECMA-182, eight bytes a step. Table n has the effect of a byte that n further bytes follow. */
const TABLE_BYTES = 256 * 8;
const tables = memory.data(8 * TABLE_BYTES, 8);
const state = memory.data(8, 8);

export function crc64Address(): usize {
  return state;
}

function entry(table: usize, byte: u64): u64 {
  return load<u64>(tables + table * TABLE_BYTES + ((<usize>byte) & 255) * 8);
}

function fillTables(): void {
  const polynomial = ((<u64>0xc96c5795) << 32) | 0xd7870f42;
  for (let byte: usize = 0; byte < 256; byte++) {
    let crc = <u64>byte;
    for (let table: usize = 0; table < 8; table++) {
      for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ polynomial : crc >> 1;
      store<u64>(tables + table * TABLE_BYTES + byte * 8, crc);
    }
  }
}

export function updateCrc64(from: usize, length: usize): void {
  if (entry(0, 1) == 0) fillTables();
  const end = from + length;
  let crc = ~load<u64>(state);
  for (; from + 8 <= end; from += 8) {
    crc ^= load<u64>(from, 0, 1);
    const low = entry(7, crc) ^ entry(6, crc >> 8) ^ entry(5, crc >> 16) ^ entry(4, crc >> 24);
    crc = low ^ entry(3, crc >> 32) ^ entry(2, crc >> 40) ^ entry(1, crc >> 48) ^ entry(0, crc >> 56);
  }
  for (; from < end; from++) crc = entry(0, crc ^ load<u8>(from)) ^ (crc >> 8);
  store<u64>(state, ~crc);
}
