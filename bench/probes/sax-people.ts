/**
 * What a user would write instead of `twigdb table FILE //person`: a streaming script on sax. Its arguments are the
 * XML file, the CSV file, and the header that it is to have.
 */
import fs from 'node:fs';
import sax from 'sax';

const [input, output, header] = process.argv.slice(2);
const columns = header.split(',');
const target = fs.openSync(output, 'w');
const parser = sax.parser(true);

let lines = `${header}\r\n`;
/** Null outside a person. */
let values: Map<string, string[]> | null = null;
const steps: string[] = [];
let text = '';

function add(label: string, value: string): void {
  if (!values!.has(label)) values!.set(label, []);
  values!.get(label)!.push(value);
}

function field(column: string): string {
  const cell = values!.get(column)?.join('|') ?? '';
  return /[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

parser.onopentag = ({ name, attributes }) => {
  if (values) steps.push(name);
  else if (name === 'person') values = new Map();
  else return;
  text = '';
  for (const key in attributes) add(steps.length > 0 ? `${steps.join('/')}/@${key}` : key, attributes[key] as string);
};
parser.ontext = (characters) => {
  if (values) text += characters;
};
parser.onclosetag = () => {
  if (!values) return;
  if (steps.length > 0) {
    add(steps.join('/'), text);
    steps.pop();
    return;
  }
  lines += `${columns.map(field).join(',')}\r\n`;
  values = null;
};

for await (const chunk of fs.createReadStream(input, 'utf8')) {
  parser.write(chunk as string);
  if (lines.length < 65536) continue;
  fs.writeFileSync(target, lines);
  lines = '';
}
parser.close();
fs.writeFileSync(target, lines);
