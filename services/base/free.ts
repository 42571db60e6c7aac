import { MessageChannel, type MessagePort } from 'node:worker_threads';

let nowhere: MessagePort | undefined;

/**
 * Gives back the memory of bytes that nothing will read again, and leaves them empty. The collector would keep it for
 * tens of megabytes more. Bytes that share their buffer with others are left alone.
 */
export function free({ buffer, byteLength }: ArrayBufferView): void {
  if (!(buffer instanceof ArrayBuffer) || buffer.byteLength !== byteLength) return;
  // Node 20 has no ArrayBuffer.transfer. What is sent to a closed port is detached and dropped.
  if (!nowhere) (nowhere = new MessageChannel().port1).close();
  nowhere.postMessage(null, [buffer]);
}
