/** The CRC-32C that ends each block of a LevelDB table. Node has only the other polynomial. Slicing by 8. */

const POLYNOMIAL = 0x82f63b78;
const MASK_DELTA = 0xa282ead8;

let slices: Int32Array | undefined;

function makeSlices(): Int32Array {
  const table = new Int32Array(8 * 256);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ POLYNOMIAL : crc >>> 1;
    table[byte] = crc;
  }
  for (let at = 256; at < table.length; at++) table[at] = (table[at - 256] >>> 8) ^ table[table[at - 256] & 255];
  return table;
}

/** Of the first `length` bytes, rotated and offset as LevelDB stores it. */
export function maskedCrc32c(bytes: Uint8Array, length: number): number {
  const table = (slices ??= makeSlices());
  const words = new DataView(bytes.buffer, bytes.byteOffset, length);
  const odd = length % 8;
  let crc = -1;
  for (let at = 0; at < odd; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
  for (let at = odd; at < length; at += 8) {
    const low = crc ^ words.getInt32(at, true);
    const high = words.getInt32(at + 4, true);
    crc =
      table[1792 + (low & 255)] ^
      table[1536 + ((low >>> 8) & 255)] ^
      table[1280 + ((low >>> 16) & 255)] ^
      table[1024 + (low >>> 24)] ^
      table[768 + (high & 255)] ^
      table[512 + ((high >>> 8) & 255)] ^
      table[256 + ((high >>> 16) & 255)] ^
      table[high >>> 24];
  }
  return (((~crc >>> 15) | (~crc << 17)) + MASK_DELTA) >>> 0;
}
