import type { Component, Processor } from './components.js';
import { csvReader } from './records.js';

type Kind = Omit<Processor, 'name' | 'at'>;

export const standard = (type: string) => ({ type: `processors.standard.${type}`, nar: 'standard' });

export const setAttributes = (properties: Record<string, string>, next: Processor): Kind => ({
  type: 'processors.attributes.UpdateAttribute',
  nar: 'update-attribute',
  properties,
  routes: { success: [next] },
});

export const setText = (text: string, next: Processor, failed: Processor | 'itself'): Kind => ({
  ...standard('ReplaceText'),
  properties: {
    'Replacement Strategy': 'Always Replace',
    'Evaluation Mode': 'Entire text',
    'Replacement Value': text,
  },
  routes: { success: [next], failure: [failed] },
});

export const splitLines = (next: Processor, failed: Processor): Kind => ({
  ...standard('SplitText'),
  properties: { 'Line Split Count': '1' },
  routes: { splits: [next], original: [], failure: [failed] },
});

/** Moves the content into an attribute, if the pattern fits all of it. */
export const readLine = (attribute: string, pattern: string, next: Processor, failed: Processor): Kind => ({
  ...standard('ExtractText'),
  properties: { [attribute]: `^\\s*(${pattern})\\s*(?![\\s\\S])` },
  routes: { matched: [next], unmatched: [failed] },
});

export const convert = (writer: Component, next: Processor, failed: Processor): Kind => ({
  ...standard('ConvertRecord'),
  properties: { 'record-reader': csvReader, 'record-writer': writer },
  routes: { success: [next], failure: [failed] },
});

/** Writes under a hidden name, then renames, so a reader never sees part of a file. */
export const putOnHdfs = (folder: string, failed: Processor | 'itself'): Kind => ({
  type: 'processors.hadoop.PutHDFS',
  nar: 'hadoop',
  properties: {
    'Hadoop Configuration Resources': '#{hadoop.config}',
    Directory: folder,
    'Conflict Resolution Strategy': 'replace',
    'writing-strategy': 'writeAndRename',
  },
  routes: { success: [], failure: [failed] },
  retried: ['failure'],
});

/** A file that is not there counts as deleted. */
export const deleteOnHdfs = (path: string, next: Processor[], failed: Processor | 'itself'): Kind => ({
  type: 'processors.hadoop.DeleteHDFS',
  nar: 'hadoop',
  properties: {
    'Hadoop Configuration Resources': '#{hadoop.config}',
    file_or_directory: path,
    recursive: 'false',
  },
  routes: { success: next, failure: [failed] },
  retried: ['failure'],
});
