/** The editor and the controls under it, which together hold a request. The downloads follow them as they change. */
import type { CompletionAnswer, QueryRequest } from '../protocol.js';
import { toParameters } from './address.js';
import { call } from './api.js';
import { createPicker } from './document-picker.js';
import { byId } from './dom.js';
import { createEditor } from './editor.js';

const DOWNLOADS = ['csv', 'parquet', 'json', 'xml'];

export interface Form {
  read(): QueryRequest;
  write(request: QueryRequest): void;
}

export function createForm(run: () => void): Form {
  const ignoreNamespaces = byId<HTMLInputElement>('ignore-ns');
  const xpath1 = byId<HTMLInputElement>('xpath1');
  const formulaGuard = byId<HTMLInputElement>('formula-guard');
  const picker = createPicker(changeOption);
  const editor = createEditor(byId('editor'), {
    run,
    change: linkDownloads,
    complete: (query) => call<CompletionAnswer>('complete', { query }),
  });

  function read(): QueryRequest {
    return {
      query: editor.text(),
      document: picker.chosen(),
      ignoreNamespaces: ignoreNamespaces.checked,
      xpath1: xpath1.checked,
    };
  }

  function write(request: QueryRequest): void {
    picker.setChosen(request.document);
    ignoreNamespaces.checked = request.ignoreNamespaces === true;
    xpath1.checked = request.xpath1 === true;
    if (editor.text() !== request.query) editor.setText(request.query);
    linkDownloads();
  }

  function linkDownloads(): void {
    const request = read();
    for (const format of DOWNLOADS) {
      const parameters = toParameters({ ...request, format, formulaGuard: String(formulaGuard.checked) });
      if (request.query.trim()) byId(format).setAttribute('href', `api/download?${parameters}`);
      else byId(format).removeAttribute('href');
    }
  }

  function changeOption(): void {
    linkDownloads();
    run();
  }

  byId('run').onclick = run;
  ignoreNamespaces.onchange = xpath1.onchange = changeOption;
  formulaGuard.onchange = linkDownloads;
  return { read, write };
}
