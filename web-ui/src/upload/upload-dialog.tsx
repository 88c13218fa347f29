import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Queued } from '../api/types';
import { Cancel, Dialog } from '../controls/dialog';
import { Field, Form, Submit, type Fields } from '../controls/form';
import { navigate } from '../shell/address';
import { useSession } from '../shell/session';
import { SymptomFields, symptomIn } from './symptom-fields';

const LONGEST_NAME = 200;

interface Props {
  dropped: File[] | undefined;
  /** A drop needs no click. In a dialog that was opened on purpose, a symptom may still be to come. */
  sendsAtOnce: boolean;
  onClose(): void;
}

export function UploadDialog({ dropped, sendsAtOnce, onClose }: Props) {
  const { api } = useSession();
  const input = useRef<HTMLInputElement>(null);
  const [leaving] = useState(() => new AbortController());
  useLayoutEffect(() => () => leaving.abort(), []);

  useLayoutEffect(() => {
    if (!dropped || !input.current) return;
    const transfer = new DataTransfer();
    for (const file of dropped) transfer.items.add(file);
    input.current.files = transfer.files;
    if (sendsAtOnce) input.current.form?.requestSubmit();
  }, [dropped]);

  async function upload(fields: Fields) {
    const [file, ...others] = input.current?.files ?? [];
    if (!file || others.length > 0) throw new Error('Upload one trace at a time.');
    await checkReadable(file);
    const query = { ...symptomIn(fields), name: file.name.slice(0, LONGEST_NAME) };
    const { id } = await api.json<Queued>('traces', { method: 'POST', query, body: file, signal: leaving.signal });
    onClose();
    navigate(`/traces/${id}`);
  }

  const buttons = (
    <>
      <Cancel onClick={onClose} />
      <Submit>Upload and reduce</Submit>
    </>
  );
  return (
    <Dialog title="Upload a trace" onClose={onClose}>
      <Form onSubmit={upload} buttons={buttons}>
        <Field label="Trace file" hint="From jstrace record, plain or gzipped. You can also drop it on any page.">
          {(field) => <input {...field} ref={input} type="file" required />}
        </Field>
        <SymptomFields usual="The trace’s own, or its last uncaught error" />
      </Form>
    </Dialog>
  );
}

/** To `fetch`, a folder or a file that has since changed looks like a network failure. */
async function checkReadable(file: File): Promise<void> {
  try {
    await file.slice(0, 1).arrayBuffer();
  } catch {
    throw new Error(`${file.name} cannot be read. Choose a trace file, not a folder.`);
  }
}
