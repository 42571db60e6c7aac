import { LIMITS } from '../../base/limits.js';
import { kindOf } from '../../storage/file-kind.js';
import { hasHeader } from '../../table/delimited.js';
import { isJson } from '../../table/json.js';
import { checkKind } from '../../table/open-tables.js';
import { headOf, type Screen } from '../../table/unpack.js';
import { HeaderSearch, mayHoldDataset } from '../datasets/recognise.js';
import type { FileOptions } from '../file-options.js';
import { refuseFailureNote } from './failure-note.js';

const SHARED_TEXT_BYTES = 20e6;

/** Lets through only the files that may hold a dataset. */
export const datasetScreen = (options: FileOptions): Screen => ({
  file(name, head) {
    refuseFailureNote(head);
    const kind = kindOf(head, options.encoding);
    checkKind(kind);
    if (kind !== 'text' || options.headerRow !== undefined) return;
    const search = new HeaderSearch(options);
    const mayHold = isJson(head, options.encoding)
      ? mayHoldDataset(head, options)
      : hasHeader(head, search.test, options.encoding);
    if (!mayHold) throw search.refusal(name);
  },

  // A header is among a workbook's shared texts or at the top of a sheet, and looking is far cheaper than parsing.
  async workbook(name, members) {
    for (const member of members) {
      const isShared = member.name === 'xl/sharedStrings.xml';
      if (!isShared && !member.name.startsWith('xl/worksheets/')) continue;
      const head = await headOf(() => member.content(), isShared ? SHARED_TEXT_BYTES : LIMITS.headBytes);
      if (mayHoldDataset(head, options)) return;
    }
    throw new HeaderSearch(options).refusal(name);
  },
});
